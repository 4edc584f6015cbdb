// One task: its goal, its board from boards.js, and the package's verdict. A host calls `render`.

function render({ model, el }) {
  const app = {
    ...model.get("settings"),
    ui: {},
    showsTies: () => false,
    lit: (i, a) => app.session.current.figures?.cells?.some(([j, b]) => i === j && a === b),
    litAgent: (i) => app.session.current.figures?.pair?.includes(i),
    answer: (change, gesture) => app.session.edit((s) => change(s.answer), gesture),
  };
  return mount(app, model, el, taskView);
}

function taskView(app) {
  const { session, task, ui } = app;
  // The controls show the state as it is now, and the numbers the latest that Python has judged.
  const { figures } = session.shown ?? app.known[0];
  const { market, work, picture } = BOARDS[session.state.task](app, session.state, figures);
  return h("div", {
    class: classes("playground task", session.state.task, session.trouble.quick && "stuck"),
    role: "group", "aria-label": `Your turn: ${task.title}`,
    "data-figures": session.fresh ? "fresh" : "late", onkeydown: keys(app),
  },
    h("div", { class: "goal" },
      h("p", null, h("span", { class: "kicker" }, "Your turn"), h("strong", null, task.title)),
      h("p", null, task.goal)),
    downloadNote(app),
    market && h("div", { class: "market" }, market),
    h("div", { class: classes("bench", !picture && "whole") },
      h("div", { class: "box answer" }, work),
      verdict(app, figures),
      picture && h("div", { class: classes("box picture", !session.fresh && "late") }, picture)),
    h("div", { class: "helps" }, helps(app)),
    ui.hint && h("p", { class: "hint" }, h("b", null, "Hint. "), task.hint),
    forScreenReaders(app));
}

// Whether the solution is on show because the reader asked for it, and has not changed it since.
const revealed = ({ ui, session }) => Boolean(ui.own) && ui.solution === session.current;

function helps(app) {
  const { session, task, ui } = app;
  const hint = () => {
    ui.hint = !ui.hint;
    app.draw();
  };
  const open = (state, own) => {
    session.open(state);
    Object.assign(ui, { own, solution: session.current });
    app.draw();
  };
  return [
    button("Hint", hint, { "aria-expanded": Boolean(ui.hint) }),
    button("Start again", () => open(task.start, null)),
    revealed(app)
      ? button("Back to mine", () => open(ui.own, null))
      : button(task.surrender ?? "Show a solution", () => open(task.solution, session.state)),
  ];
}

function verdict(app, { solved, impossible, words, voices }) {
  const { session, task } = app;
  const { loading: { quick: loading }, trouble: { quick: trouble }, current: { error } } = session;
  const alert = (...content) => h("div", { class: "alert", role: "alert" }, content);
  const label = () => {
    if (impossible) return "It cannot be done. ";
    if (solved) return revealed(app) ? "A solution. " : "✓ Solved. ";
    return JSON.stringify(session.shown?.state) === JSON.stringify(task.start) ? "" : "Not yet. ";
  };
  const voice = ({ who, axiom, holds, words }) => h("li", { class: holds ? "holds" : "fails" },
    h("span", { class: "sign", "aria-hidden": true }, holds ? "✓" : "✗"),
    h("span", null, h("b", null, who), axiom && ` (${axiom} ${holds ? "holds" : "fails"})`, `: “${words}”`));
  const look = solved ? "holds" : impossible && "settled";
  const stalled = !session.fresh && Boolean(loading || trouble || error);
  return h("div", { class: "outcome" },
    h("div", { class: classes("judgement", look, !session.fresh && "pending"), role: "status", hidden: stalled },
      h("p", null, h("span", null, h("b", null, label()), words)),
      voices && h("ul", null, voices.map(voice)),
      revealed(app) && h("p", null, task.lesson)),
    stalled && loading && progress(loading, "Carry on: your moves are kept. "),
    stalled && trouble && alert(
      h("p", null, `Python could not be loaded: ${trouble}. Your moves are kept, and the hint and the solution still work.`),
      button("Try again", () => session.retry())),
    error && alert(`The package could not finish: ${error}.`));
}

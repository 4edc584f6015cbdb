// The whole playground. Its host, jupyter.js or site.js, calls `render` with a model like anywidget's.

const SOLVED_KEY = "assign-book solved challenges";
const UNDO = "M6 2L1 6.5 6 11V7.5h4a2.5 2.5 0 0 1 0 5H7v2h3a4.5 4.5 0 000-9H6z";
const REDO = "M10 2l5 4.5-5 4.5V7.5H6a2.5 2.5 0 000 5h3v2H6a4.5 4.5 0 010-9h4z";

function render({ model, el }) {
  const app = {
    ...model.get("settings"),
    ui: { time: Infinity, ends: {}, solved: storedSolutions() },
    warn(words) {
      app.ui.warning = { words, state: app.session.state };
      app.draw();
    },
    showsTies: () =>
      Boolean(app.ui.ties) || app.session.state.lists.flat().some((tier) => tier.length > 1),
    witness: () => app.ui.why && app.session.verdict(`${app.ui.why.table} ${app.ui.why.axiom}`),
    lit: (i, a, table = app.ui.why?.table) =>
      table === app.ui.why?.table && app.witness()?.cells?.some(([j, b]) => i === j && a === b),
    litAgent: (i) => app.witness()?.pair?.includes(i),
  };
  return mount(app, model, el, () => {
    noteSolution(app);
    return view(app);
  });
}

function view(app) {
  const { session, ui } = app;
  const stuck = session.trouble.quick || session.current.error;
  return h("div", {
    class: classes("playground", stuck && "stuck"), role: "group", "aria-label": "Playground",
    "data-figures": session.fresh ? "fresh" : "late", onkeydown: keys(app),
  },
    h("div", null,
      toolbar(app),
      downloadNote(app),
      ui.panel && sharePanel(app),
      session.notice && h("p", { class: "alert", role: "alert" }, session.notice),
      challengeCard(app),
      editor(app),
      dock(app)),
    results(app),
    session.shown && charts(app, session.shown),
    forScreenReaders(app));
}

function toolbar(app) {
  const { session, ui } = app;
  const attempt = session.state.challenge;
  const pick = ({ name, title, level }, k) => {
    const solved = ui.solved.includes(name);
    const label = `Challenge ${k + 1}: ${title} (${level}${solved ? ", solved" : ""})`;
    return button(k + 1, () => name !== attempt?.name && begin(app, k), {
      class: classes("step", solved && "solved"),
      "aria-label": label, title: label, "aria-pressed": name === attempt?.name,
    });
  };
  const share = (panel) => () => {
    ui.panel = panel;
    copy(app);
  };
  return h("div", { class: "toolbar" },
    h("div", { class: "tools" },
      iconButton(picture(UNDO), "Undo", () => session.undo(), { class: "square", off: !session.past.length }),
      iconButton(picture(REDO), "Redo", () => session.redo(), { class: "square", off: !session.future.length }),
      button("Shuffle", () => session.edit(shuffle), { off: isFixed(session.state) }),
      button("Share", share("link")),
      button("Copy as Python", share("code"))),
    h("div", { class: "steps", role: "group", "aria-label": "Challenges" },
      h("strong", null, "Challenges"), h("div", null, app.challenges.map(pick))));
}

function begin(app, k) {
  const { session, ui } = app;
  if (!session.state.challenge) ui.before = session.state;
  Object.assign(ui, { why: null, hint: false, ties: false, time: Infinity, ends: {} });
  session.open(app.challenges[k].start);
}

function challengeCard(app) {
  const { session, ui } = app;
  if (!session.state.challenge) return null;
  const k = app.challenges.findIndex(({ name }) => name === session.state.challenge.name);
  const { title, level, task, hint } = app.challenges[k] ?? {};
  const leave = () => session.open(ui.before ?? { ...session.state, challenge: null });
  const toggle = () => {
    ui.hint = !ui.hint;
    app.draw();
  };
  return h("div", { class: "box challenge" },
    heading(k < 0 ? "An unknown challenge" : [`${k + 1}. ${title} `, h("span", { class: "level" }, level)],
      k >= 0 && button("Hint", toggle, { "aria-expanded": Boolean(ui.hint) }),
      k >= 0 && button("Start again", () => begin(app, k)),
      button("Leave", leave)),
    h("p", null, task),
    ui.hint && h("p", { class: "note" }, hint));
}

function judgement(app) {
  const { session, ui } = app;
  const { name } = session.state.challenge;
  const found = session.current.judgement;
  const pending = !found || found.waiting;
  if (!pending) ui.judged = { ...found, name };
  const { solved, words } = ui.judged?.name === name ? ui.judged : {};
  const next = app.challenges.findIndex((challenge) => challenge.name === name) + 1;
  return h("div", { class: classes("judgement", solved && "holds", pending && "pending") },
    h("p", { role: "status" },
      h("span", null, h("b", null, solved ? "✓ Solved. " : "Not yet. "), words)),
    solved && next < app.challenges.length &&
      button("Next", () => begin(app, next), { class: "main", "aria-label": "Next challenge" }));
}

// What stays at the foot of the screen while the reader works on the market.
function dock(app) {
  const { session, ui } = app;
  const { quick, solver } = session.trouble;
  const loading = session.loading.quick ?? session.loading.solver;
  const behind = session.shown && !session.fresh ? " The figures are for the market before your edits." : "";
  const retry = button("Try again", () => session.retry());
  const alert = (...content) => h("div", { class: "alert", role: "alert" }, content);
  return h("div", { class: "dock" },
    loading && progress(loading, session.loading.quick ? "" : "This market needs a solver. "),
    quick && alert(h("p", null, `Python could not be loaded: ${quick}.${behind}`), retry),
    solver && alert(h("p", null, `Some verdicts need SciPy, which could not be loaded: ${solver}.`), retry),
    session.current.error && alert(`The package could not finish: ${session.current.error}.${behind}`),
    ui.warning?.state === session.state && alert(ui.warning.words),
    session.state.challenge && judgement(app),
    session.shown && !isFixed(session.state) && glance(app, session.shown));
}

// The page's address on the site, from the settings, or from the book's JupyterLite.
function pageAddress(app) {
  const config = document.getElementById("jupyter-config-data")?.textContent;
  const address = app.address || JSON.parse(config ?? "{}").assignPlaygroundUrl;
  return address && new URL(address, location.href).href.split("#")[0];
}

function shared(app) {
  if (app.ui.panel === "code") return app.session.current.figures?.code;
  const [address, link] = [pageAddress(app), encodeLink(app.session.state)];
  return address ? address + link : `display.playground("${link}")`;
}

async function copy(app) {
  const text = shared(app);
  app.ui.copied = null;
  app.draw();
  try {
    if (text) await navigator.clipboard.writeText(text);
    app.ui.copied = text;
  } catch {
    // The clipboard is closed to this page. The text is on show, to copy by hand.
  }
  app.draw();
}

function sharePanel(app) {
  const { ui } = app;
  const text = shared(app);
  const [title, note] = ui.panel === "code"
    ? ["This market in Python", "It runs wherever the book's package is installed."]
    : pageAddress(app)
      ? ["Link to this market", "The whole market is in the link, and nothing is stored elsewhere."]
      : ["Link to this market", "Run this in any notebook, or add the part in quotes to the address of the book's playground."];
  const close = () => {
    ui.panel = null;
    app.draw();
  };
  return h("div", { class: "box share" },
    heading(title,
      h("span", { class: "copied", role: "status" }, text && ui.copied === text && "✓ Copied"),
      button("Copy", () => copy(app), { off: !text }),
      iconButton("×", "Close", close)),
    h("textarea", {
      readonly: true, "aria-label": title, rows: ui.panel === "code" ? 12 : 3,
      class: ui.panel, value: text ?? "Waiting for Python…", onfocus: ({ target }) => target.select(),
    }),
    h("p", { class: "note" }, note));
}

function storedSolutions() {
  try {
    return localStorage.getItem(SOLVED_KEY)?.split(" ") ?? [];
  } catch {
    return []; // Storage is closed to this page.
  }
}

function noteSolution({ session, ui }) {
  const name = session.state.challenge?.name;
  if (!session.current.judgement?.solved || ui.solved.includes(name)) return;
  ui.solved.push(name);
  try {
    localStorage.setItem(SOLVED_KEY, ui.solved.join(" "));
  } catch {
    // The tick then lasts for this visit alone.
  }
}

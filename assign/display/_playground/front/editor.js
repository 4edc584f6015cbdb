// The market as controls: lists, items and the priority.

// Whether a challenge fixes the market, and leaves the reader only a table or the reported lists.
const isFixed = ({ challenge }) => Boolean(challenge?.table ?? challenge?.reports);

function editor(app) {
  const { state } = app.session;
  const reports = state.challenge?.reports;
  return h("div", { class: "editor" },
    h("div", { class: "box" }, listsBox(app, state), itemsBox(app, state)),
    h("div", { class: "box" }, priorityBox(app, state)),
    reports && h("div", { class: "box answer" },
      heading("Reported lists"),
      h("p", { class: "note" }, "Drag an item, or press to strike it off."),
      reports.map((_, i) => h("div", { class: "row" },
        h("span", { class: "name" }, state.agents[i]),
        listChips(app, state, i, (s) => s.challenge.reports, "reported list")))),
    state.challenge?.table && ownTable(app, state));
}

function nameField(app, field, k, label) {
  const names = app.session.state[field];
  if (isFixed(app.session.state)) return h("span", { class: "name" }, names[k]);
  const rename = ({ target }) => {
    const name = target.value.trim();
    if (name && !names.includes(name)) return app.session.edit((s) => (s[field][k] = name));
    target.value = names[k];
    if (name !== names[k]) app.warn(name ? `The name ${name} is taken.` : "A name cannot be empty.");
  };
  return h("input", {
    type: "text", class: "name", value: names[k], "aria-label": label, onchange: rename,
    maxlength: app.limits.name, autocomplete: "off", spellcheck: "false",
  });
}

const widthFor = (names) => `--name:${Math.max(...names.map((name) => [...name].length))}`;

// One agent's list. `lists` finds the lists in a state, and is null if they cannot be changed.
function listChips(app, state, i, lists, kind = "list") {
  const tiers = (lists?.(state) ?? state.lists)[i];
  const listed = tiers.flat();
  const order = [...listed, ...range(state.items.length).filter((a) => !listed.includes(a))];
  const change = (work, gesture) =>
    app.session.edit((s) => (lists(s)[i] = work(lists(s)[i])), gesture);
  const move = (a, to, gesture) => change((now) => {
    const items = now.flat();
    if (!items.includes(a) && to <= items.length) items.push(a);
    if (!items.includes(a)) return now;
    return inTiers(moveWithin(items, items.indexOf(a), to), tiesOf(now));
  }, gesture);
  const strike = (a) => change((now) => (listed.includes(a) ? without(now, a) : [...now, [a]]));
  const tie = (place) =>
    change((now) => inTiers(listed, tiesOf(now).map((tied, k) => tied !== (k === place))));
  return chips(app, {
    label: `${state.agents[i]}'s ${kind}`,
    entries: order.map((a) => ({
      id: a, text: state.items[a], colour: app.palette[a], lit: app.lit(i, a),
    })),
    listed: listed.length,
    ties: app.showsTies() ? tiesOf(tiers) : null,
    ...(lists && (state.task ? { move } : { move, strike, tie })), // A task keeps its lists complete.
  });
}

function listsBox(app, state) {
  const { session, limits } = app;
  const fixed = isFixed(state);
  const allowTies = ({ target }) => {
    app.ui.ties = target.checked;
    const untie = (s) => (s.lists = s.lists.map((tiers) => inTiers(tiers.flat(), [])));
    if (!target.checked) session.edit(untie);
    app.draw();
  };
  return h("div", { style: widthFor(state.agents) },
    heading(state.challenge?.reports ? "True lists, best first" : "Lists, best first",
      !fixed && h("label", { class: "check" },
        h("input", { type: "checkbox", checked: app.showsTies(), onchange: allowTies }), "Ties"),
      !fixed && button("+ Agent", () => session.edit(addAgent), {
        "aria-label": "Add agent", off: state.agents.length >= limits.agents,
      })),
    !fixed && h("p", { class: "note" }, "Drag to reorder. Press an item to strike it off."),
    h("div", null, state.agents.map((agent, i) => h("div", { class: "row" },
      nameField(app, "agents", i, `Name of agent ${i + 1}`),
      listChips(app, state, i, fixed ? null : (s) => s.lists),
      !fixed && iconButton("×", `Remove agent ${agent}`, () => session.edit((s) => removeAgent(s, i)), {
        off: state.agents.length < 2,
      })))));
}

function itemsBox(app, state) {
  const { session, limits } = app;
  if (isFixed(state)) {
    const seats = state.items.map((item, a) => `${item}: ${state.seats[a]}`).join(", ");
    const single = state.seats.every((count) => count === 1);
    return h("p", { class: "note items" }, single ? "Each item has one seat." : `Seats. ${seats}.`);
  }
  const item = (name, a) => {
    const step = (sign, words, by, off) =>
      iconButton(sign, `${words} of ${name}`, () => session.edit((s) => (s.seats[a] += by)), { off });
    return h("div", { class: "stock", style: `--c:${app.palette[a]}` },
      h("div", null,
        nameField(app, "items", a, `Name of item ${a + 1}`),
        iconButton("×", `Remove item ${name}`, () => session.edit((s) => removeItem(s, a)), {
          off: state.items.length < 2,
        })),
      h("div", null,
        step("−", "Fewer seats", -1, !state.seats[a]),
        h("output", { "aria-label": `Seats of ${name}` }, state.seats[a]),
        step("+", "More seats", 1, state.seats[a] >= limits.seats)));
  };
  return h("div", { class: "items" },
    heading("Items and their seats", button("+ Item", () => session.edit(addItem), {
      "aria-label": "Add item", off: state.items.length >= limits.items,
    })),
    h("div", { class: "stocks", style: widthFor(state.items) }, state.items.map(item)));
}

function priorityBox(app, state) {
  const modes = [["orders", "Orders"], ["marks", "Marks"], ["uniform", "Uniform"]];
  const offered = modes.filter(([mode]) => mode !== "marks" || !state.challenge);
  const choose = (mode) => app.session.edit((s) => (s.priority = mode));
  const body = { orders: ordersBox, marks: marksBox, uniform: uniformBox }[state.priority];
  return [
    heading("Priority", !isFixed(state) && choice("Kind of priority", offered, state.priority, choose)),
    body(app, state),
  ];
}

const uniformBox = () =>
  h("p", { class: "note" }, "Every order is equally likely, so all agents have the same claim.");

// A range's ends only ever widen, so that they hold still under a drag.
function slider(app, kind, label, value, [least, most, step], set, props) {
  const ends = (app.ui.ends[kind] ??= [least, most]);
  ends.splice(0, 2, Math.min(ends[0], least), Math.max(ends[1], most));
  return h("input", {
    type: "range", min: ends[0], max: ends[1], step, value, "aria-label": label, ...props,
    oninput: ({ target }) => {
      app.session.edit((s) => set(s, target.valueAsNumber), label);
      target.value = target.view.props.value;
    },
    onchange: () => app.session.endGesture(),
  });
}

function orderChips(app, state, k, movable) {
  const move = (i, to, gesture) =>
    app.session.edit((s) => moveWithin(s.orders[k], s.orders[k].indexOf(i), to), gesture);
  return chips(app, {
    label: `Order ${k + 1}`,
    entries: state.orders[k].map((i) => ({ id: i, text: state.agents[i], lit: app.litAgent(i) })),
    move: movable ? move : null,
  });
}

function ordersBox(app, state) {
  const { session, limits } = app;
  const fixed = isFixed(state);
  const most = Math.max(...state.weights) <= 12 ? 12 : Math.max(100, ...state.weights);
  const chances = session.shown?.figures.weights ?? [];
  const row = (_, k) => h("div", { class: classes("order", !state.weights[k] && "unused") },
    orderChips(app, state, k, !fixed),
    h("div", { class: "row weight" },
      !fixed && slider(app, "weight", `Weight of order ${k + 1}`, state.weights[k], [0, most, 1],
        (s, weight) => setWeight(s, k, weight)),
      h("span", { class: classes("chance", !session.fresh && "late") },
        "chance ", h("b", null, chances[k] ?? "…")),
      !fixed && iconButton("×", `Remove order ${k + 1}`, () => session.edit((s) => removeOrder(s, k)), {
        off: state.orders.length < 2,
      })));
  return h("div", null,
    !fixed && h("p", { class: "note" }, "One order is drawn. Drag the names, and slide the weights."),
    h("div", { class: classes(fixed && "fixed") }, state.orders.map(row)),
    !fixed && button("+ Order", () => session.edit(addOrder), {
      "aria-label": "Add order", off: state.orders.length >= limits.orders,
    }));
}

function numberField(app, label, value, least, set) {
  const change = ({ target }) => {
    const typed = target.valueAsNumber;
    if (typed >= least && typed <= app.limits.mark) return app.session.edit((s) => set(s, typed));
    target.value = value;
    const ends = [least, app.limits.mark].map((end) => end.toLocaleString("en"));
    app.warn(`${label} must be a number from ${ends.join(" to ")}.`);
  };
  return h("input", { type: "number", step: "any", value, "aria-label": label, onchange: change });
}

function marksBox(app, state) {
  const { marks, noise } = state;
  const ends = [Math.min(50, Math.floor(Math.min(...marks))), Math.max(100, ...marks), 1];
  const row = (agent, i) => {
    const setMark = (s, mark) => (s.marks[i] = mark);
    const input = slider(app, "mark", `${agent}'s mark`, marks[i], ends, setMark);
    const [least, most] = app.ui.ends.mark;
    const at = (mark) => Math.max(0, Math.min(1, (mark - least) / (most - least)));
    const band = `--from:${at(marks[i] - noise[i])};--to:${at(marks[i] + noise[i])}`;
    return h("div", { class: "row" },
      h("span", { class: classes("name", app.litAgent(i) && "lit") }, agent),
      h("div", { class: "band", style: band }, input),
      numberField(app, `Mark of ${agent}`, marks[i], -app.limits.mark, setMark),
      "±",
      numberField(app, `Noise of ${agent}`, noise[i], 0, (s, size) => (s.noise[i] = size)));
  };
  return h("div", { style: widthFor(state.agents) },
    h("p", { class: "note" }, "Merit is the mark plus a normal error, whose typical size is the noise."),
    h("div", null, state.agents.map(row)),
    h("div", { class: "row" },
      h("span", null, "Noise for all"),
      slider(app, "noise", "Noise for all", Math.max(...noise), [0, Math.max(15, ...noise), 0.5],
        (s, size) => s.noise.fill(size))));
}

function ownTable(app, state) {
  const entry = (i, a) => h("td", { class: classes(app.lit(i, a, "own") && "lit") },
    h("input", {
      type: "text", value: state.challenge.table[i][a], placeholder: "0", autocomplete: "off",
      maxlength: app.limits.entry, "aria-label": `${state.agents[i]}'s chance of ${state.items[a]}`,
      oninput: ({ target }) =>
        app.session.edit((s) => (s.challenge.table[i][a] = target.value), `entry ${i} ${a}`),
    }));
  return h("div", { class: "box answer" },
    heading("Your table"),
    h("p", { class: "note" }, "Type chances such as 1/3 or 0.25."),
    grid("Your answer", itemHeads(app, state), state.agents, entry));
}

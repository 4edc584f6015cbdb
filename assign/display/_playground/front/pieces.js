// What the tasks' boards are built from. Every number that they show has come from Python.

const note = (words) => h("p", { class: "note" }, words);

const part = (title, ...content) => h("div", { class: "part" }, heading(title), content);

const plainHeads = (texts) => texts.map((text) => h("th", { scope: "col" }, text));

// For a part in which the verdict's outlines would only confuse.
const unlit = (app) => ({ ...app, lit: () => false });

// The agents' lists. As for `listChips`, `lists` finds them in a state if the reader may move them.
const listsPart = (app, state, lists = null, title = "Lists, best first", kind = "list") =>
  part(title, h("div", { style: widthFor(state.agents) }, state.agents.map((agent, i) =>
    h("div", { class: "row" },
      h("span", { class: "name" }, agent),
      listChips(unlit(app), state, i, lists, kind)))));

const ordersPart = (app, state, movable = false, title = "Orders, first to last") =>
  part(title, state.orders.map((_, k) => h("div", { class: "row" },
    orderChips(app, state, k, movable),
    h("span", { class: "chance" }, "chance ", h("b", null, app.chances[k])))));

const chanceTable = (app, state, label, rows) =>
  grid(label, itemHeads(app, state), state.agents, (i, a) =>
    shaded(rows[i][a], app.palette[a], app.lit(i, a) && "lit"));

const rankTotals = (app, state, totals) =>
  grid("Running totals of rank", plainHeads(totals.map((_, r) => `Top ${r + 1}`)), state.agents, (i, r) =>
    shaded(totals[i][r], "var(--accent)", app.litAgent(i) && "lit"));

// A table whose entries are pressed to pick them. An entry of 0 has nothing to pick.
const pickTable = (app, state, label, rows, picked, pick) =>
  grid(label, itemHeads(app, state), state.agents, (i, a) => {
    const [value, text] = rows[i][a];
    const look = classes(!value && "zero", app.lit(i, a) && "lit");
    return h("td", { class: look, style: `--c:${app.palette[a]};--p:${value}` },
      value || picked(i, a)
        ? button(text, () => pick(i, a), {
          class: "entry", "aria-label": `${state.agents[i]}'s ${state.items[a]}: ${text}`, "aria-pressed": picked(i, a),
        })
        : text);
  });

const amountChoice = (app, chosen, choose) =>
  h("span", { class: "amount" }, "Amount",
    choice("Amount", app.task.amounts.map((amount) => [amount, amount]), chosen, choose));

// A whole number from 0 to `most`, shown as `text`.
const stepper = (label, value, most, set, text = value) =>
  h("span", { class: "stepper" },
    iconButton("−", `Lower ${label}`, () => set(value - 1), { off: value <= 0 }),
    h("output", { "aria-label": label }, text),
    iconButton("+", `Raise ${label}`, () => set(value + 1), { off: value >= most }));

// Two rows of running totals, drawn as staircases above their numbers.
function staircases({ title, ticks, lines }) {
  const steps = ({ totals }) =>
    `M0 100${totals.map(([value], k) => `V${100 - 100 * value}H${k + 1}`).join("")}`;
  const drawing = h("svg", { viewBox: `0 -4 ${ticks.length} 105`, preserveAspectRatio: "none" },
    lines.map((line, k) => h("path", { class: `line-${k}`, d: steps(line) })));
  const entry = (k) => ([value, text], place) =>
    h("td", { class: classes(value > lines[1 - k].totals[place][0] && "higher") }, text);
  return h("div", { class: "stairs", style: `--columns:${ticks.length}` },
    heading(title),
    h("div", { class: "steps-drawn", "aria-hidden": true }, drawing),
    h("table", { "aria-label": title },
      h("thead", null, h("tr", null,
        h("th", { scope: "col" }, h("span", { class: "unseen" }, "Row")), plainHeads(ticks))),
      h("tbody", null, lines.map(({ label, totals }, k) => h("tr", { class: `line-${k}` },
        h("th", { scope: "row" }, label), totals.map(entry(k)))))));
}

// A matching in a row under the agents' names. `move` lets the reader rearrange its items.
const matchingChips = (app, state, label, items, move) =>
  chips(app, {
    label, move,
    entries: items.map((a) => ({ id: a, text: state.items[a], colour: app.palette[a] })),
  });

const matchingHeads = (state) =>
  h("div", { class: "row matching" },
    h("div", { class: "chips" }, state.agents.map((agent) => h("span", { class: "chip head" }, agent))),
    h("span", { class: "odds note" }, "chance"),
    h("span", { class: "gap" }));

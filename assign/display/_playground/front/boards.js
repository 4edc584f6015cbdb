// The board of each task in tasks/. Given the state and Python's figures, a board lays out the
// fixed `market`, the controls to `work` with, and a `picture` of what they lead to.

function peelBoard(app, state, figures) {
  const { moves, next } = state.answer;
  const { fresh } = app.session;
  const pick = (i, a) => app.answer(({ next }) => (next.items[i] = next.items[i] === a ? null : a));
  const peel = () => app.answer((answer) => {
    answer.moves.push(structuredClone(answer.next));
    answer.next.items.fill(null);
  });
  // Until Python has answered, any full pick is taken on trust, so that nobody has to wait.
  const ready = fresh ? figures.ready : !next.items.includes(null);
  const row = ({ items, amount }, k) =>
    h("div", { class: classes("row matching", fresh && figures.refused.includes(k) && "refused") },
      matchingChips(app, state, `Matching ${k + 1}`, items),
      h("b", { class: "odds" }, amount),
      iconButton("×", `Put matching ${k + 1} back`, () => app.answer(({ moves }) => moves.splice(k, 1))));
  const promised = app.known[0].figures.left;
  return {
    market: [
      listsPart(app, state),
      part("The promised chances", chanceTable(unlit(app), state, "The promised chances", promised)),
    ],
    work: [
      heading("Still to give"),
      note("Press one entry in each row."),
      pickTable(app, state, "Still to give", figures.left, (i, a) => next.items[i] === a, pick),
      h("div", { class: "actions" },
        amountChoice(app, next.amount, (amount) => app.answer(({ next }) => (next.amount = amount))),
        button("Peel it off", peel, { class: "main", off: !ready })),
    ],
    picture: moves.length
      ? [heading("Your lottery"), matchingHeads(state), moves.map(row)]
      : h("p", { class: "blank" }, "The matchings that you peel off will appear here, as a lottery."),
  };
}

function tradeBoard(app, state, figures) {
  const picked = (i, a) => state.answer.entries.some(([j, b]) => i === j && a === b);
  // The new entry replaces one in its own row, or else the older of two.
  const pick = (i, a) => app.answer((answer) => {
    const others = answer.entries.filter(([j]) => j !== i);
    answer.entries = picked(i, a) ? others : [...others.slice(-1), [i, a]];
  });
  return {
    market: [listsPart(app, state), ordersPart(app, state, false, "Queues, first to last")],
    work: [
      heading("The coin's table"),
      note("Press the two chances to be swapped."),
      pickTable(app, state, "The coin's table", figures.before, picked, pick),
      h("div", { class: "actions" },
        amountChoice(app, state.answer.amount, (amount) => app.answer((answer) => (answer.amount = amount)))),
    ],
    picture: figures.stairs.length
      ? figures.stairs.map(staircases)
      : h("p", { class: "blank" }, "The two traders' running totals will appear here."),
  };
}

function incomparableBoard(app, state, figures) {
  const rank = (i, r) => shaded(figures.ranks[i][r], "var(--accent)");
  return {
    work: [
      ordersPart(app, state, true),
      note("Drag a name sideways, or use the arrow keys."),
      part("Chance of each rank", grid("Chance of each rank", plainHeads(["1st", "2nd", "3rd"]), state.agents, rank)),
    ],
    picture: figures.stairs.map(staircases),
  };
}

function complaintsBoard(app, state, figures) {
  const { chances } = app.task;
  const entry = (i, a) => {
    const [value, text] = chances[state.answer[i][a]];
    const set = (count) => app.answer((counts) => (counts[i][a] = count));
    return h("td", { class: classes(!value && "zero", app.lit(i, a) && "lit"), style: `--c:${app.palette[a]};--p:${value}` },
      stepper(`${state.agents[i]}'s chance of ${state.items[a]}`, state.answer[i][a], chances.length - 1, set, text));
  };
  const sums = (names, totals) => names.map((name, k) => `${name} ${totals[k][1]}`).join(", ");
  return {
    market: [listsPart(app, state), ordersPart(app, state)],
    work: [
      heading("Your table"),
      grid("Your table", itemHeads(app, state), state.agents, entry),
      note(`Row sums: ${sums(state.agents, figures.sums[0])}.`),
      note(`Column sums: ${sums(state.items, figures.sums[1])}.`),
    ],
    picture: [heading("Running totals of rank"), rankTotals(app, state, figures.totals)],
  };
}

function impossibleBoard(app, state, figures) {
  const { matchings, tried } = state.answer;
  const edit = (change, gesture) => app.answer((answer) => {
    change(answer);
    answer.given_up = false;
  }, gesture);
  const row = (items, k) => h("div", { class: "row matching" },
    matchingChips(app, state, `Matching ${k + 1}`, items, (a, to, gesture) =>
      edit(({ matchings }) => moveWithin(matchings[k], matchings[k].indexOf(a), to), gesture)),
    h("b", { class: "odds" }, app.session.shown?.state.answer.matchings.length === matchings.length ? figures.chance : "…"),
    iconButton("×", `Remove matching ${k + 1}`, () => edit(({ matchings }) => matchings.splice(k, 1)), {
      off: matchings.length < 2,
    }));
  const badge = ([axiom, won]) =>
    h("span", { class: classes("badge", won && "holds") }, won ? `✓ ${axiom} won` : `${axiom} not yet won`);
  return {
    market: [listsPart(app, state), ordersPart(app, state)],
    work: [
      heading("Your lottery"),
      note("Drag each seat under its student, or use the arrow keys."),
      matchingHeads(state),
      h("div", null, matchings.map(row)),
      h("div", { class: "actions" },
        button("+ Matching", () => edit(({ matchings }) => matchings.push([...matchings.at(-1)])), {
          "aria-label": "Add matching", off: matchings.length >= app.task.most,
        }),
        button("Put it to the students", () => edit((answer) => answer.tried.push(matchings)), {
          class: "main", off: JSON.stringify(tried.at(-1)) === JSON.stringify(matchings),
        })),
    ],
    picture: [
      heading("Its table"),
      chanceTable(app, state, "Its table", figures.table),
      h("div", { class: "actions" }, Object.entries(figures.won).map(badge)),
    ],
  };
}

function layersBoard(app, state, figures) {
  const layers = range(app.task.layers).map((k) => [k + 1, k + 1]);
  const row = (agent, i) => h("div", { class: "row" },
    h("span", { class: "name" }, agent),
    choice(`${agent}'s layer`, layers, state.answer[i], (layer) => app.answer((answer) => (answer[i] = layer))));
  return {
    market: [
      h("div", null, ordersPart(app, state), note("Layers depend on the ranks alone, so no lists are needed.")),
      part("Running totals of rank", rankTotals(app, state, figures.totals)),
    ],
    work: [heading("Each student's layer"), h("div", { style: widthFor(state.agents) }, state.agents.map(row))],
    picture: figures.dominance
      ? [heading("Who dominates whom"), dominance(app, { state, figures })]
      : h("p", { class: "blank" }, "When the layers are right, the dominance graph will appear here."),
  };
}

const overturnBoard = (app, state, figures) => ({
  work: [
    listsPart(app, state, (s) => s.lists),
    ordersPart(app, state, true),
    note("Drag an item or a name sideways, or use the arrow keys."),
  ],
  picture: [
    part("Who eats what", timeline(app, state, figures.meal, "UTE")),
    part("UTE's table", chanceTable(app, state, "UTE's table", figures.table)),
  ],
});

function threeBoard(app, state, { matchings, demands, totals, escaping }) {
  const columns = matchings.length + 2;
  const seat = (a) => h("td", { style: `--c:${app.palette[a]};--p:0.6` }, state.items[a]);
  const seats = (agent, i) => h("tr", { class: "seats" },
    h("th", { scope: "row" }, `${agent} gets`),
    matchings.map((matching) => seat(matching[i])),
    h("td", { class: "needs" }, i === state.agents.length - 1 && "needs"));
  const score = (text, k) => h("td", { class: classes("score", k === matchings.length && "needs") }, text);
  const demand = ({ axiom, words, scoring, scores }, k) => h("tbody", null,
    h("tr", null, h("td", { class: "demand", colspan: columns },
      h("b", null, `${k + 1}. ${axiom}: `), words, " ", h("span", { class: "note" }, scoring))),
    h("tr", null,
      h("th", { scope: "row" },
        stepper(`weight of demand ${k + 1}`, state.answer[k], app.task.most,
          (weight) => app.answer((weights) => (weights[k] = weight)), `${state.answer[k]} ×`)),
      scores.map(score)));
  const total = (text, k) => k === matchings.length
    ? h("td", { class: "needs" }, text)
    : h("td", { class: escaping.includes(k) ? "fails" : "holds" },
      text, h("small", null, escaping.includes(k) ? "enough" : "short"));
  return {
    market: [listsPart(app, state), ordersPart(app, state)],
    work: [
      heading("Scores of the six matchings"),
      note("A column is a matching. The last column is the average that each row needs."),
      h("table", { class: "scores", "aria-label": "Scores of the six matchings" },
        h("tbody", null, state.agents.map(seats)),
        demands.map(demand),
        h("tfoot", { class: classes(!app.session.fresh && "late") },
          h("tr", null, h("th", { scope: "row" }, "Total"), totals.map(total)))),
    ],
  };
}

const lieBoard = (app, state, figures) => ({
  work: [
    listsPart(app, state, null, "True lists, best first", "true list"),
    note("Every order of the three is equally likely."),
    listsPart(app, state, (s) => s.answer, "Reported lists", "reported list"),
    note("Drag an item sideways, or use the arrow keys."),
  ],
  picture: [
    part("Who eats what, as reported", timeline(app, state, figures.meal, "lie")),
    figures.stairs.map((stairs) => [staircases(stairs), note("Both rows follow the true list.")]),
  ],
});

const BOARDS = {
  peel: peelBoard,
  trade: tradeBoard,
  incomparable: incomparableBoard,
  complaints: complaintsBoard,
  impossible: impossibleBoard,
  layers: layersBoard,
  overturn: overturnBoard,
  three: threeBoard,
  lie: lieBoard,
};

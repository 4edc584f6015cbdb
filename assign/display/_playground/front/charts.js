// The eating as a timeline, the chances of each rank, and the dominance graph.

const MILLISECONDS_A_UNIT = 1600;
const PLAY = "M4 2l10 6-10 6z";
const PAUSE = "M3 2h4v12H3zM9 2h4v12H9z";
const BACK = "M3 3h2v10H3zM14 3v10L6 8z";
const FORWARD = "M11 3h2v10h-2zM2 3v10l8-5z";

function charts(app, shown) {
  const { state, figures } = shown;
  const heads = state.agents.map((_, r) =>
    h("th", { scope: "col" }, r + 1, state.agents.length < 6 && (["st", "nd", "rd"][r] ?? "th")));
  const rank = (i, r) => shaded(figures.ranks[i][r], "var(--accent)", app.litAgent(i) && "marked");
  return h("div", { class: classes("charts", !app.session.fresh && "late") },
    Object.keys(figures.eating).length > 0 && eating(app, shown),
    h("div", { class: "box" }, heading("Chance of each rank"),
      grid("Chance of each rank", heads, state.agents, rank)),
    h("div", { class: "box" }, heading("Who dominates whom"), dominance(app, shown)));
}

// Who has eaten what by the time `now`, in the meal behind the table called `name`.
function timeline(app, state, { duration, bites }, name, now = duration) {
  const fastest = Math.max(...bites.map(({ speed }) => speed));
  const across = (time) => `${(100 * time) / duration}%`;
  const block = ({ agent, item, start, end, speed, amount }) => start < now &&
    h("div", {
      class: classes("bite", app.lit(agent, item, name) && "lit"),
      title: `${state.agents[agent]} eats ${amount} of ${state.items[item]}`,
      style: `--c:${app.palette[item]};--speed:${speed / fastest};left:${across(start)};` +
        `width:${across(Math.min(end, now) - start)}`,
    }, h("span", null, h("b", null, state.items[item]), end <= now && h("span", null, ` ${amount}`)));
  const lane = (agent, i) => h("div", { class: "row" },
    h("span", { class: "name" }, agent),
    h("div", { class: "lane" }, bites.filter((bite) => bite.agent === i).map(block)));
  const style = `${widthFor(state.agents)};--units:${duration};--lanes:${state.agents.length}`;
  return [
    h("p", { class: "note" }, "Height is speed, so area is the chance eaten."),
    h("div", { class: "lanes", style, role: "img", "aria-label": `The eating under ${TITLES[name]}` },
      h("div", null, state.agents.map(lane)),
      h("div", { class: "axis" },
        range(duration + 1).map((t) => h("span", { style: `left:${across(t)}` }, t)),
        now < duration && h("i", { style: `left:${across(now)}` }))),
  ];
}

function eating(app, { state, figures }) {
  const { ui } = app;
  const names = Object.keys(figures.eating);
  const name = [ui.why?.table, ui.meal, names.at(-1)].find((option) => names.includes(option));
  const { duration, stops } = figures.eating[name];
  const now = Math.min(ui.time, duration);
  const stop = stops.findLastIndex(({ time }) => time[0] <= now);
  const goTo = (k) => {
    Object.assign(ui, { playing: null, time: k === stops.length - 1 ? Infinity : stops[k].time[0] });
    app.draw();
  };
  const choose = (meal) => {
    Object.assign(ui, { meal, why: ui.why?.table === name ? null : ui.why });
    app.draw();
  };
  const gone = stops.slice(0, stop + 1).flatMap(({ time, gone }) =>
    gone.map((a) => `${state.items[a]} at ${time[1]}`));
  const between = now > stops[stop].time[0];
  const clock = `${between ? "After time" : "Time"} ${stops[stop].time[1]}`;

  return h("div", { class: "box eating" },
    heading("Who eats what",
      choice("Eating rule", names.map((option) => [option, shortName(option)]), name, choose)),
    timeline(app, state, figures.eating[name], name, now),
    h("div", { class: "row player" },
      iconButton(picture(ui.playing ? PAUSE : PLAY), ui.playing ? "Pause" : "Play",
        () => play(app, duration), { class: "icon main" }),
      iconButton(picture(BACK), "Step back", () => goTo(stop - !between), { off: !now }),
      iconButton(picture(FORWARD), "Step forward", () => goTo(stop + 1), { off: now === duration }),
      h("input", {
        type: "range", min: 0, max: stops.length - 1, value: stop, "aria-label": "Time",
        "aria-valuetext": clock, oninput: ({ target }) => goTo(target.valueAsNumber),
      })),
    h("p", { class: "note clock" }, h("b", null, `${clock}. `),
      gone.length ? `Ran out: ${gone.join(", ")}.` : "Nothing has run out."));
}

function play(app, duration) {
  const { ui } = app;
  const run = (ui.playing = ui.playing ? null : Symbol("run"));
  const [from, began] = [ui.time < duration ? ui.time : 0, performance.now()];
  const tick = () => {
    if (ui.playing !== run) return;
    ui.time = from + (performance.now() - began) / MILLISECONDS_A_UNIT;
    if (ui.time >= duration) Object.assign(ui, { playing: null, time: Infinity });
    app.draw();
    requestAnimationFrame(tick);
  };
  if (run) tick();
  else app.draw();
}

function dominance(app, { state, figures }) {
  const { groups, layers, arrows } = figures.dominance;
  const names = groups.map((group) => group.map((i) => state.agents[i]).join(", "));
  const step = layers.length > 5 ? 40 : 54;
  // A long group wraps onto several lines, so that the type keeps its size.
  const lines = groups.map((group) => group.reduce((found, i) => {
    const letters = [...state.agents[i]];
    const name = letters.length > 10 ? `${letters.slice(0, 9).join("")}…` : letters.join("");
    const fits = found.length && found.at(-1).length + name.length < 17;
    return fits ? [...found.slice(0, -1), `${found.at(-1)}, ${name}`] : [...found, name];
  }, []));
  const widths = lines.map((rows) => 18 + 8 * Math.max(...rows.map((row) => row.length)));
  const span = (layer) => layer.reduce((sum, g) => sum + widths[g] + 8, 0);
  const width = Math.max(200, ...layers.map(span));
  const boxes = [];
  let bottom = 4 - (step - 26);
  layers.forEach((layer, depth) => {
    const pull = (g) => {
      const above = arrows.filter(([, to]) => to === g).map(([from]) => boxes[from].x);
      return above.reduce((sum, x) => sum + x / above.length, 0);
    };
    const [top, gap] = [bottom + step - 26, (width - span(layer)) / layer.length];
    let left = 0;
    for (const g of layer.toSorted((x, y) => pull(x) - pull(y))) {
      const [room, height] = [widths[g] + 8 + gap, 9 + 17 * lines[g].length];
      boxes[g] = { x: left + room / 2, top, height, depth };
      left += room;
      bottom = Math.max(bottom, top + height);
    }
  });
  const lit = (g) => groups[g].some(app.litAgent);
  const arrow = ([from, to]) => {
    const [a, b] = [boxes[from], boxes[to]];
    const lean = Math.max(-8, Math.min(8, (b.x - a.x) / 6));
    const [x0, y0, x, y] = [a.x + lean, a.top + a.height, b.x - lean, b.top - 1];
    const bend = b.depth > a.depth + 1 ? (a.x + b.x < width ? -64 : 64) : 0;
    const [cx, cy] = [(x0 + x) / 2 + bend, (y0 + y) / 2];
    const turn = (180 / Math.PI) * Math.atan2(y - cy, x - cx);
    return h("g", { class: classes("arrow", lit(from) && lit(to) && "lit") },
      h("path", { d: `M${x0} ${y0}Q${cx} ${cy} ${x} ${y}`, fill: "none" }),
      h("path", { d: "M0 0l-6 3v-6z", transform: `translate(${x} ${y}) rotate(${turn})` }));
  };
  const node = ({ x, top, height }, g) => h("g", { class: classes("node", lit(g) && "lit") },
    h("rect", { x: x - widths[g] / 2, y: top, width: widths[g], height, rx: 13 }),
    lines[g].map((line, k) => h("text", { x, y: top + 18 + 17 * k }, line)));
  const words = [
    ...names.filter((_, g) => groups[g].length > 1).map((name) => `${name} have equal ranks.`),
    ...arrows.map(([from, to]) => `${names[from]} over ${names[to]}.`),
  ];
  return [
    h("svg", {
      class: "graph", viewBox: `0 0 ${width} ${bottom + 4}`, style: `max-width:${width}px`,
      role: "img", "aria-label": `Dominance. ${words.join(" ") || "Nobody dominates anybody."}`,
    }, arrows.map(arrow), boxes.map(node)),
    h("p", { class: "note" }, "Equals share a box. CE serves the rows from the top."),
  ];
}

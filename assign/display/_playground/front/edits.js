// Changes to a state. Each is given a copy, which it alters in place.

const NEW_AGENTS = ["Eve", "Finn", "Gus", "Hana", "Ivo", "Jo", "Kit", "Lena", "Max"];
const NEW_ITEMS = [..."abcdefghi"];

function moveWithin(values, from, to) {
  values.splice(to, 0, ...values.splice(from, 1));
  return values;
}

// For each place in a list, whether its item is tied with the one before.
const tiesOf = (tiers) => tiers.flatMap((tier) => tier.map((_, k) => k > 0));

function inTiers(items, ties) {
  const tiers = [];
  items.forEach((item, k) => (k && ties[k] ? tiers.at(-1).push(item) : tiers.push([item])));
  return tiers;
}

const without = (tiers, item) =>
  tiers.map((tier) => tier.filter((a) => a !== item)).filter((tier) => tier.length);

const closeGap = (numbers, gone) => numbers.filter((k) => k !== gone).map((k) => k - (k > gone));

function freshName(taken, stock) {
  const numbered = taken.every((name) => /^\d+$/.test(name));
  const names = numbered ? range(taken.length + 1).map((k) => String(k + 1)) : stock;
  return names.find((name) => !taken.includes(name));
}

function addAgent(state) {
  for (const order of state.orders) order.push(state.agents.length);
  state.agents.push(freshName(state.agents, NEW_AGENTS));
  state.lists.push(state.items.map((_, a) => [a]));
  state.marks.push(Math.min(...state.marks));
  state.noise.push(state.noise.at(-1));
}

function removeAgent(state, i) {
  for (const field of ["agents", "lists", "marks", "noise"]) state[field].splice(i, 1);
  state.orders = state.orders.map((order) => closeGap(order, i));
}

function addItem(state) {
  for (const tiers of state.lists) tiers.push([state.items.length]);
  state.items.push(freshName(state.items, NEW_ITEMS));
  state.seats.push(1);
}

function removeItem(state, a) {
  state.items.splice(a, 1);
  state.seats.splice(a, 1);
  state.lists = state.lists.map((tiers) => without(tiers, a).map((tier) => closeGap(tier, a)));
}

function addOrder(state) {
  const last = state.orders.at(-1);
  state.orders.push([...last.slice(1), last[0]]);
  state.weights.push(Math.max(...state.weights));
}

// Some order must keep a positive weight.
function setWeight(state, k, weight) {
  state.weights[k] = weight;
  if (!state.weights.some(Boolean)) state.weights[k] = 1;
}

function removeOrder(state, k) {
  state.orders.splice(k, 1);
  state.weights.splice(k, 1);
  setWeight(state, 0, state.weights[0]);
}

function shuffled(values) {
  const lots = values.map((value) => [Math.random(), value]);
  return lots.sort(([x], [y]) => x - y).map(([, value]) => value);
}

function shuffle(state) {
  state.lists = state.lists.map((tiers) => inTiers(shuffled(tiers.flat()), tiesOf(tiers)));
  if (state.priority === "orders") state.orders = state.orders.map(shuffled);
  if (state.priority === "marks") state.marks = shuffled(state.marks);
}

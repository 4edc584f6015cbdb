// The state, its history, and Python's answers about it.
//
// One question is out at a time, so a drag never builds a queue: figures first, then the quick
// verdicts, then the slow ones. Those that need the solver have a lane of their own. A task
// has only one question.

const QUICK_AXIOMS = ["OE", "SEF", "PROP"];
const SLOW_AXIOMS = ["LEF", "1-LEF"];
const MOST_REMEMBERED = 200;
const PAUSE_BEFORE_SLOW = 150; // Milliseconds without an edit.

class Session {
  past = [];
  future = [];
  shown = null; // The latest answers that have figures. They may be for an earlier state.
  earlier = {}; // Verdicts that stand in, marked as stale, until the new ones come.
  loading = {}; // By lane: how far Python has loaded.
  trouble = {}; // By lane: why it could not.
  notice = null; // Why a link did not open.
  #answers = new Map();
  #waiting = new Map();
  #busy = {};
  #gesture = null;
  #edited = 0;

  constructor(model, changed) {
    Object.assign(this, { model, changed });
    for (const known of model.get("settings").known) {
      Object.assign(this.#answersFor(known.state), structuredClone(known));
    }
  }

  // Start following the model, and give a function that stops.
  connect() {
    const follow = () => this.open(this.model.get("state"));
    const hear = (message) => this.#hear(message);
    this.model.on("change:state", follow);
    this.model.on("msg:custom", hear);
    this.#show(this.model.get("state"));
    return () => {
      this.model.off("change:state", follow);
      this.model.off("msg:custom", hear);
    };
  }

  // Edits with the same `gesture`, such as the steps of one drag, are undone together.
  edit(change, gesture = null) {
    const state = structuredClone(this.state);
    change(state);
    this.open(state, gesture);
  }

  open(state, gesture = null) {
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    if (gesture === null || gesture !== this.#gesture) this.past.push(this.state);
    this.#gesture = gesture;
    this.future = [];
    this.#publish(state);
  }

  endGesture() {
    this.#gesture = null;
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  retry() {
    this.trouble = {};
    this.#show(this.state);
  }

  get fresh() {
    return this.shown === this.current;
  }

  verdict(key) {
    const found = this.shown?.verdicts[key];
    if (found && !found.waiting) return found;
    return { ...this.earlier[key], pending: true };
  }

  async draw(count) {
    const answers = this.current;
    const seed = Math.floor(Math.random() * 1e6);
    answers.draws = { count };
    this.changed();
    const reply = await this.#ask("quick", answers, "draws", { seed, count });
    answers.draws = reply && { seed, count, ...reply };
    this.changed();
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.endGesture();
    this.#publish(from.pop());
  }

  #publish(state) {
    this.#edited = performance.now();
    this.notice = null;
    this.#show(state);
    this.model.set("state", state);
    this.model.save_changes();
  }

  #answersFor(state) {
    const key = JSON.stringify(state);
    if (!this.#answers.has(key)) this.#answers.set(key, { state, verdicts: {} });
    if (this.#answers.size > MOST_REMEMBERED) this.#answers.delete(this.#answers.keys().next().value);
    return this.#answers.get(key);
  }

  #show(state) {
    if (state.challenge?.name !== this.state?.challenge?.name) this.shown = null;
    this.state = state;
    this.current = this.#answersFor(state);
    this.#advance(this.current);
    this.#work("quick");
  }

  #advance(answers) {
    if (answers.figures && answers !== this.shown) {
      const keys = Object.keys({ ...this.earlier, ...this.shown?.verdicts });
      this.earlier = Object.fromEntries(keys.map((key) => [key, this.verdict(key)]));
      this.shown = answers;
    }
    this.changed();
  }

  // The next question for a lane about the current state, if there is one.
  #next(lane) {
    const { state, figures, verdicts, judgement, error } = this.current;
    if (error || this.trouble[lane]) return null;
    if (!figures) return lane === "quick" ? [state.task ? "task" : "figures"] : null;
    if (state.task) return null; // Its one answer holds the judgement too.
    const open = (found) => (lane === "quick" ? found === undefined : found?.waiting);
    const judged = Object.keys(figures.tables).filter((name) => !["truth", "lie"].includes(name));
    const unchecked = (axiom) => judged.some((name) => open(verdicts[`${name} ${axiom}`]));
    if (QUICK_AXIOMS.some(unchecked)) return ["verdicts", { axioms: QUICK_AXIOMS }];
    if (state.challenge && open(judgement)) return ["challenge"];
    const axiom = SLOW_AXIOMS.find(unchecked);
    return axiom ? ["verdicts", { axioms: [axiom] }] : null;
  }

  async #work(lane) {
    if (this.#busy[lane]) return;
    this.#busy[lane] = true;
    for (let question; (question = this.#next(lane)); ) {
      const slow = this.current.figures && question[1]?.axioms !== QUICK_AXIOMS;
      const rest = this.#edited + PAUSE_BEFORE_SLOW - performance.now();
      if (slow && rest > 0) {
        setTimeout(() => this.#work(lane), rest);
        break;
      }
      const answers = this.current;
      const { verdicts, ...others } = (await this.#ask(lane, answers, ...question)) ?? {};
      Object.assign(answers, others);
      Object.assign(answers.verdicts, verdicts);
      // In a drag the state has moved on, but these figures are nearer to it than the old ones.
      const nearer = !this.fresh && answers.state.challenge?.name === this.state.challenge?.name;
      this.#advance(nearer && others.figures ? answers : this.current);
      this.#work("solver");
    }
    this.#busy[lane] = false;
  }

  async #ask(lane, answers, ask, options = {}) {
    const id = Math.random().toString(36);
    const reply = await new Promise((resolve) => {
      this.#waiting.set(id, resolve);
      this.model.send({ id, lane, ask, options, state: answers.state });
    });
    if (reply.trouble) this.trouble[lane] = reply.trouble;
    if (reply.error) answers.error = reply.error;
    return reply.trouble || reply.error ? null : reply;
  }

  #hear({ id, reply, lane, loading, notice }) {
    if (id) {
      this.#waiting.get(id)?.(reply);
      this.#waiting.delete(id);
      return;
    }
    if (lane) this.loading[lane] = loading;
    else this.notice = notice;
    this.changed();
  }
}

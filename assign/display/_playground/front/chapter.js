// A task's host on the site. A reader who only scrolls past it downloads nothing.

function renderInChapter(el, { settings, state, worker }) {
  const { model, warmUp } = pageModel({ settings, state }, worker);
  el.replaceChildren(); // The still, for a page without scripts.
  render({ model, el });
  const listening = new AbortController();
  const reach = () => {
    listening.abort();
    warmUp([{ ask: "task", state: settings.task.solution }]);
  };
  // A mouse that moves over the task, a finger that lands on it, or the focus.
  for (const event of ["pointermove", "pointerdown", "focusin"]) {
    el.addEventListener(event, reach, { signal: listening.signal });
  }
}

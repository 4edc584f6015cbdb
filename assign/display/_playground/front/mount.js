// What the playground and a task have in common: a place on the page, a session, and the keys.

// Show `view(app)` in `el`, again after each change, and give a function that takes it away.
function mount(app, model, el, view) {
  // A shadow root keeps out the styles of the book's theme and of Jupyter.
  const host = el.appendChild(document.createElement("div"));
  const root = host.attachShadow({ mode: "open" });
  host.dataset.lmSuppressShortcuts = "true";
  app.draw = () => {
    const focused = root.activeElement;
    const around = [focused?.closest(".box"), root.lastChild];
    patch(root, [h("style", null, app.css), view(app)]);
    // A button may remove itself. The keys must not then fall to the page or the notebook.
    if (focused && !focused.isConnected) {
      const heir = around.find((node) => node?.isConnected);
      heir.tabIndex = -1;
      heir.focus({ preventScroll: true });
    }
  };
  app.say = (words) => (app.ui.said = words);
  app.session = new Session(model, app.draw);
  const disconnect = app.session.connect();
  return () => {
    app.ui.playing = null;
    disconnect();
    host.remove();
  };
}

const keys = ({ session }) => (event) => {
  event.stopPropagation(); // The book's theme turns the page at an arrow key.
  const typing = event.target.matches("input[type=text], input[type=number], textarea");
  const key = (event.ctrlKey || event.metaKey) && !typing && event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) session.redo();
  else session.undo();
};

const forScreenReaders = ({ ui }) => [
  h("div", { class: "unseen", role: "status" }, ui.said),
  h("div", { id: "list-keys", hidden: true }, "Left and right move it. Enter strikes it off or puts it back."),
  h("div", { id: "order-keys", hidden: true }, "Left and right move it."),
];

const progress = ({ words, done }, before = "") =>
  h("div", { class: "loading", role: "status" },
    h("span", null, before, words),
    h("div", { role: "progressbar", "aria-label": "Loading", "aria-valuenow": Math.round(100 * done) },
      h("i", { style: `width:${100 * done}%` })));

// Only the site's hosts have a download to hold back. The note stays, so that nothing jumps.
function downloadNote({ session }) {
  const size = session.model.heldBack?.();
  return Boolean(size) && h("p", { class: "note download" },
    `Your browser asks to save data, so Python is fetched only at your first move. It is a download of up to ${size} MB.`);
}

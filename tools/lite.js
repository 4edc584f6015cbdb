// JupyterLite follows a link to a cell as soon as the notebook is open, before its text is drawn.
// The cells above then grow, and push the target out of sight. This holds it at the top of the
// window while they do, until the reader takes over.
const READER_ACTS = ["wheel", "pointerdown", "keydown"];

async function holdTarget(app, { id: command, args, result }) {
  const cellId = /^#cell-id=(.+)/.exec(args?.id)?.[1];
  if (command !== "rendermime:handle-local-link" || !cellId) return;
  await result;
  const panel = [...app.shell.widgets("main")].find((open) => open.context?.path === args.path);
  if (!panel) return;

  const growth = new ResizeObserver(() => cells[target].node.scrollIntoView());
  let released = false;
  const release = () => {
    released = true;
    growth.disconnect();
  };
  for (const act of READER_ACTS) addEventListener(act, release, { capture: true, once: true });

  await panel.context.ready;
  const cells = panel.content.widgets;
  const target = cells.findIndex((cell) => cell.model.id === cellId);
  if (released || target < 0) return;
  panel.content.activeCellIndex = target;
  // Those below count too: until they have grown, there is no room to scroll.
  for (const cell of cells) growth.observe(cell.node);
}

// The application appears some time after this script has run.
const waiting = setInterval(() => {
  const app = window.jupyterapp;
  if (!app) return;
  clearInterval(waiting);
  app.commands.commandExecuted.connect((_, executed) => holdTarget(app, executed));
}, 200);

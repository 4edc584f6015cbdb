// The playground's host on the site: the state lives in the address, and Python in workers.

function renderOnSite(el, { settings, state, worker }) {
  const values = { settings: { ...settings, address: location.href }, state };
  let saving;
  const { model, emit, tell, warmUp } = pageModel(values, worker);
  model.save_changes = () => {
    clearTimeout(saving); // Browsers limit how often the address may change.
    saving = setTimeout(() => history.replaceState(null, "", encodeLink(values.state)), 250);
  };

  // Take the state from an address, and give a message if that fails.
  const read = (address) => {
    const { hash } = new URL(address);
    if (!hash || document.getElementById(hash.slice(1))) return null;
    try {
      values.state = decodeLink(hash, settings.limits);
      return null;
    } catch (error) {
      return `${error.message} The market below is not the link's.`;
    }
  };
  const notice = read(location.href);
  render({ model, el });
  tell({ notice });
  warmUp([{ ask: "figures", state }, { ask: "verdicts", state, options: { axioms: QUICK_AXIOMS } }]);
  addEventListener("hashchange", ({ newURL }) => {
    const [before, notice] = [values.state, read(newURL)];
    if (notice) clearTimeout(saving);
    emit("change:state");
    tell({ notice });
    if (notice || values.state !== before) el.scrollIntoView();
  });
}

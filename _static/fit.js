// A table that is too wide for its page is set tighter, or failing that as one card for each row.
// A formula is set smaller, and scrolls only if it would become hard to read.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;

  const label = (table) => {
    const heads = table.rows[0].cells;
    for (const row of [...table.rows].slice(1)) {
      if (row.cells.length !== heads.length || row.querySelector(".column-name")) continue;
      [...row.cells].forEach((cell, k) => {
        const [name, value] = [document.createElement("div"), document.createElement("div")];
        name.className = "column-name";
        name.append(...heads[k].cloneNode(true).childNodes);
        value.append(...cell.childNodes);
        cell.append(name, value);
      });
    }
  };

  const fit = (table) => {
    const tooWide = () =>
      Math.max(table.offsetWidth, table.scrollWidth) > table.parentElement.clientWidth + 1;
    table.classList.remove("tight", "stacked");
    if (!tooWide()) return;
    table.classList.add("tight");
    if (!tooWide()) return;
    label(table);
    table.classList.replace("tight", "stacked");
  };

  const shrink = (formula) => {
    formula.style.fontSize = "";
    const share = formula.clientWidth / formula.querySelector("mjx-math")?.offsetWidth;
    if (share < 1) formula.style.fontSize = `${Math.max(70, Math.floor(98 * share))}%`;
  };

  const fitAll = () => {
    document.querySelectorAll("article div.math").forEach(shrink);
    for (const table of document.querySelectorAll("article table:not(.indextable)")) {
      if (!table.closest(".assign-playground")) fit(table);
    }
  };

  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) fitAll();
    width = innerWidth;
  });
  addEventListener("toggle", fitAll, true);
  addEventListener("refit", fitAll); // bets.js has lifted a veil, or added some text.
  fitAll();
  document.fonts.ready.then(fitAll);
});

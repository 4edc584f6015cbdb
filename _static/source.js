// When a line of a definition's code wraps, its rest starts further in than the line did.
// Otherwise a narrow screen would hide the indentation, which in Python is the meaning.
addEventListener("DOMContentLoaded", () => {
  for (const code of document.querySelectorAll(".cell_output .highlight-python pre")) {
    const indents = code.textContent.split("\n").map((line) => line.search(/\S|$/));
    const lines = code.innerHTML.trimEnd().split("\n");
    code.innerHTML = lines
      .map((line, k) => `<span class="source-line" style="--hang:${indents[k] + 2}ch">${line}\n</span>`)
      .join("");
  }
});

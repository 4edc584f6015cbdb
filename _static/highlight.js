// Mark the words that the reader searched for, on the page that the search led to.
// Sphinx would do this, but takes every page of our theme for the search page and so never does.
// Its way would also cut up formulas, and the style sheets inside the figures.
addEventListener("DOMContentLoaded", () => {
  const TERMS = "sphinx_highlight_terms"; // The search page leaves the words under this name.
  const NOT_PROSE = "script, style, svg, textarea, .math, .assign-figure, .assign-playground";
  const article = document.querySelector("article.bd-article");
  if (!article || DOCUMENTATION_OPTIONS.pagename === "search") return;
  let terms;
  try {
    terms = localStorage.getItem(TERMS);
    localStorage.removeItem(TERMS);
  } catch {
    // Storage is forbidden, so the search page could leave no words.
  }
  if (!terms) return;

  // The search finds "lotteries" when asked for "lottery", so we too compare the words' stems.
  const stemmer = new Stemmer();
  const stem = (word) => stemmer.stemWord(word.toLowerCase());
  const wanted = new Set(terms.split(" ").map(stem));
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) {
    if (!walker.currentNode.parentElement.closest(NOT_PROSE)) texts.push(walker.currentNode);
  }
  for (const text of texts) {
    // From the end, so that cutting a word out leaves the places of the others as they were.
    for (const { 0: word, index } of [...text.data.matchAll(/[\p{L}\p{N}_]+/gu)].reverse()) {
      if (!wanted.has(stem(word))) continue;
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      const mark = Object.assign(document.createElement("span"), { className: "highlighted" });
      mark.dataset.stem = stem(word);
      range.surroundContents(mark);
    }
  }
  dispatchEvent(new Event("highlighted")); // bets.js lifts the veils over them.
});

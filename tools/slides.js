// What the slides add to reveal.js: figures that fill the slide and follow a clicker, and maths in
// the speaker's notes. Text is never shrunk: the build limits its length instead.

const phone = matchMedia("(max-width: 600px) and (orientation: portrait)");

// Gather a figure's words in one box, which each layout puts in its own place.
function gatherWords(figure) {
  const words = Object.assign(document.createElement("div"), { className: "words" });
  words.append(figure.closest("section").querySelector(".setting"));
  words.append(...figure.querySelectorAll(":scope > :not(.assign-panels)"));
  figure.append(words);
  figure.dataset.preventSwipe = "";
  figure.querySelector(".assign-change")?.setAttribute("target", "book");
}

// Give a figure the layout in which its panels can be largest.
function fill(figure) {
  const slide = figure.closest("section"), panels = figure.querySelectorAll(".assign-panel");
  const fits = (layout, scale) => {
    figure.dataset.layout = layout;
    figure.style.setProperty("--scale", scale);
    const room = figure.getBoundingClientRect();
    const inside = (panel) => panel.getBoundingClientRect().left >= room.left - 0.5;
    return slide.scrollHeight <= slide.clientHeight && figure.scrollWidth <= figure.clientWidth && inside(panels[0]);
  };
  let best = { layout: "row", scale: 1 };
  for (const layout of panels.length > 1 ? ["row", "side", "corner"] : ["row", "side"]) {
    // A row is the easiest to compare along, so another layout must be clearly larger.
    let low = best.scale * (layout === "row" || panels.length === 1 ? 1 : 1.09), high = 2.8;
    if (low > high || !fits(layout, low)) continue;
    while (high - low > 0.01) {
      const middle = (low + high) / 2;
      if (fits(layout, middle)) low = middle;
      else high = middle;
    }
    best = { layout, scale: low };
  }
  fits(best.layout, best.scale);
}

// Make a step of the slide for each step of a figure that plays, and keep the two together.
function followClicker(slider) {
  const slide = slider.closest("section");
  slide.insertAdjacentHTML("beforeend", '<span class="fragment"></span>'.repeat(slider.max));
  const step = () => slide.querySelectorAll(".fragment.visible").length;
  const follow = () => {
    if (slide !== Reveal.getCurrentSlide() || slider.valueAsNumber === step()) return;
    slider.value = step();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };
  for (const event of ["ready", "slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(event, follow);
  new MutationObserver(() => {
    if (slide === Reveal.getCurrentSlide() && slider.valueAsNumber !== step()) Reveal.navigateFragment(slider.valueAsNumber - 1);
  }).observe(slider, { attributeFilter: ["aria-valuetext"] });
}

// The speaker's window has no MathJax, so the notes get MathML, which a browser sets by itself.
function setNotes() {
  for (const notes of document.querySelectorAll("aside.notes")) {
    for (const formula of notes.querySelectorAll(".math")) {
      const tex = formula.textContent.trim();
      formula.innerHTML = MathJax.tex2mml(tex.slice(2, -2), { display: tex.startsWith("\\[") });
    }
  }
}

function show() {
  const slide = Reveal.getCurrentSlide(), figure = slide.querySelector("figure");
  document.getElementById("source").href = slide.dataset.source ?? "opening.html";
  if (figure && phone.matches) delete figure.dataset.layout;
  else if (figure) fill(figure);
}

document.querySelectorAll("figure").forEach(gatherWords);
document.querySelectorAll(".assign-player + input").forEach(followClicker);
for (const link of document.querySelectorAll(".send a")) {
  Object.assign(link, { href: link.closest("section").dataset.source, target: "book" });
}

// A control that has the focus keeps its own keys. So it lets go after the mouse has used it, for a
// clicker that sends arrows, and at once for one that sends Page Down.
addEventListener("click", (event) => event.detail && setTimeout(() => document.activeElement.blur()));
addEventListener("keydown", (event) => event.key.startsWith("Page") && event.target.blur?.(), true);

const started = Reveal.initialize({
  disableLayout: true, center: false, hash: true, overview: false, transition: "none",
  scrollActivationWidth: null, controlsTutorial: false, navigationMode: "linear",
  slideNumber: "c/t", plugins: [RevealNotes],
  keyboardCondition: (event) => !(event.key === " " && event.target.matches("button")),
}).then(() => {
  show();
  Reveal.on("slidechanged", show);
  addEventListener("resize", show);
});

window.deckReady = new Promise((resolve) => {
  const pageReady = async () => {
    await MathJax.startup.defaultPageReady();
    await started;
    if (!Reveal.isSpeakerNotes()) setNotes();
    show();
    resolve();
  };
  // A slide that is not on show cannot be measured, so the maths takes its size from the CSS alone.
  window.MathJax = { chtml: { matchFontHeight: false, scale: 1.1 }, startup: { pageReady } };
});

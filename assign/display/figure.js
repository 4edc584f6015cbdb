const connect = ({ name, scope, texts, frames, panels }) => {
  const figure = document.getElementById(name);
  const sliders = figure.querySelectorAll("input");
  const values = figure.querySelectorAll(".assign-value > :first-child");
  const slots = figure.querySelectorAll(".assign-panel");
  const caption = figure.querySelector("[aria-live]");
  figure.addEventListener("input", () => {
    let index = 0;
    sliders.forEach((slider, k) => {
      const stop = slider.valueAsNumber;
      index = index * texts[k].length + stop;
      values[k].textContent = texts[k][stop];
      slider.setAttribute("aria-valuetext", texts[k][stop]);
    });
    const frame = frames[index];
    slots.forEach((slot, k) => {
      const svg = panels[frame.panels[k]] ?? "";
      slot.innerHTML = svg.replaceAll(scope, `${name}-${k}`);
    });
    if (caption) caption.textContent = frame.caption;
  });
};

// Shows one slide at a time. The address remembers which.
const slides = () => [...document.querySelectorAll(".slide")];
const current = () => Math.min(Math.max(parseInt(location.hash.slice(1)) || 1, 1), slides().length);

function show() {
  slides().forEach((slide, k) => slide.classList.toggle("shown", k + 1 === current()));
  const scale = Math.min(innerWidth / 1280, innerHeight / 720);
  document.documentElement.style.setProperty("--scale", scale);
}

function move(step) {
  location.replace("#" + Math.min(Math.max(current() + step, 1), slides().length));
}

window.MathJax = { chtml: { matchFontHeight: false, scale: 1.1 } };
for (const event of ["DOMContentLoaded", "hashchange", "resize"]) addEventListener(event, show);

// Left and right always turn the page, even from a slider. Up and down move the slide's slider.
addEventListener("keydown", (event) => {
  if (event.altKey || event.metaKey || event.ctrlKey) return;
  const steps = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1, Home: -999, End: 999 };
  const slider = document.querySelector(".shown input");
  if (event.key in steps) {
    document.activeElement.blur();
    move(steps[event.key]);
  } else if (slider && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    slider.stepUp(event.key === "ArrowUp" ? 1 : -1);
    slider.dispatchEvent(new Event("input"));
  } else return;
  event.preventDefault();
});
addEventListener("click", (event) => {
  if (!event.target.closest("a, .control")) move(event.clientX < innerWidth / 3 ? -1 : 1);
});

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

// Shrink the type, but not below 16px, until the slide and each formula on it fit.
function fit(box) {
  // A tall picture gets the slide's whole height, with its caption beside it.
  const picture = box.querySelector("figure img");
  picture?.closest("figure").classList.toggle("tall", picture.naturalWidth < 1.8 * picture.naturalHeight);
  const tooWide = (formula) => formula.scrollWidth > formula.clientWidth + 1;
  const overflows = () =>
    box.offsetHeight > box.parentElement.clientHeight ||
    [box, ...box.querySelectorAll("mjx-container[display]")].some(tooWide);
  for (let size = 29; size >= 16 && overflows(); size--) box.style.fontSize = size + "px";
}

window.MathJax = {
  chtml: { matchFontHeight: false, scale: 1.1 },
  startup: {
    pageReady: async () => {
      await MathJax.startup.defaultPageReady();
      await Promise.allSettled([document.fonts.ready, ...[...document.images].map((i) => i.decode())]);
      document.querySelectorAll(".fit").forEach(fit);
    },
  },
};
for (const event of ["DOMContentLoaded", "hashchange", "resize"]) addEventListener(event, show);
addEventListener("keydown", (event) => {
  const steps = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1, Home: -999, End: 999 };
  if (event.key in steps && !event.altKey && !event.metaKey && !(event.target.matches("input") && event.key.startsWith("Arrow"))) {
    move(steps[event.key]);
  }
});
addEventListener("click", (event) => {
  if (!event.target.closest("a, input")) move(event.clientX < innerWidth / 3 ? -1 : 1);
});

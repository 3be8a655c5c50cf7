// A formula that is wider than its paragraph gets a scroll bar. No other may have one.
function findWideFormulae() {
  const formulae = [...document.querySelectorAll("article span.math")];
  const tooWide = formulae.map((formula) => {
    const room = formula.closest("p, dt, li, section").clientWidth;
    return !formula.closest("table") && formula.firstElementChild?.offsetWidth > room - 24;
  });
  formulae.forEach((formula, k) => formula.classList.toggle("too-wide", tooWide[k]));
}

// Whatever scrolls sideways must be reachable from the keyboard.
function markScrollers() {
  const boxes = "div.math, .too-wide, mjx-container[display], pre, .output, table, .pst-scrollable-table-container";
  [...document.querySelectorAll(`article :is(${boxes})`)]
    .filter((box) => box.scrollWidth > box.clientWidth)
    .forEach((box) => (box.tabIndex = 0));
}

addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  // This also runs at once, and when a solution unfolds.
  new ResizeObserver(() =>
    requestAnimationFrame(() => {
      findWideFormulae();
      markScrollers();
    }),
  ).observe(document.querySelector("article") ?? document.body);
});

// The bibliography is marked as a list, but its entries have a role that screen readers have dropped.
addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".citation-list > .citation").forEach((entry) => entry.setAttribute("role", "listitem")),
);

// A formula that is wider than its paragraph gets a scroll bar. No other may have one.
function findWideFormulae() {
  const formulae = [...document.querySelectorAll("article span.math")];
  const tooWide = formulae.map((formula) => {
    const room = formula.closest("p, dt, li, section").clientWidth;
    return !formula.closest("table") && formula.firstElementChild?.offsetWidth > room - 24;
  });
  formulae.forEach((formula, k) => formula.classList.toggle("too-wide", tooWide[k]));
}

// An edge fades while there is more beyond it.
function fadeEdges(box) {
  box.classList.toggle("more-left", box.scrollLeft > 1);
  box.classList.toggle("more-right", box.scrollLeft + box.clientWidth < box.scrollWidth - 1);
}

const cues = new Map();

// Whatever scrolls sideways says so, and can be reached from the keyboard.
function markScrollers() {
  const kinds = "div.math, .too-wide, mjx-container[display], pre, .output, table, .pst-scrollable-table-container";
  const wide = [...document.querySelectorAll(`article :is(${kinds})`)].filter(
    (box) => box.scrollWidth > box.clientWidth + 1 && /auto|scroll/.test(getComputedStyle(box).overflowX),
  );
  for (const [box, cue] of cues) {
    if (wide.includes(box)) continue;
    cue.remove();
    cues.delete(box);
    box.classList.remove("more-left", "more-right");
    box.removeAttribute("tabindex");
  }
  wide.forEach(fadeEdges);
  for (const box of wide.filter((box) => !cues.has(box))) {
    const cue = Object.assign(document.createElement("span"), { className: "scroll-cue", ariaHidden: "true" });
    const whole = box.closest("div.math, .unbroken, div.highlight") ?? box;
    // Above a table or code, whose foot may be off the screen.
    box.closest(".math") ? whole.after(cue) : whole.before(cue);
    cues.set(box, cue);
    box.tabIndex = 0;
    box.onscroll = () => fadeEdges(box);
  }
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

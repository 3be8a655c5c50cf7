// Returns [slide, fault] for all that is wrong with the look of a typeset deck.
() => [...document.querySelectorAll(".slide")].flatMap((slide, k) => {
  const faults = new Set(), main = slide.querySelector("main"), all = (what) => [...slide.querySelectorAll(what)];
  const room = main.getBoundingClientRect(), scale = room.width / main.offsetWidth;
  const boxes = [...main.querySelectorAll(":scope > *, table, mjx-math")].map((e) => e.getBoundingClientRect());
  const tall = main.scrollHeight - main.clientHeight;
  const wide = Math.max(
    (Math.max(...boxes.map((box) => box.right)) - room.right) / scale,
    ...all("pre, h2, footer").map((e) => e.scrollWidth - e.clientWidth),
    ...all("div.math mjx-math").map((e) => e.offsetWidth - e.closest(".clauses").clientWidth),
  );
  if (tall > 0) faults.add(`It overflows: ${Math.ceil(tall)} px too tall. A line is 37 px.`);
  if (wide > 2) faults.add(`It overflows: ${Math.ceil(wide)} px too wide.`);
  if (slide.querySelector("h2")?.offsetHeight > 110) faults.add("The title takes more than two lines.");

  for (const element of all("*:not(mjx-container *)")) {
    const size = parseFloat(getComputedStyle(element).fontSize);
    if (size < 24 && element.textContent.trim()) faults.add(`It has text of ${size} px, under 24.`);
  }
  for (const formula of all(".math")) {
    const error = formula.querySelector('mjx-merror, [style*="color: red"]');
    if (error || !formula.querySelector("mjx-container"))
      faults.add(`TeX error: ${error?.dataset.mjxError ?? formula.textContent}`);
  }
  if (all("h2, p, li").some((e) => e.textContent.includes("$") && !e.querySelector("code")))
    faults.add("TeX error: a $ has no partner.");

  // A figure's lettering is as large as the figure is, so the text must leave it room.
  for (const image of all("img").filter((image) => image.style.display !== "none")) {
    const lettering = (width, height) =>
      image.dataset.lettering * Math.min(width / image.naturalWidth, height / image.naturalHeight);
    const shown = lettering(image.offsetWidth, image.offsetHeight), alone = lettering(1200, 590);
    if (!image.naturalWidth) faults.add("A picture is broken.");
    else if (shown < Math.min(19, 0.82 * alone))
      faults.add(`The figure's lettering is ${shown.toFixed(1)} px. Cut a line, or crop the figure.`);
  }
  return [...faults].map((fault) => [k + 1, fault]);
})

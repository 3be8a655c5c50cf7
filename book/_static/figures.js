// A figure opens over the page at full size, by a click on it or by the button under it.
function openAtFullSize(image) {
  const dialog = Object.assign(document.createElement("dialog"), { className: "full-size", ariaLabel: "The figure at full size" });
  dialog.innerHTML = `<form method="dialog"><span class="scroll-cue"></span><button>Close</button></form>
    <div tabindex="0" role="group" aria-label="The figure" autofocus><img></div>`;
  const [copy, frame] = [dialog.querySelector("img"), dialog.querySelector("div")];
  Object.assign(copy, { src: image.currentSrc, alt: image.alt });
  // At least as wide as a laptop shows it, and at most as wide as it was drawn.
  copy.style.width = `min(max(50rem, 100%), ${image.naturalWidth}px)`;
  dialog.onkeydown = (event) => event.stopPropagation(); // or Sphinx would take the Escape key
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector(".scroll-cue").hidden = frame.scrollWidth <= frame.clientWidth;
}

addEventListener("DOMContentLoaded", () => {
  for (const holder of document.querySelectorAll("article :is(figure, .cell_output):has(img):not(:has(figure))")) {
    const images = [...holder.querySelectorAll("img")];
    const button = Object.assign(document.createElement("button"), { className: "enlarge", textContent: "Open at full size" });
    button.onclick = () => openAtFullSize(images.find((image) => image.offsetWidth)); // a slider hides the rest
    holder.insertBefore(button, holder.querySelector(":scope > figcaption"));
    for (const image of images) {
      image.closest("a.image-reference")?.replaceWith(image);
      image.onclick = () => openAtFullSize(image);
    }
  }
});

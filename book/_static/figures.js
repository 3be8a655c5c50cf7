// A figure opens over the page at full size, by a click on it or by the button under it.
function openAtFullSize(image) {
  const dialog = Object.assign(document.createElement("dialog"), { className: "full-size", ariaLabel: "The figure at full size" });
  dialog.innerHTML = `<form method="dialog"><span class="scroll-cue"></span><button>Close</button></form>
    <div tabindex="0" role="group" aria-label="The figure" autofocus><img></div>`;
  const [copy, frame] = [dialog.querySelector("img"), dialog.querySelector("div")];
  Object.assign(copy, { src: image.currentSrc, alt: image.alt });
  // Figures are drawn at twice their size, so a wide screen may show more than that.
  copy.style.width = `clamp(${image.getAttribute("width") ? parseInt(image.getAttribute("width")) : image.naturalWidth / 2}px, 100%, ${image.naturalWidth}px)`;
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

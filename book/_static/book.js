// The bibliography is marked as a list, but its entries have a role that screen readers have dropped.
addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".citation-list > .citation").forEach((entry) => entry.setAttribute("role", "listitem")),
);

// On a phone the contents are a drawer over the text. It closes once a link in it is followed.
addEventListener("click", (event) => {
  if (event.target.closest(".bd-sidebar-primary a[href], .bd-sidebar-secondary a[href]")) {
    document.querySelectorAll("input.sidebar-toggle").forEach((drawer) => (drawer.checked = false));
  }
});

// A long table's headings follow the reader down it. CSS cannot do that in a box that scrolls sideways.
function holdHeadings() {
  const top = Math.max(0, document.querySelector(".bd-header-article")?.getBoundingClientRect().bottom ?? 0);
  const heads = [...document.querySelectorAll("article table:has(> tbody > tr:nth-child(6)) > thead")];
  const shifts = heads.map((head) => {
    const body = head.nextElementSibling.getBoundingClientRect();
    const room = body.height - head.nextElementSibling.lastElementChild.offsetHeight;
    return Math.max(0, Math.min(top + head.offsetHeight - body.top, room));
  });
  heads.forEach((head, k) => {
    head.classList.toggle("held", shifts[k] > 0);
    head.style.translate = shifts[k] ? `0 ${shifts[k]}px` : "";
  });
}

addEventListener("scroll", holdHeadings, { passive: true });
addEventListener("resize", holdHeadings);

// What every page does by itself.
const byId = id => document.getElementById(id);

// A page that has left its study's folder has no index above it.
const ownFolder = new URL(`../${document.querySelector("nav")?.dataset.folder}/`, "file:///").pathname;
if (!location.pathname.replace(/[^/]*$/, "").endsWith(ownFolder)) byId("to-index")?.remove();

// A table that is wider than the screen says so.
const widths = new ResizeObserver(boxes => requestAnimationFrame(() => {
  for (const {target} of boxes) target.classList.toggle("wider", target.scrollWidth > target.clientWidth + 1);
}));
document.querySelectorAll(".scroll").forEach(box => widths.observe(box));
addEventListener("beforeprint", () => document.querySelectorAll("details.printed").forEach(fold => fold.open = true));

// What every page does by itself.
const byId = id => document.getElementById(id);

// A table that is wider than the screen says so.
const widths = new ResizeObserver(boxes => requestAnimationFrame(() => {
  for (const {target} of boxes) target.classList.toggle("wider", target.scrollWidth > target.clientWidth + 1);
}));
document.querySelectorAll(".scroll").forEach(box => widths.observe(box));
addEventListener("beforeprint", () => document.querySelectorAll("details.printed").forEach(fold => fold.open = true));

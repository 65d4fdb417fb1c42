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

// Where the browser withholds its clipboard, the text is at least left selected.
async function copyMethods() {
  getSelection().selectAllChildren(byId("methods"));
  const isCopied = await navigator.clipboard?.writeText(byId("methods").textContent).then(() => true, () => false) || document.execCommand("copy");
  byId("copied").textContent = isCopied ? "Copied." : "The browser would not copy it, but it is selected for you.";
}
Object.assign(byId("copy-methods"), {hidden: false, onclick: copyMethods});

// What the reader chose stands in the page's address, so that a reload, Back and a shared link keep it.
// Choices go by name and date, and so stay right in a report that has been made anew.
const inAddress = () => new URLSearchParams(location.hash.slice(1));

// Back passes over a small step, such as that of an arrow key.
function remember(choice, isSmallStep = false) {
  const chosen = inAddress();
  for (const [name, value] of Object.entries(choice)) chosen.set(name, value);
  if (`${chosen}` === `${inAddress()}`) return;
  try {
    history[isSmallStep ? "replaceState" : "pushState"](null, "", `#${chosen}`);
  } catch {
    // A page that is shown inside another may have no address of its own.
  }
}

// Calls `restore` with the address' choices, when the page has loaded and whenever they change from outside.
function follow(restore) {
  for (const kind of ["DOMContentLoaded", "hashchange"]) addEventListener(kind, () => restore(inAddress()));
}

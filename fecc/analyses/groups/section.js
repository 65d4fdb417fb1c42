// The groups: a map, a list and the matrix's outlines, which all follow the cut.
const grouping = dataOf("groups"), slider = byId("cut");
const groupCanvas = byId("group-canvas"), groupMap = groupCanvas && new Atlas(groupCanvas), groupPen = groupMap?.pen;
const ALONE = "#dcdcdc", FIRST_LISTED = 8;
const atCut = () => grouping.cuts[slider.value];
const colourOf = number => number ? grouping.colours[atCut().colour[number - 1]] : ALONE;
const inkOf = number => atCut().steady[number - 1] && atCut().colour[number - 1] < 3 ? "#fff" : "#000";
const isUnsteady = number => number > 0 && !atCut().steady[number - 1];
const doubtOf = number => atCut().untested.includes(number - 1) ? ", not tested in the halves" : isUnsteady(number) ? ", not steady" : "";

function badge(number) {
  const style = `--colour:${colourOf(number)};color:${inkOf(number)}`;
  return element("span", {class: atCut().steady[number - 1] ? "badge" : "badge unsteady", style}, String(number));
}

function drawDisc(x, y, radius, fill, edge, edgeWidth) {
  groupPen.beginPath();
  groupPen.arc(x, y, radius, 0, 7);
  Object.assign(groupPen, {fillStyle: fill, strokeStyle: edge, lineWidth: edgeWidth}).fill();
  groupPen.stroke();
}

function writeNumber(number, x, y, ink) {
  Object.assign(groupPen, {font: "600 10px system-ui, sans-serif", textAlign: "center", fillStyle: ink}).fillText(number, x, y + 3.5, 10);
}

// A side is a border unless a cell of the same group shares it.
function drawBorders() {
  const sides = new Map(), [width, height] = groupMap.cellSize();
  for (const place of everyPlace) {
    const [x, y] = groupMap.spot(place), number = atCut().member_of[place];
    const column = Math.round((places.lon[place] - places.lon[0]) / places.cell[0]), row = Math.round((places.lat[0] - places.lat[place]) / places.cell[1]);
    for (const [right, below] of number ? Object.values(ARROWS) : []) {
      const key = [2 * column + right, 2 * row + below, number].join();
      const [midX, midY, alongX, alongY] = [x + right * width / 2, y + below * height / 2, below * width / 2, right * height / 2];
      if (!sides.delete(key)) sides.set(key, [midX - alongX, midY - alongY, midX + alongX, midY + alongY]);
    }
  }
  groupPen.beginPath();
  for (const [fromX, fromY, toX, toY] of sides.values()) {
    groupPen.moveTo(fromX, fromY);
    groupPen.lineTo(toX, toY);
  }
  Object.assign(groupPen, {strokeStyle: "#fff", lineWidth: 1.2}).stroke();
}

function drawGroupCells() {
  const hatch = hatchPattern(groupPen);
  for (const place of everyPlace) {
    const number = atCut().member_of[place];
    groupMap.paint(place, colourOf(number), ...isUnsteady(number) ? [hatch] : []);
  }
  drawBorders();
}

function drawGroupDots() {
  const radius = groupMap.dotRadius();
  for (const place of everyPlace) {
    const number = atCut().member_of[place];
    if (!number) drawDisc(...groupMap.spot(place), (groupMap.isSpread ? 0.8 : 0.6) * radius, ALONE, "#555", 0.6);
    else if (isUnsteady(number)) drawDisc(...groupMap.spot(place), 0.9 * radius, "#fff", colourOf(number), 0.3 * radius);
    else drawDisc(...groupMap.spot(place), radius, colourOf(number), "#333", 0.6);
    if (number && groupMap.isSpread) writeNumber(number, ...groupMap.spot(place), inkOf(number));
  }
}

function drawGroupMap() {
  groupMap.startForNames();
  if (places.cell) drawGroupCells();
  groupMap.drawOutlines();
  if (!places.cell) drawGroupDots();
  groupMap.writeNames();
  if (!groupMap.isSpread) {
    for (const [index, centre] of [...atCut().centre.entries()].reverse()) {
      drawDisc(...groupMap.spot(centre), 7.5, "#fff", "#333", 0.6);
      writeNumber(index + 1, ...groupMap.spot(centre), "#000");
    }
  }
}

function readGroup(place) {
  const number = atCut().member_of[place];
  const words = number ? `group ${number}, of strength ${fixed(atCut().strength[number - 1])}${doubtOf(number)}` : "in no group";
  byId("group-reading").textContent = place === null ? "" : `${data.names[place]}: ${words}`;
}

function listGroups() {
  const {who, strength, alone} = atCut(), unlisted = strength.length - who.length;
  const items = who.map((words, index) => element("li", {}, badge(index + 1),
    element("span", {}, words, " ", element("small", {}, `strength ${fixed(strength[index])}${doubtOf(index + 1)}`))));
  const further = element("details", {class: "printed"}, element("summary", {}, `${(strength.length - FIRST_LISTED).toLocaleString("en")} smaller groups`),
    element("ol", {}, ...items.slice(FIRST_LISTED)), unlisted ? `${unlisted.toLocaleString("en")} more are not listed here.` : "");
  further.open = Boolean(byId("group-list").querySelector("details[open]"));  // printing may resize the page, which lists anew
  const isLong = items.length > FIRST_LISTED + 1;
  byId("group-list").replaceChildren(element("ol", {}, ...isLong ? items.slice(0, FIRST_LISTED) : items), isLong ? further : "",
    element("p", {}, items.length ? alone : "There is no group at this strength."));
}

function outlineGroups() {
  for (const table of document.querySelectorAll("table.matrix")) {
    const numbers = [...table.tBodies[0].rows].map(row => atCut().member_of[row.dataset.series]);
    for (const [row, number] of numbers.entries()) {
      for (const [column, cell] of [...table.tBodies[0].rows[row].cells].slice(1).entries()) {
        const line = isUnsteady(number) ? "2px dashed #000" : "2px solid #000", isInside = number && numbers[column] === number;
        const beyond = {Top: row - 1, Bottom: row + 1, Left: column - 1, Right: column + 1};
        for (const [side, other] of Object.entries(beyond)) cell.style[`border${side}`] = isInside && numbers[other] !== number ? line : "";
      }
    }
  }
}

function showCut() {
  byId("cut-value").textContent = atCut().cut;
  slider.setAttribute("aria-valuetext", atCut().cut);
  byId("cut-moved").hidden = +slider.value === grouping.own;
  if (groupCanvas) drawGroupMap();
  listGroups();
  outlineGroups();
}

byId("groups").hidden = false;
slider.addEventListener("input", showCut);
for (const kind of ["pointermove", "click"]) groupCanvas?.addEventListener(kind, event => readGroup(groupMap.placeUnder(event)));
slider.addEventListener("change", () => remember({cut: atCut().cut}));
addEventListener("resize", showCut);
follow(chosen => {
  const place = grouping.cuts.findIndex(({cut}) => `${cut}` === chosen.get("cut"));
  slider.value = place < 0 ? grouping.own : place;
  showCut();
});

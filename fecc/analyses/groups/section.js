// The groups: a map, a list and the matrix's outlines, which all follow the cut; and each group's worst day.
const grouping = dataOf("groups"), slider = byId("cut");
const groupCanvas = byId("group-canvas"), groupPen = groupCanvas?.getContext("2d");
const ALONE = "#dcdcdc", MOST_LABELLED = 64, MOST_NAMED = 24, FIRST_LISTED = 8;
const atCut = () => grouping.cuts[slider.value];
const colourOf = (number, at = atCut()) => number ? grouping.colours[at.colour[number - 1]] : ALONE;
const inkOf = (number, at = atCut()) => at.steady[number - 1] && at.colour[number - 1] < 3 ? "#fff" : "#000";
const isUnsteady = number => number > 0 && !atCut().steady[number - 1];
const doubtOf = number => atCut().untested.includes(number - 1) ? ", not tested in the halves" : isUnsteady(number) ? ", not steady" : "";

function badge(number, at = atCut()) {
  const style = `--colour:${colourOf(number, at)};color:${inkOf(number, at)}`;
  return element("span", {class: at.steady[number - 1] ? "badge" : "badge unsteady", style}, String(number));
}

function drawDisc(x, y, radius, fill, edge, edgeWidth) {
  groupPen.beginPath();
  groupPen.arc(x, y, radius, 0, 7);
  Object.assign(groupPen, {fillStyle: fill, strokeStyle: edge, lineWidth: edgeWidth}).fill();
  groupPen.stroke();
}

function writeNumber(number, x, y, ink) {
  Object.assign(groupPen, {font: "600 10px system-ui, sans-serif", textAlign: "center", fillStyle: ink}).fillText(number, x, y + 3.5);
}

// A side is a border unless a cell of the same group shares it.
function drawBorders() {
  const sides = new Map(), [width, height] = cellSize();
  for (const place of everyPlace) {
    const [x, y] = spot(place), number = atCut().member_of[place];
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
    tracePlace(groupPen, place, 0.6);
    Object.assign(groupPen, {fillStyle: colourOf(atCut().member_of[place])}).fill();
    if (isUnsteady(atCut().member_of[place])) Object.assign(groupPen, {fillStyle: hatch}).fill();
  }
  drawBorders();
}

function drawGroupDots() {
  const isFew = everyPlace.length <= MOST_LABELLED, radius = isFew ? 7.5 : dotRadius();
  for (const place of everyPlace) {
    const number = atCut().member_of[place];
    if (!number) drawDisc(...spot(place), 0.6 * radius, ALONE, "#555", 0.6);
    else if (isUnsteady(number)) drawDisc(...spot(place), 0.9 * radius, "#fff", colourOf(number), radius / 3);
    else drawDisc(...spot(place), radius, colourOf(number), "#333", 0.6);
    if (number && isFew) writeNumber(number, ...spot(place), inkOf(number));
  }
}

// Each name takes the first free spot beside its place. One that finds none is left out.
function writeNames() {
  const taken = everyPlace.map(spot).map(([x, y]) => [x - 7, y - 7, x + 7, y + 7]), edge = across(places.view.lon[1]);
  const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  Object.assign(groupPen, {font: "11px system-ui, sans-serif", textAlign: "left", fillStyle: "#1c1c1c", strokeStyle: "#fff", lineWidth: 3});
  for (const place of everyPlace) {
    const name = data.names[place].slice(0, 24), [x, y] = spot(place), {width} = groupPen.measureText(name);
    const corners = [[9, -6], [-9 - width, -6], [-width / 2, -20], [-width / 2, 8], [5, -19], [5, 7], [-5 - width, -19], [-5 - width, 7]];
    const box = corners.map(([left, top]) => [x + left, y + top, x + left + width, y + top + 12])
      .find(box => box[0] > MARGIN.left && box[2] < edge && !taken.some(other => overlaps(box, other)));
    if (!box) continue;
    taken.push(box);
    groupPen.strokeText(name, box[0], box[3] - 2);
    groupPen.fillText(name, box[0], box[3] - 2);
  }
}

function drawGroupMap() {
  startMap(groupPen);
  if (places.cell) drawGroupCells();
  drawOutlines(groupPen, places.cell ? "#1c1c1c" : "#999");
  if (!places.cell) drawGroupDots();
  if (!places.cell && everyPlace.length <= MOST_NAMED) writeNames();
  if (places.cell || everyPlace.length > MOST_LABELLED) {
    for (const [index, centre] of [...atCut().centre.entries()].reverse()) {
      drawDisc(...spot(centre), 7.5, "#fff", "#333", 0.6);
      writeNumber(index + 1, ...spot(centre), "#000");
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
  const further = element("details", {}, element("summary", {}, `${(strength.length - FIRST_LISTED).toLocaleString("en")} smaller groups`),
    element("ol", {}, ...items.slice(FIRST_LISTED)), unlisted ? `${unlisted.toLocaleString("en")} more are not listed here.` : "");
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

// Series in different units cannot share an axis. Among many curves, no single one is named.
function worstDayCharts({number, days, curves}) {
  const unitOf = ([series]) => data.units[series] ?? "1", inks = grouping.colours.slice(0, 6), isFew = curves.length <= 2 * inks.length;
  return [...new Set(curves.map(unitOf))].map(unit => {
    const marks = curves.filter(curve => unitOf(curve) === unit).map(([series, y], place) =>
      isFew ? {x: grouping.t, y, colour: inks[place % inks.length], dashed: place >= inks.length, name: data.names[series]} : {x: grouping.t, y, colour: "#0072B270"});
    const values = marks.flatMap(mark => mark.y), [low, high] = [Math.min(...values), Math.max(...values)];
    const up = linearAxis(grouping.label + (unit === "1" ? "" : ` (${unit})`), low - (high - low) / 20, high + (high - low) / 20);
    return chart(isFew ? days[0][0] : `${days[0][0]}, ${marks.length} members`, timeAxis(grouping.t), up, marks);
  });
}

for (const group of grouping.worst) {
  byId(`worst-${group.number}`).querySelector("h3").prepend(badge(group.number, grouping.cuts[grouping.own]));
  byId(`worst-${group.number}`).append(...worstDayCharts(group));
}
byId("groups").hidden = false;
slider.addEventListener("input", showCut);
for (const kind of ["pointermove", "click"]) groupCanvas?.addEventListener(kind, event => readGroup(placeUnder(event)));
addEventListener("resize", showCut);
showCut();

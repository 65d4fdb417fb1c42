// The map of rho_stable with one reference. The pointer or the arrow keys read a place. A click or Enter picks it,
// and buttons then lead to its evidence, or make it the reference.
const {first, rows} = JSON.parse(byId("map-rows").textContent), offered = Object.keys(rows).map(Number);
const canvas = byId("map-canvas"), atlas = new Atlas(canvas), {pen, spot} = atlas;
const map = {reference: first, cursor: null, picked: null, values: [], picture: null}, MUTED = "#cfcfcf";
const NO_LINK = 1, UNTOLD = 2, EMPTY = 3, NOT_FIRM = 4, verdictAt = place => Math.round(100 * map.values[4][place]);

function drawPlaces() {
  const hatch = hatchPattern(pen);
  for (const place of everyPlace) {
    const verdict = verdictAt(place), colour = data.palette[Math.round(100 * map.values[0][place]) + 100];
    const fill = verdict === EMPTY ? "#fff" : [NO_LINK, NOT_FIRM].includes(verdict) ? MUTED : colour;
    atlas.paint(place, fill, ...verdict === UNTOLD ? [hatch] : []);
    if (verdict === NOT_FIRM) {
      pen.beginPath();
      pen.arc(...spot(place), places.cell ? 0.32 * atlas.cellSize()[0] : atlas.dotRadius() / 2, 0, 7);
      Object.assign(pen, {fillStyle: colour}).fill();
    }
  }
}

function drawStar() {
  const [x, y] = spot(map.reference);
  pen.beginPath();
  for (let i = 0; i < 10; i++) pen.lineTo(x + (i % 2 ? 4 : 10) * Math.sin(i * Math.PI / 5), y - (i % 2 ? 4 : 10) * Math.cos(i * Math.PI / 5));
  pen.closePath();
  Object.assign(pen, {fillStyle: "#fff", strokeStyle: "#000", lineWidth: 1}).fill();
  pen.stroke();
}

function drawMap() {
  atlas.start();
  drawPlaces();
  atlas.drawOutlines("#1c1c1c");
  drawStar();
  map.picture = pen.getImageData(0, 0, canvas.width, canvas.height);
}

function read(place) {
  map.cursor = place;
  pen.putImageData(map.picture, 0, 0);
  byId("map-reading").textContent = "";
  if (place === null) return;
  atlas.trace(place, 3);
  strokeWithHalo(pen, 1.5);
  const [value, lower, upper] = map.values.map(row => fixed(row[place]));
  const words = `${value} (95% interval ${lower} to ${upper})${verdictText(verdictAt(place), map.values[3][place])}`;
  byId("map-reading").textContent = `${data.names[place]}: ${place === map.reference ? "the reference" : verdictAt(place) === EMPTY ? data.verdicts[EMPTY] : words}`;
}

const nearestOf = (among, place) => among.includes(place) ? place : atlas.nearest(among, spot(place));

// A large study has evidence for only some pairs, and the nearest of those stands in.
function pick(place) {
  map.picked = place === map.reference ? null : place;
  read(place);
  byId("map-choice").hidden = map.picked === null;
  if (map.picked === null) return;
  const partner = nearestOf(partnersOf(map.reference), place), next = nearestOf(offered, place), {names} = data;
  Object.assign(byId("map-evidence"), {hidden: partner === null, value: partner, textContent: `See the evidence for ${names[partner]}`});
  Object.assign(byId("map-refer"), {hidden: next === map.reference, value: next, textContent: `Make ${names[next]} the reference`});
  const lacking = `The page has no curves for ${names[place]} with ${names[map.reference]}.`;
  const instead = map.reference === first ? "The button leads to the nearest place that has them."
    : `With the key reference set to ${names[map.reference]}, a run gives them for places all over the map.`;
  byId("map-remark").textContent = partner === place ? "" : `${lacking} ${instead}`;
}

function showMap(reference) {
  map.reference = reference;
  map.values = rows[reference].map(text => unpack(text));
  byId("map-title").textContent = `rho_stable with ${data.names[reference]} (star)`;
  drawMap();
  pick(map.picked);
}

function step([rowsDown, columns]) {
  const [fromX, fromY] = spot(map.cursor ?? map.reference);
  return atlas.cheapest(everyPlace, (x, y) => {
    const along = (x - fromX) * columns + (y - fromY) * rowsDown, aside = Math.abs((x - fromX) * rowsDown - (y - fromY) * columns);
    return along > 1e-6 ? along + 4 * aside : Infinity;
  });
}

canvas.addEventListener("pointermove", event => read(atlas.placeUnder(event) ?? map.picked));
canvas.addEventListener("pointerleave", () => read(map.picked));
canvas.addEventListener("click", event => pick(atlas.placeUnder(event)));
canvas.addEventListener("keydown", event => {
  if (event.key in ARROWS) read(step(ARROWS[event.key]) ?? map.cursor);
  else if (["Enter", " "].includes(event.key)) pick(map.cursor);
  else return;
  event.preventDefault();
});
byId("map-evidence").addEventListener("click", event => { choosePair({a: map.reference, b: +event.target.value}); reveal(byId("pair")); });
byId("map-refer").addEventListener("click", event => {
  map.picked = +event.target.value;
  showMap(map.picked);
  remember({reference: data.names[map.reference]});
  canvas.focus({preventScroll: true});
});
addEventListener("resize", () => showMap(map.reference));
byId("map").hidden = false;
if (offered.length > 1 && offered.length < everyPlace.length) {
  byId("map-sample").append(`To keep the page small, only an even sample of ${thousands(offered.length)} of the ${thousands(everyPlace.length)} places can become the reference.`);
}
follow(chosen => showMap(offered.find(place => data.names[place] === chosen.get("reference")) ?? first));

// The map of rho_stable with one reference. The pointer or the arrow keys read a place; a click or Enter chooses it.
const {first, rows} = JSON.parse(byId("map-rows").textContent), offered = Object.keys(rows).map(Number);
const canvas = byId("map-canvas"), atlas = new Atlas(canvas), {pen, spot} = atlas;
const map = {reference: first, cursor: null, values: [], picture: null}, MUTED = "#cfcfcf";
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

function choose(place) {
  map.reference = place in rows ? place : atlas.nearest(offered, spot(place));
  map.values = rows[map.reference].map(text => unpack(text));
  byId("map-title").textContent = `rho_stable with ${data.names[map.reference]} (star)`;
  drawMap();
  read(map.cursor);
}

function step([rowsDown, columns]) {
  const [fromX, fromY] = spot(map.cursor ?? map.reference);
  return atlas.cheapest(everyPlace, (x, y) => {
    const along = (x - fromX) * columns + (y - fromY) * rowsDown, aside = Math.abs((x - fromX) * rowsDown - (y - fromY) * columns);
    return along > 1e-6 ? along + 4 * aside : Infinity;
  });
}

canvas.addEventListener("pointermove", event => read(atlas.placeUnder(event)));
canvas.addEventListener("click", event => { read(atlas.placeUnder(event)); if (map.cursor !== null) choose(map.cursor); });
canvas.addEventListener("keydown", event => {
  if (event.key in ARROWS) read(step(ARROWS[event.key]) ?? map.cursor);
  else if (["Enter", " "].includes(event.key)) choose(map.cursor ?? map.reference);
  else return;
  event.preventDefault();
});
addEventListener("resize", () => choose(map.reference));
byId("map").hidden = false;
byId("map-choosing").hidden = offered.length === 1;
if (offered.length > 1 && offered.length < everyPlace.length) {
  const [some, all] = [offered, everyPlace].map(list => list.length.toLocaleString("en"));
  byId("map-choosing").append(` To keep the page small, an even sample of ${some} of the ${all} can be chosen, and the nearest is taken.`);
}
choose(first);

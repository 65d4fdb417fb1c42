// The map of rho_stable with one reference. The pointer or the arrow keys read a place; a click or Enter chooses it.
const places = JSON.parse(byId("map-frame").textContent), {first, rows} = JSON.parse(byId("map-rows").textContent);
const canvas = byId("map-canvas"), pen = canvas.getContext("2d", {willReadFrequently: true});
const everyPlace = [...places.lat.keys()], offered = Object.keys(rows).map(Number);
const MARGIN = {left: 46, bottom: 20}, MUTED = "#cfcfcf";
const map = {reference: first, cursor: null, values: [], scale: 1, picture: null};
const across = lon => MARGIN.left + (lon - places.view.lon[0]) * places.view.squeeze * map.scale;
const down = lat => (places.view.lat[1] - lat) * map.scale;
const spot = place => [across(places.lon[place]), down(places.lat[place])];
const NO_LINK = 1, UNTOLD = 2, EMPTY = 3, NOT_FIRM = 4, verdictAt = place => Math.round(100 * map.values[4][place]);
const dotRadius = () => Math.max(2, Math.min(7, 0.3 * canvas.clientWidth / Math.sqrt(everyPlace.length)));

function cheapest(among, cost) {
  let best = null, least = Infinity;
  for (const place of among) {
    const price = cost(...spot(place));
    if (price < least) [best, least] = [place, price];
  }
  return best;
}

const nearest = (among, [x, y]) => cheapest(among, (placeX, placeY) => Math.hypot(placeX - x, placeY - y));

function tracePlace(place, grown = 0) {
  const [x, y] = spot(place);
  pen.beginPath();
  if (places.cell) {
    const width = places.cell[0] * places.view.squeeze * map.scale + grown, height = places.cell[1] * map.scale + grown;
    pen.rect(x - width / 2, y - height / 2, width, height);
  } else {
    pen.arc(x, y, dotRadius() + grown / 2, 0, 7);
  }
}

function strokeWithHalo(width) {
  for (const [colour, thickness] of [["#ffffffb0", width + 1.6], ["#1c1c1c", width]]) {
    Object.assign(pen, {strokeStyle: colour, lineWidth: thickness, lineJoin: "round"}).stroke();
  }
}

function drawFrame() {
  const {lon, lat} = places.view, [right, bottom] = [across(lon[1]), down(lat[0])];
  const degrees = (value, sides) => `${+Math.abs(value).toFixed(2)}°${sides[+(value < 0)]}`;
  Object.assign(pen, {font: "11px system-ui, sans-serif", fillStyle: "#555", strokeStyle: "#bbb", lineWidth: 1});
  pen.strokeRect(MARGIN.left, 0.5, right - MARGIN.left - 0.5, bottom);
  pen.textAlign = "center";
  for (const [value] of linearAxis("", ...lon).ticks.filter(([value]) => across(value) < right - 20)) {
    pen.fillText(degrees((value + 900) % 360 - 180, "EW"), across(value), bottom + 14);
  }
  pen.textAlign = "right";
  for (const [value] of linearAxis("", ...lat).ticks.filter(([value]) => down(value) > 6)) {
    pen.fillText(degrees(value, "NS"), MARGIN.left - 4, down(value) + 4);
  }
  pen.beginPath();
  pen.rect(MARGIN.left, 0, right - MARGIN.left, bottom);
  pen.clip();
}

// Dark and light stripes side by side show on any colour.
function hatchPattern() {
  const tile = Object.assign(document.createElement("canvas"), {width: 12, height: 12}), stripes = tile.getContext("2d");
  for (const [colour, left] of [["#000000a0", 0], ["#ffffffb0", 2]]) Object.assign(stripes, {fillStyle: colour}).fillRect(left, 0, 2, 12);
  const pattern = pen.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().rotate(45).scale(0.5));
  return pattern;
}

function drawPlaces() {
  const hatch = hatchPattern();
  for (const place of everyPlace) {
    tracePlace(place, 0.6);  // cells overlap a little, so that no seam shows
    const verdict = verdictAt(place), colour = data.palette[Math.round(100 * map.values[0][place]) + 100];
    pen.fillStyle = verdict === EMPTY ? "#fff" : [NO_LINK, NOT_FIRM].includes(verdict) ? MUTED : colour;
    pen.fill();
    if (verdict === UNTOLD) Object.assign(pen, {fillStyle: hatch}).fill();
    if (!places.cell) Object.assign(pen, {strokeStyle: "#777", lineWidth: 0.4}).stroke();
    if (verdict === NOT_FIRM) {
      pen.beginPath();
      pen.arc(...spot(place), places.cell ? 0.32 * places.cell[0] * places.view.squeeze * map.scale : dotRadius() / 2, 0, 7);
      Object.assign(pen, {fillStyle: colour}).fill();
    }
  }
  pen.beginPath();
  for (const line of places.outlines) {
    for (let i = 0; i < line.length; i += 2) pen[i ? "lineTo" : "moveTo"](across(line[i]), down(line[i + 1]));
  }
  strokeWithHalo(0.7);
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
  const {lon, lat, squeeze} = places.view, wide = (lon[1] - lon[0]) * squeeze, high = lat[1] - lat[0];
  const sharpness = Math.max(2, devicePixelRatio);
  map.scale = Math.min((byId("map").clientWidth - MARGIN.left) / wide, Math.max(300, Math.min(520, 0.6 * innerHeight)) / high);
  canvas.style.width = `${across(lon[1])}px`;
  Object.assign(canvas, {width: sharpness * across(lon[1]), height: sharpness * (down(lat[0]) + MARGIN.bottom)});
  pen.scale(sharpness, sharpness);
  drawFrame();
  drawPlaces();
  drawStar();
  map.picture = pen.getImageData(0, 0, canvas.width, canvas.height);
}

function read(place) {
  map.cursor = place;
  pen.putImageData(map.picture, 0, 0);
  byId("map-reading").textContent = "";
  if (place === null) return;
  tracePlace(place, 3);
  strokeWithHalo(1.5);
  const [value, lower, upper] = map.values.map(row => fixed(row[place]));
  const words = `${value} (95% interval ${lower} to ${upper})${verdictText(verdictAt(place), map.values[3][place])}`;
  byId("map-reading").textContent = `${data.names[place]}: ${place === map.reference ? "the reference" : verdictAt(place) === EMPTY ? data.verdicts[EMPTY] : words}`;
}

function choose(place) {
  map.reference = place in rows ? place : nearest(offered, spot(place));
  map.values = rows[map.reference].map(text => unpack(text));
  byId("map-title").textContent = `rho_stable with ${data.names[map.reference]} (star)`;
  drawMap();
  read(map.cursor);
}

// Off the data, as over the sea, there is no place to read.
function placeUnder(event) {
  const point = [event.offsetX, event.offsetY], place = nearest(everyPlace, point), [x, y] = spot(place);
  return Math.hypot(x - point[0], y - point[1]) <= (places.cell ? Math.max(0.71 * Math.max(...places.cell) * map.scale, 2) : 14) ? place : null;
}

function step([rowsDown, columns]) {
  const [fromX, fromY] = spot(map.cursor ?? map.reference);
  return cheapest(everyPlace, (x, y) => {
    const along = (x - fromX) * columns + (y - fromY) * rowsDown, aside = Math.abs((x - fromX) * rowsDown - (y - fromY) * columns);
    return along > 1e-6 ? along + 4 * aside : Infinity;
  });
}

canvas.addEventListener("pointermove", event => read(placeUnder(event)));
canvas.addEventListener("click", event => { read(placeUnder(event)); if (map.cursor !== null) choose(map.cursor); });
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

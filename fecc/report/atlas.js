// What the page's maps share: where each place lies on a canvas, the frame, and the coasts and borders.
const places = JSON.parse(byId("map-frame").textContent), everyPlace = [...places.lat.keys()];
const MARGIN = {left: 46, bottom: 20}, zoom = {scale: 1};
const across = lon => MARGIN.left + (lon - places.view.lon[0]) * places.view.squeeze * zoom.scale;
const down = lat => (places.view.lat[1] - lat) * zoom.scale;
const spot = place => [across(places.lon[place]), down(places.lat[place])];
const cellSize = () => [places.cell[0] * places.view.squeeze * zoom.scale, places.cell[1] * zoom.scale];
const dotRadius = () => Math.max(2, Math.min(7, 0.3 * across(places.view.lon[1]) / Math.sqrt(everyPlace.length)));

function cheapest(among, cost) {
  let best = null, least = Infinity;
  for (const place of among) {
    const price = cost(...spot(place));
    if (price < least) [best, least] = [place, price];
  }
  return best;
}

const nearest = (among, [x, y]) => cheapest(among, (placeX, placeY) => Math.hypot(placeX - x, placeY - y));

function tracePlace(pen, place, grown = 0) {
  const [x, y] = spot(place);
  pen.beginPath();
  if (places.cell) {
    const [width, height] = cellSize().map(side => side + grown);
    pen.rect(x - width / 2, y - height / 2, width, height);
  } else {
    pen.arc(x, y, dotRadius() + grown / 2, 0, 7);
  }
}

function strokeWithHalo(pen, width, ink = "#1c1c1c") {
  for (const [colour, thickness] of [["#ffffffb0", width + 1.6], [ink, width]]) {
    Object.assign(pen, {strokeStyle: colour, lineWidth: thickness, lineJoin: "round"}).stroke();
  }
}

function drawFrame(pen) {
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
function hatchPattern(pen) {
  const tile = Object.assign(document.createElement("canvas"), {width: 12, height: 12}), stripes = tile.getContext("2d");
  for (const [colour, left] of [["#000000a0", 0], ["#ffffffb0", 2]]) Object.assign(stripes, {fillStyle: colour}).fillRect(left, 0, 2, 12);
  const pattern = pen.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().rotate(45).scale(0.5));
  return pattern;
}

function drawOutlines(pen, ink) {
  pen.beginPath();
  for (const line of places.outlines) {
    for (let i = 0; i < line.length; i += 2) pen[i ? "lineTo" : "moveTo"](across(line[i]), down(line[i + 1]));
  }
  strokeWithHalo(pen, 0.7, ink);
}

// Clears a canvas, fits it to the page, and draws its frame.
function startMap(pen) {
  const {lon, lat, squeeze} = places.view, wide = (lon[1] - lon[0]) * squeeze, high = lat[1] - lat[0];
  const sharpness = Math.max(2, devicePixelRatio), tallest = Math.max(300, Math.min(520, 0.55 * innerHeight));
  zoom.scale = Math.min((byId("answer").clientWidth - MARGIN.left) / wide, tallest / high);
  pen.canvas.style.width = `${across(lon[1])}px`;
  Object.assign(pen.canvas, {width: sharpness * across(lon[1]), height: sharpness * (down(lat[0]) + MARGIN.bottom)});
  pen.scale(sharpness, sharpness);
  drawFrame(pen);
}

// Off the data, as over the sea, there is no place to read.
function placeUnder(event) {
  const point = [event.offsetX, event.offsetY], place = nearest(everyPlace, point), [x, y] = spot(place);
  return Math.hypot(x - point[0], y - point[1]) <= (places.cell ? Math.max(0.71 * Math.max(...places.cell) * zoom.scale, 2) : 14) ? place : null;
}

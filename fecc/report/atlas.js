// What the page's maps share: where each place lies on a canvas, the frame, and the coasts and borders.
const places = JSON.parse(byId("map-frame").textContent), everyPlace = [...places.lat.keys()];
const MARGIN = {left: 46, bottom: 20}, MOST_NAMED = 24;

function strokeWithHalo(pen, width, ink = "#1c1c1c") {
  for (const [colour, thickness] of [["#ffffffb0", width + 1.6], [ink, width]]) {
    Object.assign(pen, {strokeStyle: colour, lineWidth: thickness, lineJoin: "round"}).stroke();
  }
}

// Dark and light stripes side by side show on any colour.
function hatchPattern(pen) {
  const tile = Object.assign(document.createElement("canvas"), {width: 12, height: 12}), stripes = tile.getContext("2d");
  for (const [colour, left] of [["#000000a0", 0], ["#ffffffb0", 2]]) Object.assign(stripes, {fillStyle: colour}).fillRect(left, 0, 2, 12);
  const pattern = pen.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().rotate(45).scale(0.5));
  return pattern;
}

class Atlas {
  constructor(canvas) {
    this.pen = canvas.getContext("2d", {willReadFrequently: true});
  }

  across = lon => MARGIN.left + (lon - places.view.lon[0]) * places.view.squeeze * this.scale;
  down = lat => (places.view.lat[1] - lat) * this.scale;
  spot = place => [this.across(places.lon[place]), this.down(places.lat[place])];
  cellSize = () => [places.cell[0] * places.view.squeeze * this.scale, places.cell[1] * this.scale];
  dotRadius = () => Math.max(2, Math.min(7, 0.3 * this.across(places.view.lon[1]) / Math.sqrt(everyPlace.length)));
  nearest = (among, [x, y]) => this.cheapest(among, (placeX, placeY) => Math.hypot(placeX - x, placeY - y));

  cheapest(among, cost) {
    let best = null, least = Infinity;
    for (const place of among) {
      const price = cost(...this.spot(place));
      if (price < least) [best, least] = [place, price];
    }
    return best;
  }

  // Off the data, as over the sea, there is no place to read.
  placeUnder(event) {
    const point = [event.offsetX, event.offsetY], place = this.nearest(everyPlace, point), [x, y] = this.spot(place);
    return Math.hypot(x - point[0], y - point[1]) <= (places.cell ? Math.max(0.71 * Math.max(...this.cellSize()), 2) : 14) ? place : null;
  }

  // Clears the canvas, fits it into so many pixels, and draws its frame.
  start(widest = byId("answer").clientWidth, tallest = Math.max(300, Math.min(520, 0.55 * innerHeight))) {
    const {pen} = this, {lon, lat, squeeze} = places.view, sharpness = Math.max(2, devicePixelRatio);
    this.scale = Math.min((widest - MARGIN.left) / ((lon[1] - lon[0]) * squeeze), tallest / (lat[1] - lat[0]));
    pen.canvas.style.width = `${this.across(lon[1])}px`;
    Object.assign(pen.canvas, {width: sharpness * this.across(lon[1]), height: sharpness * (this.down(lat[0]) + MARGIN.bottom)});
    pen.scale(sharpness, sharpness);
    this.drawFrame();
  }

  drawFrame() {
    const {pen, across, down} = this, {lon, lat} = places.view, [right, bottom] = [across(lon[1]), down(lat[0])];
    const degrees = (value, sides) => `${+Math.abs(value).toFixed(2)}°${sides[+(value < 0)]}`;
    Object.assign(pen, {font: "11px system-ui, sans-serif", fillStyle: "#555", strokeStyle: "#bbb", lineWidth: 1});
    pen.strokeRect(MARGIN.left, 0.5, right - MARGIN.left - 0.5, bottom);
    pen.textAlign = "center";
    for (const [value] of linearAxis("", ...lon, (right - MARGIN.left) / 70).ticks.filter(([value]) => across(value) < right - 20)) {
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

  drawOutlines(ink = places.cell ? "#1c1c1c" : "#999") {
    this.pen.beginPath();
    for (const line of places.outlines) {
      for (let i = 0; i < line.length; i += 2) this.pen[i ? "lineTo" : "moveTo"](this.across(line[i]), this.down(line[i + 1]));
    }
    strokeWithHalo(this.pen, 0.7, ink);
  }

  trace(place, grown = 0) {
    const [x, y] = this.spot(place);
    this.pen.beginPath();
    if (places.cell) {
      const [width, height] = this.cellSize().map(side => side + grown);
      this.pen.rect(x - width / 2, y - height / 2, width, height);
    } else {
      this.pen.arc(x, y, this.dotRadius() + grown / 2, 0, 7);
    }
  }

  paint(place, ...fills) {
    this.trace(place, 0.6);  // cells overlap a little, so that no seam shows
    for (const fillStyle of fills) Object.assign(this.pen, {fillStyle}).fill();
    if (!places.cell) Object.assign(this.pen, {strokeStyle: "#777", lineWidth: 0.4}).stroke();
  }

  // Each name takes the first free spot beside its place. One that finds none is left out.
  writeNames() {
    if (places.cell || everyPlace.length > MOST_NAMED) return;
    const {pen} = this, taken = everyPlace.map(this.spot).map(([x, y]) => [x - 7, y - 7, x + 7, y + 7]), edge = this.across(places.view.lon[1]);
    const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    Object.assign(pen, {font: "11px system-ui, sans-serif", textAlign: "left", fillStyle: "#1c1c1c", strokeStyle: "#fff", lineWidth: 3});
    for (const place of everyPlace) {
      const name = data.names[place].slice(0, 24), [x, y] = this.spot(place), {width} = pen.measureText(name);
      const corners = [[9, -6], [-9 - width, -6], [-width / 2, -20], [-width / 2, 8], [5, -19], [5, 7], [-5 - width, -19], [-5 - width, 7]];
      const box = corners.map(([left, top]) => [x + left, y + top, x + left + width, y + top + 12])
        .find(box => box[0] > MARGIN.left && box[2] < edge && !taken.some(other => overlaps(box, other)));
      if (!box) continue;
      taken.push(box);
      pen.strokeText(name, box[0], box[3] - 2);
      pen.fillText(name, box[0], box[3] - 2);
    }
  }
}

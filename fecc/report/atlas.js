// What the page's maps share: where each place lies on a canvas, the frame, and the coasts and borders.
const places = JSON.parse(byId("map-frame").textContent), everyPlace = [...places.lat.keys()];
const MARGIN = {left: 46, bottom: 20}, MOST_NAMED = 24, MOST_SPREAD = 64, MAP_FONT = "11px system-ui, sans-serif";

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

// A long name loses its middle, since names often differ only at their ends.
function shortName(place) {
  const letters = [...data.names[place]];
  return letters.length > 24 ? [...letters.slice(0, 12), "…", ...letters.slice(-11)].join("") : data.names[place];
}

// Each is tried in turn, until the cost for a name is low enough.
const ROOMS_FOR_NAMES = [
  {extra: 0, gap: 3, enough: 15}, {extra: 42, gap: 3, enough: 40}, {extra: 42, gap: 7, enough: 80}, {extra: 110, gap: 7, enough: 250},
  {extra: 220, gap: 9, enough: 0},
];

class Atlas {
  constructor(canvas) {
    this.pen = canvas.getContext("2d", {willReadFrequently: true});
    this.isSpread = !places.cell && everyPlace.length <= MOST_SPREAD;
    this.isNamed = !places.cell && everyPlace.length <= MOST_NAMED;
  }

  across = lon => MARGIN.left + (lon - places.view.lon[0]) * places.view.squeeze * this.scale;
  down = lat => this.extra + (places.view.lat[1] - lat) * this.scale;
  trueSpot = place => [this.across(places.lon[place]), this.down(places.lat[place])];
  spot = place => this.spots[place];  // of its marker
  frame = () => [MARGIN.left, this.extra, this.across(places.view.lon[1]), this.down(places.view.lat[0])];
  cellSize = () => [places.cell[0] * places.view.squeeze * this.scale, places.cell[1] * this.scale];
  dotRadius = () => this.radius;
  usualHeight = () => clamped(0.55 * innerHeight, 300, 520);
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

  // Clears the canvas, fits the map into so many pixels, and draws its frame. Names may need `extra` room around it,
  // and a wider `gap` between markers for their lines.
  start(widest = byId("answer").clientWidth, tallest = this.usualHeight(), {extra = 0, gap = 3} = {}) {
    const {pen} = this, {lon, lat, squeeze} = places.view, sharpness = Math.max(2, devicePixelRatio);
    this.scale = Math.min((widest - MARGIN.left) / ((lon[1] - lon[0]) * squeeze), tallest / (lat[1] - lat[0]));
    this.extra = extra;
    this.size = [Math.min(widest, this.across(lon[1]) + 2 * extra), this.down(lat[0]) + Math.max(MARGIN.bottom, extra)];
    pen.canvas.style.width = `${this.size[0]}px`;
    Object.assign(pen.canvas, {width: sharpness * this.size[0], height: sharpness * this.size[1]});
    pen.scale(sharpness, sharpness);
    this.drawFrame();
    this.placeMarkers(gap);
  }

  // Starts with as much room as the names need. The search is kept until the map's size changes.
  startForNames() {
    const size = [byId("answer").clientWidth, this.usualHeight()];
    this.start(...size);
    const shape = [size[0], this.scale].join();
    if (this.isNamed && this.fitted?.shape !== shape) {
      this.fitted = {cost: Infinity};
      for (const {extra, gap, enough} of ROOMS_FOR_NAMES) {
        this.start(...size, {extra, gap});
        const {names, cost} = this.placeNames();
        if (cost + extra < this.fitted.cost) this.fitted = {names, cost: cost + extra, extra, gap, shape};
        if (this.fitted.cost < enough * names.length) break;
      }
    }
    if (this.isNamed) this.start(...size, this.fitted);
  }

  drawFrame() {
    const {pen, across, down} = this, {lon, lat} = places.view, [left, top, right, bottom] = this.frame();
    const degrees = (value, sides) => `${+Math.abs(value).toFixed(2)}°${sides[+(value < 0)]}`;
    Object.assign(pen, {font: MAP_FONT, fillStyle: "#555", strokeStyle: "#bbb", lineWidth: 1});
    pen.strokeRect(left, top + 0.5, right - left - 0.5, bottom - top);
    this.tickBoxes = [];
    for (const [value] of linearAxis("", ...lon, (right - left) / 70).ticks.filter(([value]) => across(value) < right - 20)) {
      this.writeTick(degrees((value + 900) % 360 - 180, "EW"), across(value), bottom + 14, 0.5);
    }
    for (const [value] of linearAxis("", ...lat).ticks.filter(([value]) => down(value) > top + 6)) {
      this.writeTick(degrees(value, "NS"), left - 4, down(value) + 4, 1);
    }
    pen.save();
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
  }

  writeTick(text, x, y, shareToTheLeft) {
    const {width} = this.pen.measureText(text), left = x - shareToTheLeft * width;
    this.pen.fillText(text, left, y);
    this.tickBoxes.push([left - 3, y - 11, left + width + 3, y + 3]);
  }

  // Few markers that would hide each other shrink and move apart, each with a line to its true place.
  placeMarkers(gap) {
    const {pen} = this, points = everyPlace.map(this.trueSpot);
    this.spots = points;
    this.radius = clamped(0.3 * this.frame()[2] / Math.sqrt(points.length), 2, 7);
    if (!this.isSpread) return;
    const isCrowded = points.some(([x, y], place) => points.slice(0, place).some(other => Math.hypot(x - other[0], y - other[1]) < 17));
    this.radius = isCrowded ? 6 : 7;
    this.spots = movedApart(points, this.radius, gap, this.frame());
    pen.beginPath();
    for (const [place, [x, y]] of points.entries()) {
      if (Math.hypot(x - this.spots[place][0], y - this.spots[place][1]) < 3) continue;
      pen.moveTo(...this.spots[place]);
      pen.arc(x, y, 0.6, 0, 7);
    }
    Object.assign(pen, {strokeStyle: "#444", lineWidth: 1}).stroke();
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

  placeNames() {
    this.pen.font = MAP_FONT;
    const widths = everyPlace.map(place => this.pen.measureText(shortName(place)).width + 4);
    return placedNames(widths, {spots: this.spots, radius: this.radius, frame: this.frame(), room: [0, 0, ...this.size], taken: this.tickBoxes});
  }

  // A name stands clearly nearest to its own marker, or has a line to it. None is left out.
  writeNames() {
    if (!this.isNamed) return;
    const {pen} = this, {names} = this.fitted ?? this.placeNames();
    pen.restore();  // names may leave the frame
    pen.beginPath();
    for (const {line} of names.filter(name => name.line)) {
      pen.moveTo(line[0], line[1]);
      pen.lineTo(line[2], line[3]);
    }
    strokeWithHalo(pen, 0.8);
    Object.assign(pen, {font: MAP_FONT, textAlign: "left", fillStyle: "#1c1c1c", strokeStyle: "#fff", lineWidth: 3});
    for (const [place, {box}] of names.entries()) {
      pen.strokeText(shortName(place), box[0] + 2, box[3] - 3);
      pen.fillText(shortName(place), box[0] + 2, box[3] - 3);
    }
  }
}

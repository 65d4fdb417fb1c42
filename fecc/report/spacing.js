// Markers and names are kept apart as in plots/spacing.py. A box is [left, top, right, bottom], and a line is its two ends.
const clamped = (value, low, high) => Math.max(low, Math.min(high, value));
const boxesOverlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const lengthOf = (x, y) => Math.sqrt(x * x + y * y);  // many times quicker than Math.hypot
const gapTo = (box, [x, y]) => lengthOf(x - clamped(x, box[0], box[2]), y - clamped(y, box[1], box[3]));
const sideOfLine = (line, x, y) => Math.sign((line[2] - line[0]) * (y - line[1]) - (line[3] - line[1]) * (x - line[0]));
const partsEnds = (line, other) => sideOfLine(line, other[0], other[1]) !== sideOfLine(line, other[2], other[3]);
// What a spot for a name costs, as the length of line that is worth spending to avoid it.
const NAME_COST = {line: 8, nearMarker: 20, crossedLine: 50, offTheMap: 10, crossedMarker: 150, crossedName: 1e4, overlap: 1e6};
const NAME_WAYS = Array.from({length: 48}, (_, way) => [Math.cos, Math.sin].map(part => +part(way * Math.PI / 24).toFixed(9)));

function gapToLine([fromX, fromY, toX, toY], [x, y]) {
  const right = toX - fromX, below = toY - fromY;
  const share = clamped(((x - fromX) * right + (y - fromY) * below) / (right ** 2 + below ** 2), 0, 1);
  return lengthOf(fromX + share * right - x, fromY + share * below - y);
}

function runsThrough(line, box) {
  if (!line) return false;
  const span = [Math.min(line[0], line[2]), Math.min(line[1], line[3]), Math.max(line[0], line[2]), Math.max(line[1], line[3])];
  return boxesOverlap(span, box) && (partsEnds(line, box) || partsEnds(line, [box[0], box[3], box[2], box[1]]));
}

// Markers push each other away until none touches another.
function movedApart(points, radius, gap, frame) {
  const spots = points.map(point => [...point]), least = 2 * radius + gap;
  for (let round = 0, isCrowded = true; isCrowded && round < 500; round++) {
    isCrowded = false;
    for (const [index, one] of spots.entries()) {
      for (const other of spots.slice(0, index)) {
        const lack = least - Math.hypot(one[0] - other[0], one[1] - other[1]);
        if (lack < 0.3) continue;
        isCrowded = true;
        // Markers on one point or line need a way out.
        const turn = Math.atan2(one[1] - other[1] + 0.1 * Math.sin(index), one[0] - other[0] + 0.1 * Math.cos(index));
        for (const [axis, share] of [Math.cos(turn), Math.sin(turn)].entries()) {
          const push = share * Math.min(lack / 2, 2), [low, high] = [frame[axis] + radius, frame[axis + 2] - radius];
          one[axis] = clamped(one[axis] + push, low, high);
          other[axis] = clamped(other[axis] - push, low, high);
        }
      }
    }
  }
  return spots;
}

// Boxes in all directions from a marker, near and far, pushed into the room.
function* boxesAround([x, y], width, {radius, room}, height = 13) {
  for (let reach = 2.5; reach < 450; reach = Math.max(8, 1.2 * reach)) {
    for (const [right, below] of NAME_WAYS) {
      const left = clamped(x + (radius + reach) * right + (Math.sign(right) - 1) * width / 2, room[0], room[2] - width);
      const top = clamped(y + (radius + reach) * below + (below - 1) * height / 2, room[1], room[3] - height);
      yield [left, top, left + width, top + height];
    }
  }
}

// A line meets a name at its side in the middle, to single it out in a stack.
function lineToName([x, y], radius, box) {
  const endX = clamped(x, box[0], box[2]), endY = endX === x ? clamped(y, box[1], box[3]) : (box[1] + box[3]) / 2;
  const share = radius / Math.hypot(endX - x, endY - y);
  return [x + share * (endX - x), y + share * (endY - y), endX, endY];
}

// The spots that a name may take, from the cheapest, whatever the other names do.
function choicesOfName(spot, width, scene) {
  const {radius, frame, taken} = scene, others = scene.spots.filter(each => each !== spot), choices = [];
  for (const box of boxesAround(spot, width, scene)) {
    const own = gapTo(box, spot) - radius, other = Math.min(...others.map(each => gapTo(box, each))) - radius;
    const line = own > 4 || other < own + 6 ? lineToName(spot, radius, box) : null;
    let cost = own + 0.3 * Math.min(13, Math.abs((box[1] + box[3]) / 2 - spot[1]));  // level reads best
    if (line) {
      const crossed = [...others.filter(each => gapToLine(line, each) < radius + 0.5), ...taken.filter(each => runsThrough(line, each))];
      cost += NAME_COST.line + NAME_COST.crossedMarker * crossed.length;
    }
    if (other < 7) cost += NAME_COST.nearMarker;
    if (box[0] < frame[0] || box[1] < frame[1] || box[2] > frame[2] || box[3] > frame[3]) cost += NAME_COST.offTheMap;
    if (own < (line ? 7 : 1) || other < 2 || taken.some(each => boxesOverlap(box, each))) cost += NAME_COST.overlap;
    choices.push({box, line, cost});
  }
  return choices.sort((a, b) => a.cost - b.cost);
}

function clashOf(name, other) {
  if (boxesOverlap(name.box, other.box)) return NAME_COST.overlap;
  if (runsThrough(name.line, other.box) || runsThrough(other.line, name.box)) return NAME_COST.crossedName;
  return name.line && other.line && partsEnds(name.line, other.line) && partsEnds(other.line, name.line) ? NAME_COST.crossedLine : 0;
}

function costAmong(name, others, enough = Infinity) {
  let {cost} = name;
  for (let i = 0; i < others.length && cost < enough; i++) {
    if (others[i] && others[i] !== name) cost += clashOf(name, others[i]);
  }
  return cost;
}

const costOfNames = names => names.reduce((sum, name, place) => sum + costAmong(name, names.slice(0, place)), 0);

// Each name that has no spot takes the cheapest that is left.
function filledNames(names, choices) {
  for (const place of names.keys()) {
    if (names[place]) continue;
    let best = null, least = Infinity;
    for (const choice of choices[place]) {
      if (choice.cost >= least) break;
      const cost = costAmong(choice, names, least);
      if (cost < least) [best, least] = [choice, cost];
    }
    names[place] = best;
  }
  return names;
}

// A name that has fared badly tries better spots, and drives out those in its way. What lowers the whole cost is kept.
function placedNames(widths, scene) {
  const choices = scene.spots.map((spot, place) => choicesOfName(spot, widths[place], scene));
  let names = filledNames(widths.map(() => null), choices), cost = costOfNames(names);
  for (const rank of [0, 2, 5, 9, 14, 20, 30, 45, 65, 90, 120, 160, 200, 250]) {
    for (const place of names.keys()) {
      const wanted = choices[place][rank];
      if (costAmong(names[place], names) < wanted.cost + NAME_COST.line) continue;
      const tried = filledNames(names.map((name, other) => other === place ? wanted : clashOf(wanted, name) ? null : name), choices);
      if (costOfNames(tried) < cost) [names, cost] = [tried, costOfNames(tried)];
    }
  }
  return {names, cost};
}

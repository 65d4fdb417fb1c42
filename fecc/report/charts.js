// Small line charts as SVG. Text goes in as text nodes, never as markup.
const WIDTH = 380, HEIGHT = 230, LEFT = 58, RIGHT = 18, TOP = 8, BOTTOM = 36;
const dataOf = name => JSON.parse(byId(`${name}-data`).textContent);

function unpack(text, scale = 1) {
  return Array.from(Int8Array.from(atob(text), c => c.charCodeAt(0)), step => step === -128 ? NaN : step * scale / 100);
}

const unpackSpan = ([middle, half, text]) => unpack(text, half).map(value => middle + value);

function element(tag, attributes = {}, ...children) {
  const drawn = ["svg", "path", "text", "circle"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function linearAxis(label, low, high, steps = 5) {
  const rough = (high - low || 1) / steps, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find(factor => factor * power >= rough) * power, ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high + step / 1e6; i++) {
    ticks.push([i * step, String(+(i * step).toPrecision(6))]);
  }
  return {label, low, high: high > low ? high : low + 1, ticks, scale: value => value};
}

// An axis that holds all the values of some marks, with a little room.
function axisAround(label, marks) {
  const values = marks.flatMap(mark => [...mark.y, ...mark.upper ?? []]).filter(value => !isNaN(value));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return linearAxis(label, low - (high - low) / 20, high + (high - low) / 20);
}

function logAxis(label, high) {
  const ticks = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000].filter(k => k <= high).map(k => [k, String(k)]);
  return {label, low: 1, high, ticks, scale: Math.log};
}

// A mark is a line (x, y), a band (x, y, upper) or a dot (x, y, dot). NaN breaks a line.
function chart(title, across, up, marks) {
  const share = (axis, value) => (axis.scale(value) - axis.scale(axis.low)) / (axis.scale(axis.high) - axis.scale(axis.low));
  const px = value => +(LEFT + share(across, value) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const py = value => +(HEIGHT - BOTTOM - Math.min(1, Math.max(0, share(up, value))) * (HEIGHT - BOTTOM - TOP)).toFixed(1);
  const text = (words, x, y, more) => element("text", {x, y, "text-anchor": "middle", fill: "#444", ...more}, words);
  const svg = element("svg", {viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title});
  for (const [value, words] of up.ticks) {
    svg.append(element("path", {d: `M${LEFT} ${py(value)}H${WIDTH - RIGHT}`, stroke: value ? "#e8e8e8" : "#888"}));
    svg.append(text(words, LEFT - 5, py(value) + 4, {"text-anchor": "end"}));
  }
  for (const [value, words] of across.ticks) svg.append(text(words, px(value), HEIGHT - BOTTOM + 15));
  svg.append(text(across.label, (LEFT + WIDTH - RIGHT) / 2, HEIGHT - 4));
  const lines = up.label.length > 32 ? up.label.match(/.{1,28}(?= |$)|.+/g).slice(0, 2) : [up.label];
  svg.append(...lines.map((words, line) => text(words, -(TOP + HEIGHT - BOTTOM) / 2, 11 + 12 * line, {transform: "rotate(-90)"})));
  const caption = element("figcaption", {}, title);
  for (const {x, y, upper, dot, dashed, colour, name, width = 1.6} of marks) {
    if (dot) {
      svg.append(element("circle", {cx: px(x), cy: py(y), r: 4, fill: colour}));
    } else if (upper) {
      const held = x.map((_, i) => i).filter(i => !isNaN(y[i]));
      const edge = [...held.map(i => `${px(x[i])} ${py(y[i])}`), ...held.reverse().map(i => `${px(x[i])} ${py(upper[i])}`)];
      if (held.length) svg.append(element("path", {d: `M${edge.join("L")}Z`, fill: colour, opacity: 0.16}));
    } else {
      const d = y.map((v, i) => isNaN(v) ? "" : `${isNaN(y[i - 1]) ? "M" : "L"}${px(x[i])} ${py(v)}`).join("");
      svg.append(element("path", {d, fill: "none", stroke: colour, "stroke-width": width, "stroke-dasharray": dashed ? "5 4" : "none"}));
    }
    const swatch = element("span", {class: dashed ? "swatch dashed" : "swatch", style: `background:${colour}`});
    if (name) caption.append(element("small", {}, swatch, name));
  }
  return element("figure", {}, caption, svg);
}

// Puts further charts, one for each series, into a part that opens on a click. With none, the part is hidden.
function foldCharts(fold, charts, remark = "") {
  fold.hidden = !charts.length;
  fold.firstChild.textContent = `${charts.length} more series${remark}`;
  fold.lastChild.replaceChildren(...charts);
}

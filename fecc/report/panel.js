// Show the chosen pair.
const data = JSON.parse(document.getElementById("panel-data").textContent);
const byId = id => document.getElementById(id);
const cells = [...document.querySelectorAll("#matrix button")];
const pairsByKey = new Map(data.pairs.map(pair => [`${pair.a}-${pair.b}`, pair]));
const cellsByKey = new Map(cells.map(cell => [`${cell.dataset.a}-${cell.dataset.b}`, cell]));
const pairOf = ({dataset: {a, b}}) => pairsByKey.get(`${Math.min(a, b)}-${Math.max(a, b)}`);
const two = value => value === null ? "none" : value.toFixed(2);
const SIDES = {h: "high", l: "low", f: "flat"};

function unpack(text, scale = 1) {
  return Array.from(Int8Array.from(atob(text), c => c.charCodeAt(0)), step => step === -128 ? NaN : step * scale / 100);
}

function curveChart(pair, series) {
  const marks = pair.days.slice(0, data.colours.length).map(([day], place) => {
    const [scale, steps] = data.curves[`${series}-${day}`];
    return {x: data.t, y: unpack(steps, scale), colour: data.colours[place]};
  });
  const values = marks.flatMap(mark => mark.y), ticks = data.ticks[0].map((t, i) => [t, data.ticks[1][i]]);
  const across = {...linearAxis("local time", data.t[0], data.t.at(-1)), ticks};
  const up = linearAxis(data.label, 1.05 * Math.min(0, ...values), 1.05 * Math.max(0, ...values));
  return chart(data.names[series], across, up, marks);
}

function pathChart(pair) {
  const [blue, red, green] = data.colours, last = data.k.at(-1);
  return chart("Against k", logAxis("k, the number of extreme days", last), linearAxis("estimate", -1, 1), [
    {x: data.k, y: unpack(pair.path), colour: blue, name: "rho"},
    {x: [1, last], y: [pair.at.rho_stable, pair.at.rho_stable], colour: green, dashed: true, name: "rho_stable"},
    {x: pair.at.k, y: pair.at.rho, colour: red, dot: true},
  ]);
}

function chiChart(pair) {
  const marks = ["chi", "chi-bar"].flatMap((name, i) => {
    const [y, lower, upper] = pair.chi.slice(3 * i, 3 * i + 3).map(text => unpack(text)), colour = data.colours[i];
    return [{x: data.q, y: lower, upper, colour}, {x: data.q, y, colour, name}];
  });
  return chart("The two norms", linearAxis("quantile level q", 0.5, 1), linearAxis("chi and chi-bar", -1, 1), marks);
}

function estimates({at}) {
  const interval = name => `${name}_lower` in at ? ` (${two(at[`${name}_lower`])} to ${two(at[`${name}_upper`])})` : "";
  return [
    ...["rho", "rho_stable"].map(name => [name + (interval(name) && " (95% interval)"), two(at[name]) + interval(name)]),
    ["k", String(at.k)], ["rho_all: all days", two(at.rho_all)], ["rho_last: last point", two(at.rho_last)],
  ].map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));
}

function dayRows(pair) {
  const row = (tag, contents) => element("tr", {}, ...contents.map(content => element(tag, {}, content)));
  const shown = pair.days.length < pair.count ? `The first ${pair.days.length} of ${pair.count}` : "The";
  return [
    element("caption", {}, `${shown} extreme days, the most extreme first`),
    row("th", ["date", data.names[pair.a], data.names[pair.b], "weight"]),
    ...pair.days.map(([day, sides, share], place) => {
      const swatch = element("span", {class: "swatch", style: `background:${data.colours[place] ?? "none"}`});
      return row("td", [element("span", {class: "n"}, swatch, data.dates[day]), SIDES[sides[0]], SIDES[sides[1]], `${share}%`]);
    }),
  ];
}

function show(pair, chosen = cellsByKey.get(`${pair.a}-${pair.b}`)) {
  byId("pair").hidden = false;
  byId("pair-title").textContent = `${data.names[pair.a]} and ${data.names[pair.b]}`;
  byId("pair-estimates").replaceChildren(...estimates(pair));
  byId("pair-flags").textContent = pair.flags.length ? `Take care: ${pair.flags.map(i => data.flags[i]).join("; ")}.` : "";
  byId("pair-charts").replaceChildren(curveChart(pair, pair.a), curveChart(pair, pair.b), pathChart(pair), chiChart(pair));
  byId("pair-days").replaceChildren(...dayRows(pair));
  for (const cell of cells) {
    cell.setAttribute("aria-pressed", cell === chosen);
    cell.tabIndex = cell === chosen ? 0 : -1;
  }
}

function paint(estimate) {
  for (const cell of cells) {
    const pair = pairOf(cell), value = pair.at[estimate];
    cell.textContent = two(value);
    cell.title = `${data.names[pair.a]} and ${data.names[pair.b]}: ${estimate} ${two(value)}`;
    cell.setAttribute("aria-label", cell.title);
    cell.style.background = data.palette[Math.round(value * 100 + 100)];
    cell.style.color = Math.abs(value) > 0.65 ? "#fff" : "#000";
  }
}

function move(event) {
  const way = {ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1]}[event.key];
  if (!way) return;
  event.preventDefault();
  const {a, b} = event.target.dataset, beyond = steps => cellsByKey.get(`${+a + steps * way[0]}-${+b + steps * way[1]}`);
  const cell = beyond(1) ?? beyond(2);  // over the diagonal
  if (cell) {
    cell.focus();
    show(pairOf(cell), cell);
  }
}

function reveal() {
  if (byId("pair").getBoundingClientRect().top > innerHeight - 150 || byId("pair").getBoundingClientRect().top < 0) {
    byId("pair").scrollIntoView({behavior: "smooth"});
  }
}

for (const cell of cells) {
  cell.addEventListener("click", () => { show(pairOf(cell), cell); reveal(); });
  cell.addEventListener("keydown", move);
}
for (const link of document.querySelectorAll("[data-pair]")) {
  link.addEventListener("click", () => { show(data.pairs[link.dataset.pair]); reveal(); });
}
if (cells.length) {
  byId("estimate").hidden = false;
  byId("estimate").addEventListener("change", event => paint(event.target.value));
  paint("rho");
}
show(data.pairs[data.first]);

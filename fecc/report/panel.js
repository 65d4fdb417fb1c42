// Show the chosen pair.
const data = dataOf("panel"), furtherCharts = [], furtherFacts = [];  // an analysis may add functions that draw a pair's chart or table
const cells = [...document.querySelectorAll(".matrix button")];
const estimateOf = cell => cell.closest("table").dataset.estimate;
const keyOf = ({a, b}) => `${Math.min(a, b)}-${Math.max(a, b)}`;
const pairsByKey = new Map(data.pairs.map(pair => [keyOf(pair), pair]));
const pairOf = ends => pairsByKey.get(keyOf(ends));
const byName = (a, b) => data.names[a].localeCompare(data.names[b], "en", {numeric: true});
const partnersOf = series => data.pairs.filter(({a, b}) => a === series || b === series).map(({a, b}) => a + b - series).sort(byName);
const endsOf = ({a, b}) => ({a: +a, b: +b});
const AT_FIRST = {...endsOf(data.pairs[data.first]), estimate: "rho_stable"};
const shown = {...AT_FIRST};  // a and b are in the order in which the reader chose them
const fixed = (value, decimals = 2) => value === null ? "none" : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
const ARROWS = {ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1]};
const SIDES = ["low", "flat", "high"], FIRST_DAYS = 12, thousands = count => count.toLocaleString("en");

function timeAxis(t) {
  const axis = linearAxis(data.ticks ? "local time" : "point of the day", t[0], t.at(-1));
  return data.ticks ? {...axis, ticks: data.ticks[0].map((at, i) => [at, data.ticks[1][i]])} : axis;
}

// Only series in different units have one of their own.
const withUnit = (label, series) => (data.units[series] ?? "1") === "1" ? label : `${label} (${data.units[series]})`;

function curveChart(days, series) {
  const marks = days.slice(0, data.colours.length).map((day, place) => {
    const [scale, steps] = data.curves[`${series}-${day}`];
    return {x: data.t, y: unpack(steps, scale), colour: data.colours[place]};
  });
  const values = marks.flatMap(mark => mark.y);
  const up = linearAxis(withUnit(data.label, series), 1.05 * Math.min(0, ...values), 1.05 * Math.max(0, ...values));
  return chart(data.names[series], timeAxis(data.t), up, marks);
}

const chanceLine = (x, text) => ({x, y: unpack(text), colour: "#444", dashed: true, name: "chance"});

function pathChart(pair, estimate) {
  const [blue, red] = data.colours, [y, lower, upper] = pair[estimate].path.map(text => unpack(text));
  return chart(`${estimate} with other numbers of days`, logAxis("k, the number of extreme days", data.k.at(-1)), linearAxis(estimate, -1, 1), [
    ...upper ? [{x: data.k, y: lower, upper, colour: blue}] : [],
    {x: data.k, y, colour: blue},
    ...upper ? [chanceLine(data.k, pair[estimate].chance)] : [],
    {x: estimate === "rho" ? pair.at.k : pair.stable_k, y: pair.at[estimate], colour: red, dot: true},
  ]);
}

function levelText(pair, estimate) {
  if (data.shape_only) return "Each day's own mean was removed, so this is the likeness of the shapes alone.";
  const value = pair.at[estimate], {level} = pair[estimate];
  return `The ${estimate} of ${fixed(value)} has two parts: ${fixed(level)} comes from the days being high or low as a whole, and ${fixed(value - level)} from the shapes within the day.`;
}

function chiChart(pair) {
  const marks = ["chi", "chi-bar"].flatMap((name, i) => {
    const [y, lower, upper] = pair.chi.slice(3 * i, 3 * i + 3).map(text => unpack(text)), colour = data.colours[i];
    return [{x: data.q, y: lower, upper, colour}, {x: data.q, y, colour, name}];
  });
  return chart("Extreme on the same days?", linearAxis("share of days that count as ordinary", 0.5, 1), linearAxis("chi and chi-bar", -1, 1), marks);
}

function withInterval({at, decimals}, name) {
  const [value, lower, upper] = ["", "_lower", "_upper"].map(end => fixed(at[name + end] ?? null, name === "rho" ? 2 : decimals));
  return `${name}_lower` in at ? `${value} (${lower} to ${upper})` : value;
}

function estimates(pair) {
  const {at, verdict} = pair;
  return [
    ...["rho_stable", "rho"].map(name => [`${name}_lower` in at ? `${name} (95% interval)` : name, withInterval(pair, name)]),
    ["rho_stable if unrelated", fixed(at.rho_chance, pair.decimals)],
    ["extreme days of rho_stable", `${thousands(at.stable_days)} of ${thousands(at.pair_days)}`],
    ["verdict", data.verdicts[verdict]],
    ["over all days (rho_all)", fixed(at.rho_all)], ["by the last point alone (rho_last)", fixed(at.rho_last)],
  ].map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));
}

// On a phone, each cell but the first of a row is led by its column's name.
function fillTable(table, caption, columns, rows) {
  const cell = (content, column) => element("td", column && content ? {"data-label": columns[column]} : {}, content);
  table.replaceChildren(element("caption", {}, caption),
    element("thead", {}, element("tr", {}, ...columns.map(name => element("th", {}, name)))),
    element("tbody", {}, ...rows.map(row => element("tr", {}, ...row.map(cell)))));
  return table;
}

function listDays() {
  const pair = pairOf(shown), {estimate, hasAllDays} = shown, {days, count, facts} = pair[estimate];
  const [sides, likeness, percent] = [unpack(facts[0], 100), unpack(facts[1]), unpack(facts[2], 100)];
  const sided = contents => data.shape_only ? [] : contents;  // a shape is neither high nor low
  const rows = days.slice(0, hasAllDays ? count : FIRST_DAYS).map((day, place) => {
    const swatch = element("span", {class: "swatch", style: `background:${data.colours[place] ?? "none"}`});
    const both = [Math.floor((sides[place] + 4) / 3), (sides[place] + 4) % 3].map(side => SIDES[side]);
    return [element("span", {class: "n"}, swatch, data.dates[day]), ...sided(both), fixed(likeness[place]), `${percent[place] || "under 1"}%`];
  });
  let caption = `${rows.length < count ? `The first ${thousands(rows.length)} of the` : "The"} ${thousands(count)} extreme days of ${estimate}.`;
  if (days.length < count) caption += ` The file extreme_days${estimate === "rho" ? "" : "_stable"}.csv has them all.`;
  fillTable(byId("pair-days"), caption, ["date", ...sided([data.names[pair.a], data.names[pair.b]]), "likeness", "weight"], rows);
  byId("all-days").hidden = days.length <= FIRST_DAYS;
  byId("all-days").textContent = hasAllDays ? `Show only the first ${FIRST_DAYS}` : `Show ${days.length < count ? "" : "all "}${thousands(days.length)} days`;
}

const nameOptions = all => all.map(series => element("option", {value: series}, data.names[series]));

function show(choice) {
  const {a, b, estimate} = Object.assign(shown, choice), pair = pairOf(shown), {days} = pair[estimate];
  const flags = pair.flags.map(i => data.flags[i]).filter(([about]) => about === estimate).map(([, text]) => text);
  byId("pair").hidden = false;
  byId("estimate").querySelector(`[value=${estimate}]`).checked = true;
  byId("pair-title").textContent = `${data.names[pair.a]} and ${data.names[pair.b]}`;
  byId("pair-estimates").replaceChildren(...estimates(pair));
  if (pair.remark) flags.unshift(`the two ${pair.remark}, and the numbers above are for the whole year`);
  byId("pair-flags").textContent = flags.length ? `Take care: ${flags.join("; ")}.` : "";
  byId("pair-facts").replaceChildren(...furtherFacts.map(draw => draw(pair)));
  byId("pair-curves").replaceChildren(curveChart(days, pair.a), curveChart(days, pair.b));
  byId("pair-paths").replaceChildren(pathChart(pair, estimate), ...furtherCharts.map(draw => draw(pair)), chiChart(pair));
  byId("pair-level").textContent = levelText(pair, estimate);
  listDays();
  byId("pair-b").replaceChildren(...nameOptions(partnersOf(a)));
  [byId("pair-a").value, byId("pair-b").value] = [a, b];
  for (const cell of cells) {
    const same = cell.dataset.a == a && cell.dataset.b == b;
    cell.setAttribute("aria-pressed", same && estimateOf(cell) === estimate);
    cell.tabIndex = same ? 0 : -1;
  }
  for (const table of new Set(cells.map(cell => cell.closest("table")))) {  // one that lacks the pair stays within Tab's reach
    (table.querySelector("[tabindex='0']") ?? table.querySelector("button")).tabIndex = 0;
  }
}

function choosePair(choice, isSmallStep) {
  show(choice);
  remember({a: data.names[shown.a], b: data.names[shown.b], estimate: shown.estimate}, isSmallStep);
}

const chooseCell = (cell, isSmallStep) => choosePair({...endsOf(cell.dataset), estimate: estimateOf(cell)}, isSmallStep);

// The words after a value: its chance level unless that is near zero, and the verdict unless the pair is linked.
function verdictText(verdict, chance) {
  return (Math.abs(chance) < data.near_zero ? "" : `; chance gives rho_stable ${fixed(chance)}`) + (verdict ? `; ${data.verdicts[verdict]}` : "");
}

// Gives a cell its tooltip: the pair's estimate over all days, unless there are other `words`.
function describe(cell, words) {
  const pair = pairOf(cell.dataset), {a, b, at, verdict} = pair, doubt = verdictText(verdict, at.rho_chance);
  const ofWhole = `${estimateOf(cell)} ${withInterval(pair, estimateOf(cell))}${doubt}${pair.remark ? `; but they ${pair.remark}` : ""}`;
  cell.title = `${data.names[a]} and ${data.names[b]}: ${words ?? ofWhole}`;
  cell.setAttribute("aria-label", cell.title);
}

function move(event) {
  const way = ARROWS[event.key];
  if (!way) return;
  event.preventDefault();
  const table = event.target.closest("table"), row = event.target.closest("tr").rowIndex, column = event.target.parentNode.cellIndex;
  const beyond = steps => table.rows[row + steps * way[0]]?.cells[column + steps * way[1]]?.querySelector("button");
  const cell = data.names.map((_, i) => beyond(i + 1)).find(Boolean);  // over the diagonal and empty pairs
  if (cell) {
    cell.focus();
    chooseCell(cell, true);
  }
}

// Brings a part into view. The keyboard's focus goes with it, so that Tab goes on from there.
function reveal(part) {
  const {top} = part.getBoundingClientRect();
  if (top >= 0 && top <= innerHeight - 150) return;
  if (document.activeElement.matches(":focus-visible")) part.focus({preventScroll: true});
  part.scrollIntoView({behavior: "smooth"});
}

for (const cell of cells) {
  describe(cell);
  cell.addEventListener("click", () => { chooseCell(cell); reveal(byId("pair")); });
  cell.addEventListener("keydown", move);
}
for (const link of document.querySelectorAll("[data-pair]")) {
  link.addEventListener("click", () => { choosePair(endsOf(data.pairs[link.dataset.pair])); reveal(byId("pair")); });
}
byId("to-lists")?.addEventListener("click", () => { reveal(byId("pair")); byId("pair-a").focus({preventScroll: true}); });
byId("pair-a").append(...nameOptions([...new Set(data.pairs.flatMap(({a, b}) => [a, b]))].sort(byName)));
byId("pair-a").addEventListener("change", event => {
  const a = +event.target.value, partners = partnersOf(a);
  choosePair({a, b: partners.includes(shown.b) ? shown.b : partners[0]});
});
byId("pair-b").addEventListener("change", event => choosePair({b: +event.target.value}));
byId("all-days").addEventListener("click", () => {
  shown.hasAllDays = !shown.hasAllDays;
  listDays();
  byId("all-days").scrollIntoView({block: "nearest"});
});
byId("estimate").addEventListener("change", event => choosePair({estimate: event.target.value}));
follow(chosen => {
  const [a, b] = ["a", "b"].map(end => data.names.indexOf(chosen.get(end))), estimate = chosen.get("estimate") === "rho" ? "rho" : "rho_stable";
  show(pairOf({a, b}) ? {a, b, estimate} : AT_FIRST);
});

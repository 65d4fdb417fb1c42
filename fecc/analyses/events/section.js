// The chosen event: its curves through all its days against the usual ones, and a map of who was hit.
const events = dataOf("events"), eventMap = byId("event-map") && new Atlas(byId("event-map").lastChild);
const eventButtons = [...document.querySelectorAll("#event-table button")];
let chosenEvent = 0;

// Where each value lies along the event, counted in days. NaN parts two days whose curves do not join.
function eventLine({steps, t}, values) {
  const x = [], y = [], length = t.at(-1) - t[0] + (t[1] - t[0] || 1);
  for (const [day, step] of steps.entries()) {
    if (day && (events.restart_daily || step > steps[day - 1] + 1)) [x, y].forEach(list => list.push(NaN));
    x.push(...t.map(at => steps.length > 1 ? step + (at - t[0]) / length : at));
    y.push(...values.slice(day * t.length, (day + 1) * t.length));
  }
  return {x, y};
}

function eventAxis({dates, steps, t}) {
  if (steps.length === 1) return timeAxis(t);
  const ticks = steps.map((step, day) => [step, dates[day].replace(/^\d{4}-/, "")]).filter((_, day) => day % Math.ceil(steps.length / 5) === 0);
  return {...linearAxis(events.restart_daily ? "session" : "start of the day", 0, steps.at(-1) + 1), ticks};
}

function eventChart(event, series, packed, side) {
  const values = unpackSpan(packed), half = values.length / 2;
  const marks = [
    {...eventLine(event, values.slice(half)), colour: "#777", dashed: true, name: "usual"},
    {...eventLine(event, values.slice(0, half)), colour: events.colours[side]},
  ];
  return chart(data.names[series], eventAxis(event), axisAround(withUnit(events.label, series), marks), marks);
}

function drawEventMap(sides) {
  eventMap.start(byId("event-map").clientWidth, 220);
  if (!places.cell) eventMap.drawOutlines();
  for (const place of everyPlace) eventMap.paint(place, events.colours[sides[place]] ?? "#e9e9e9");
  if (places.cell) eventMap.drawOutlines();
}

function showEvent(place) {
  const event = events.listed[chosenEvent = place], sides = unpack(event.sides, 100), first = eventMap ? 2 : 3;
  const charts = event.curves.map(([series, packed]) => eventChart(event, series, packed, sides[series]));
  const some = charts.length < event.count ? `, of ${event.count.toLocaleString("en")} that were hit` : "";
  byId("event").hidden = false;
  byId("event-title").textContent = `Event ${eventButtons[place].textContent}: the series that were hit, the hardest first`;
  byId("event-first").replaceChildren(...eventMap ? [byId("event-map")] : [], ...charts.slice(0, first));
  foldCharts(byId("event-more"), charts.slice(first), some);
  for (const each of document.querySelectorAll("[data-event]")) each.setAttribute("aria-pressed", each.dataset.event == place);
  if (eventMap) drawEventMap(sides);
}

function chooseEvent(place, isSmallStep) {
  showEvent(place);
  remember({event: events.listed[place].dates[0]}, isSmallStep);
}

for (const each of document.querySelectorAll("[data-event]")) {
  each.addEventListener("click", () => { chooseEvent(+each.dataset.event); reveal(byId("event")); });
}
byId("event-table")?.addEventListener("keydown", event => {
  const next = eventButtons[eventButtons.indexOf(event.target) + (ARROWS[event.key]?.[0] || NaN)];
  if (!next) return;
  event.preventDefault();
  next.focus();
  chooseEvent(+next.dataset.event, true);
});
if (events.listed.length) {
  addEventListener("resize", () => showEvent(chosenEvent));
  follow(chosen => showEvent(Math.max(0, events.listed.findIndex(({dates}) => dates.includes(chosen.get("event"))))));
}

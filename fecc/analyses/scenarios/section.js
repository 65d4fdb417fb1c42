// Each scenario's small pictures: the expected curve with its band, the usual curve, and a few real days.
const scenarios = dataOf("scenarios"), FIRST_DRAWN = 6;

function scenarioChart(x, {name, label, curves}) {
  const values = unpackSpan(curves), {colours} = scenarios;
  const [expected, lower, upper, usual, ...real] = Array.from({length: values.length / x.length}, (_, i) => values.slice(i * x.length, (i + 1) * x.length));
  const marks = [
    {x, y: lower, upper, colour: colours.expected}, ...real.map(y => ({x, y, colour: colours.real, width: 1})),
    {x, y: usual, colour: colours.usual, dashed: true}, {x, y: expected, colour: colours.expected, width: 2.4},
  ];
  return chart(name, timeAxis(x), axisAround(label, marks), marks);
}

for (const [place, {t, series}] of scenarios.drawn.entries()) {
  const section = byId(`scenario-${place + 1}`), charts = series.map(each => scenarioChart(t, each));
  section.querySelector(".charts").append(...charts.slice(0, FIRST_DRAWN));
  foldCharts(section.querySelector("details"), charts.slice(FIRST_DRAWN));
}

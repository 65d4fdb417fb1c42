// Who leads? A chart of rho_stable against the lag, in the chosen pair's evidence.
const lagged = dataOf("lags");

function lagChart(pair) {
  const paths = lagged.paths[data.pairs.indexOf(pair)], x = lagged.lags, [colour] = data.colours;
  const [y, lower, upper] = paths.map(text => unpack(text));
  const across = linearAxis(`${lagged.unit} by which ${data.names[pair.b].slice(0, 24)} is later`, x[0], x.at(-1));
  return chart("Who leads?", across, linearAxis("rho_stable", -1, 1), [
    {x, y: lower, upper, colour}, {x, y, colour}, chanceLine(x, paths[3]),
  ]);
}

furtherCharts.push(lagChart);

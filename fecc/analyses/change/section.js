// Each period's estimate and its change: in the tooltips of their matrices, and as a table in the chosen pair's evidence.
const periods = dataOf("change"), periodsByPair = new Map(data.pairs.map((pair, place) => [pair, periods.pairs[place]]));

function periodTable(pair) {
  const rows = periodsByPair.get(pair).map((row, place) => [periods.names[place], ...row]);
  const columns = ["period", "rho_stable", "verdict", "extreme days", `change since ${periods.names[0]}`];
  return fillTable(element("table", {id: "pair-periods", class: "stacked"}), "The same pair in each period, with 95% intervals.", columns, rows);
}

for (const cell of document.querySelectorAll("#change .matrix button")) {
  const [kind, number] = cell.closest("table").id.split("-"), [value, verdict, , change] = periodsByPair.get(pairOf(cell.dataset))[number - 1];
  describe(cell, kind === "change" ? `change ${change}` : `rho_stable ${value}; ${verdict}`);
}
furtherFacts.push(periodTable);

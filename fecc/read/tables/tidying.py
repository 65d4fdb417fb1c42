"""Respell the columns whose cells can be understood only together."""

from dataclasses import replace

import pyarrow.compute as pc

from fecc.read.tables.cell_kinds import WITH_UNIT
from fecc.read.tables.table import Table, as_text, distinct

_MOST_LABELS = 5  # so few different cells, such as "2 m" and "10 m", label the rows


def _unit_of_cells(table: Table, column: int) -> str | None:
    """Return the one unit that follows a column's numbers, or None if there is none or there are several."""
    if not any(map(WITH_UNIT.fullmatch, table.sample[column][::10])):
        return None
    cells, _ = distinct(table.columns[column])
    units = [found[1] for found in map(WITH_UNIT.fullmatch, cells) if found]
    return units[0] if len(units) > max(_MOST_LABELS, len(cells) / 2) and len(set(units)) == 1 else None


def tidied(table: Table) -> Table:
    """Return the table with any units moved out of its cells."""
    columns, units = {}, {}
    for place in range(len(table.columns)):
        if unit := _unit_of_cells(table, place):
            columns[place], units[place] = pc.replace_substring(as_text(table.columns[place]), unit, ""), unit
    if not columns:
        return table
    return replace(table, columns=[columns.get(i, each) for i, each in enumerate(table.columns)], units=units)

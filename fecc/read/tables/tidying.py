"""Respell the columns whose cells can be understood only together."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from fecc.read.tables.cell_kinds import WITH_UNIT, kind_of
from fecc.read.tables.table import Table, as_text, distinct

_DOTTED_CLOCK = re.compile(r"[0-2]?\d\.[0-5]\d\.[0-5]\d")
_MULTIPLES = ("k", "m")  # beside a bare 950, 1.2K is a count of thousands and no unit
_MOST_LABELS = 5  # so few different cells, such as "2 m" and "10 m", label the rows


def _unit_of_cells(table: Table, column: int) -> str | None:
    """Return the one unit that follows a column's numbers, or None if there is none or there are several."""
    if not any(map(WITH_UNIT.fullmatch, table.sample[column][::10])):
        return None
    cells, _ = distinct(table.columns[column])
    units = [found[1] for found in map(WITH_UNIT.fullmatch, cells) if found]
    if len(units) <= max(_MOST_LABELS, len(cells) / 2) or len(set(units)) > 1:
        return None
    if units[0].casefold() in _MULTIPLES and "number" in map(kind_of, cells):
        return None
    return units[0]


def _has_dotted_clocks(cells: list[str]) -> bool:
    """Tell whether cells such as 15.00.00 are times of day. They are, if the middle of some is no month and no day."""
    return all(map(_DOTTED_CLOCK.fullmatch, cells)) and any(not 0 < int(cell[-5:-3]) < 32 for cell in cells)


def tidied(table: Table) -> Table:
    """Return the table with any units moved out of its cells, and with colons in its times of day."""
    columns, units = {}, {}
    for place, cells in enumerate(table.sample):
        if _has_dotted_clocks(cells):
            columns[place] = pc.replace_substring(as_text(table.columns[place]), ".", ":")
        elif unit := _unit_of_cells(table, place):
            columns[place], units[place] = pc.replace_substring(as_text(table.columns[place]), unit, ""), unit
    if not columns:
        return table
    return replace(table, columns=[columns.get(i, each) for i, each in enumerate(table.columns)], units=units)

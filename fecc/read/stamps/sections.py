"""Find a column's stamps in a table whose sections stand side by side, each with stamps of its own."""

import re
from bisect import bisect, bisect_left
from functools import partial

from fecc.read.names import squeezed
from fecc.read.stamps.finding import Way, merit
from fecc.read.tables.table import Table


def _first(way: Way) -> int:
    """Return the leftmost of the columns that make up a stamp."""
    return min(way.values())


def way_beside(table: Table, column: int, ways: list[Way], numbers: list[int], by_label: bool) -> Way | None:
    """Return the columns that tell the time in a column's section, or None if the table is a single section.

    A second column of stamps may also be a bar's end, or the time of a forecast. So it begins a section only if
    its label repeats the first one's, or if the columns are named after their series.
    """
    if len(ways) < 2 or not numbers:
        return None
    labels = {re.sub(r"\d+", "", squeezed(table.short_name(_first(way)))) for way in ways}
    if not (by_label or (len(labels) == 1 and any(table.labels))):
        return None
    ways = sorted(ways, key=_first)
    # A section is known by how many columns of numbers precede its stamps, so adjacent stamps are of one section.
    sections = [bisect(numbers, _first(way)) for way in ways]
    position = bisect_left(numbers, column)
    stamps_follow_values = numbers[0] < _first(ways[0]) and numbers[-1] < _first(ways[-1])
    if stamps_follow_values:
        chosen = min((section for section in sections if section > position), default=None)
    elif sections[-1] == len(numbers) and len(set(sections)) == 2:  # the later stamps end the table, as an epoch may
        return None
    else:
        chosen = max((section for section in sections if section <= position), default=None)
    in_section = [way for way, section in zip(ways, sections, strict=True) if section == chosen]
    return max(in_section, key=partial(merit, table), default=None)

"""Blocks that stand side by side in one table, each with its own stamps."""

import re
from bisect import bisect, bisect_left
from functools import partial

from fecc.read.names import squeezed
from fecc.read.stamps.finding import Way, merit
from fecc.read.tables.table import Table


def _first(way: Way) -> int:
    return min(way.values())


def way_beside(table: Table, column: int, ways: list[Way], numbers: list[int], by_label: bool) -> Way | None:
    """The stamps of a column's own block; None if the table is a single block.

    A second column of stamps may also be a bar's end, or the time of a forecast. So it begins a block only if
    its label repeats the first one's, or if the columns are named after their series.
    """
    if len(ways) < 2 or not numbers:
        return None
    labels = {re.sub(r"\d+", "", squeezed(table.short_name(_first(way)))) for way in ways}
    if not (by_label or (len(labels) == 1 and any(table.labels))):
        return None
    ways = sorted(ways, key=_first)
    trailing = numbers[0] < _first(ways[0]) and numbers[-1] < _first(ways[-1])
    block = [bisect(numbers, _first(way)) for way in ways]  # ways with no values between them are of one block
    if trailing:
        own = min((each for each in block if each > bisect_left(numbers, column)), default=None)
    else:
        own = max((each for each in block if each <= bisect_left(numbers, column)), default=None)
        ends_table = block[-1] == len(numbers) and len(set(block)) == 2  # as an epoch after the values does
        own = None if ends_table else own
    return max(
        (way for way, each in zip(ways, block, strict=True) if each == own), key=partial(merit, table), default=None
    )

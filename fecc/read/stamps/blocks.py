"""Find a column's stamps in a table whose blocks stand side by side, each with stamps of its own."""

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
    """Return the columns that tell the time in a column's block, or None if the table is a single block.

    A second column of stamps may also be a bar's end, or the time of a forecast. So it begins a block only if
    its label repeats the first one's, or if the columns are named after their series.
    """
    if len(ways) < 2 or not numbers:
        return None
    labels = {re.sub(r"\d+", "", squeezed(table.short_name(_first(way)))) for way in ways}
    if not (by_label or (len(labels) == 1 and any(table.labels))):
        return None
    ways = sorted(ways, key=_first)
    # A block is known by how many columns of numbers precede its stamps, so adjacent stamps are of one block.
    blocks = [bisect(numbers, _first(way)) for way in ways]
    position = bisect_left(numbers, column)
    stamps_follow_values = numbers[0] < _first(ways[0]) and numbers[-1] < _first(ways[-1])
    if stamps_follow_values:
        chosen = min((block for block in blocks if block > position), default=None)
    elif blocks[-1] == len(numbers) and len(set(blocks)) == 2:  # the later stamps end the table, as an epoch may
        return None
    else:
        chosen = max((block for block in blocks if block <= position), default=None)
    in_block = [way for way, block in zip(ways, blocks, strict=True) if block == chosen]
    return max(in_block, key=partial(merit, table), default=None)

"""Find where a table's data begins, and what the rows above it say."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from fecc.errors import FeccError
from fecc.read.names import is_time_label, squeezed
from fecc.read.tables.cell_kinds import kind_of, usual_kind

Row = list[str]
_VALUES = ("date", "clock", "number")


@dataclass(frozen=True)
class Layout:
    first: int  # the first row of data
    kinds: list[str]
    labels: list[str]
    preamble: list[Row]


def _count_values(row: Row) -> int:
    return sum(kind_of(cell) in _VALUES for cell in row)


def body_of(rows: list[Row]) -> list[Row]:
    """The last few rows that look like data and have the usual width."""
    filled = [row for row in [row for row in rows if len(row) > 1][-40:] if _count_values(row) > 1]
    dated = [row for row in filled if "date" in map(kind_of, row)] or filled
    widths = Counter(map(len, dated)).most_common(1)
    return [row for row in dated if len(row) == widths[0][0]]


def is_header(row: Row) -> bool:
    return any(map(is_time_label, row)) and "date" not in map(kind_of, row)


def _is_data(row: Row, kinds: list[str]) -> bool:
    if len(row) != len(kinds) or _count_values(row) < 2:
        return False
    pairs = [(kind_of(cell), kind) for cell, kind in zip(row, kinds, strict=True) if kind in _VALUES]
    return all(found == kind or (found, kind) == ("empty", "number") for found, kind in pairs)


def _labels(block: list[Row], kinds: list[str], source: str) -> tuple[list[str], int]:
    """The columns' labels, and the row of the block at which the header begins."""

    def fullness(i: int) -> tuple[int, bool, int]:
        return len({cell for cell in block[i][1:] if cell}), is_header(block[i]), i

    main = max(range(len(block)), key=fullness)
    named = [cell for cell in block[main] if cell]
    if len(named) < 2 and not any(block[main][1:]):  # a title alone
        return [""] * len(kinds), len(block)
    top = main
    if main and len(set(named)) < 0.75 * len(named) + 0.5 and any(block[main - 1][1:]):
        top -= 1  # repeated labels need the row above, whose merged cells fill only their first column
        above = block[top]
        for i in range(2, len(block[main])):
            above += [""] * (i + 1 - len(above))
            above[i] = above[i] or above[i - 1]
    labels = [" ".join(filter(None, parts)) for parts in zip_longest(*block[top:], fillvalue="")]
    labels[0] = labels[0].lstrip("# ")
    used = max(i for i, kind in enumerate(kinds) if kind != "empty") + 1
    if len(labels) == used - 1 and ("date" in kinds[:2]) and (kinds[1] != "number" or not is_header(labels[:1])):
        labels.insert(0, "")  # row names, or a stamp split at its space
    if len(labels) < used:
        raise FeccError(
            f"{source}: the header has {len(labels)} columns, but the rows have {used}. "
            "If numbers hold the separator, save the file with quotes or another separator."
        )
    return (labels + [""] * len(kinds))[: len(kinds)], top


def find_layout(rows: list[Row], source: str) -> Layout | None:
    """None if the rows hold no data."""
    kinds = [usual_kind(column) for column in zip(*body_of(rows), strict=True)]
    data = (i for i, row in enumerate(rows) if _is_data(row, kinds) and not (i == 0 and is_header(row)))
    first = next(data, None)
    if first is None:
        return None
    above = [i for i in range(first) if any(rows[i])]
    while len(above) > 1 and rows[above[-1]][0] and _count_values(rows[above[-1]]):
        if is_header(rows[above[-1]]) or len(rows[above[-1]]) < len(kinds) / 2 + 1:
            break
        first = above.pop()  # a damaged row of data
    block: list[int] = []
    for i in reversed(above):
        if (block and i != block[0] - 1) or (not is_header(rows[i]) and "date" in map(kind_of, rows[i])):
            break
        block.insert(0, i)
    if not block:
        return Layout(first, kinds, [""] * len(kinds), rows[:first])
    labels, top = _labels([list(rows[i]) for i in block], kinds, source)
    return Layout(first, kinds, labels, rows[: block[0] + top])


def records_in(preamble: list[Row]) -> list[dict[str, str]]:
    """The preamble as key-value records: one for each row of a small table, else one of `key: value` lines."""
    rows = [[cell for cell in row if cell] for row in preamble if any(row)]
    for i, keys in enumerate(rows[:-1]):
        if len(keys) > 2 and not _count_values(keys) and len(rows[i + 1]) == len(keys):
            same = [row for row in rows[i + 1 :] if len(row) == len(keys)]
            return [dict(zip(map(squeezed, keys), row, strict=True)) for row in same]
    record = {}
    for row in rows:
        key, *value = re.split(r"\s*[:=]\s*", ", ".join(row), maxsplit=1) if len(row) != 2 or ": " in row[0] else row
        record[squeezed(key)] = value[0] if value else ""
    return [record]

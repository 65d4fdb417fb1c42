"""Find where a table's data begins, and what the rows above it say."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from fecc.errors import BadKey, UnclearColumn
from fecc.names import is_time_label, squeezed
from fecc.read.tables.cell_kinds import WITH_UNIT, kind_of, usual_kind

Row = list[str]
_COLUMN_FORMAT = re.compile(r"\d+[sdn]")  # a row of widths and types, as below the header of RDB files
_VALUES = ("date", "clock", "number")


@dataclass(frozen=True)
class Layout:
    """Where a table's header and data begin, and the kind and the label of each column."""

    first: int  # the first row of data
    kinds: list[str]
    labels: list[str]
    preamble: list[Row]
    names: list[str]  # the header's main row
    header: int | None = None  # where that row is


def _count_values(row: Row) -> int:
    """Count the cells that hold a date, a time of day or a number."""
    return sum(kind_of(cell) in _VALUES for cell in row)


def _has_two_values(row: Row) -> bool:
    """Tell whether a row has a stamp and a value at the least. The value may be followed by its unit."""
    return _count_values(row) > 1 or ("date" in map(kind_of, row) and any(map(WITH_UNIT.fullmatch, row)))


def body_of(rows: list[Row]) -> list[Row]:
    """Return the last few rows that look like data and have the usual width."""
    last = [row for row in rows if len(row) > 1][-40:]
    filled = [row for row in last if _has_two_values(row)]
    dated = [row for row in filled if "date" in map(kind_of, row)] or filled
    widths = Counter(map(len, dated)).most_common(1)
    return [row for row in dated if len(row) == widths[0][0]]


def is_header(row: Row) -> bool:
    """Tell whether a row has a label such as "Date", and no date."""
    return any(map(is_time_label, row)) and "date" not in map(kind_of, row)


def _is_data(row: Row, kinds: list[str]) -> bool:
    """Tell whether a row has each column's kind of value, though a number may be missing."""
    if len(row) != len(kinds) or not _has_two_values(row):
        return False
    pairs = [(kind_of(cell), kind) for cell, kind in zip(row, kinds, strict=True) if kind in _VALUES]
    return all(found == kind or (found, kind) == ("empty", "number") for found, kind in pairs)


def _has_repeats(row: Row) -> bool:
    """Tell whether about a quarter or more of a row's labels repeat another."""
    named = [cell for cell in row if cell]
    return len(set(named)) < 0.75 * len(named) + 0.5


def _main_row(stack: list[Row]) -> int:
    """Return the place of the header's fullest row, among those below any table of metadata."""
    begins = 0
    for i, (above, row) in enumerate(pairwise(stack), 1):
        if _count_values(above) and is_header(row) and sum(map(bool, row)) > 1 and not _has_repeats(row):
            begins = i
    return max(
        range(begins, len(stack)), key=lambda i: (len({cell for cell in stack[i][1:] if cell}), is_header(stack[i]), i)
    )


def _spread(titles: Row, names: Row) -> Row:
    """Return a row of titles with each repeated over the empty cells to its right, which a merged cell leaves.

    The first column's title is repeated only if the label below it comes again.
    """
    titles = titles + [""] * (len(names) - len(titles))
    for i in range(1 if names[0] and names[0] in names[1:] else 2, len(names)):
        titles[i] = titles[i] or titles[i - 1]
    return titles


def _fitted(labels: Row, kinds: list[str], source: str) -> Row:
    """Return exactly one label for each column. Too few labels for the filled columns are an error."""
    labels = [labels[0].lstrip("# "), *labels[1:]]
    used = max(i for i, kind in enumerate(kinds) if kind != "empty") + 1
    if len(labels) == used - 1 and ("date" in kinds[:2]) and (kinds[1] != "number" or not is_header(labels[:1])):
        labels.insert(0, "")  # row names, or a stamp split at its space
    if len(labels) < used:
        raise UnclearColumn(
            f"{source}: the header has {len(labels)} columns, but the rows have {used}. Check `header_row:` (0 for "
            "no header). If numbers hold the separator, save the file with quotes or another separator."
        )
    return (labels + [""] * len(kinds))[: len(kinds)]


def _with_header(rows: list[Row], main: int, first: int, kinds: list[str], source: str) -> Layout:
    """Return the layout whose labels join the rows from `main` to the data, and the row above if labels repeat."""
    names, top = rows[main], main
    parts = [row for row in rows[main:first] if any(row) and not all(map(_COLUMN_FORMAT.fullmatch, row))]
    if main and _has_repeats(names) and any(rows[main - 1][1:]):
        top = main - 1
        parts.insert(0, _spread(rows[top], names))
    labels = [" ".join(filter(None, cells)) for cells in zip_longest(*parts, fillvalue="")]
    names = names + [""] * (len(labels) - len(names))
    return Layout(first, kinds, _fitted(labels, kinds, source), rows[:top], _fitted(names, kinds, source), main)


def _header_stack(rows: list[Row], first: int, kinds: list[str]) -> tuple[list[int], int]:
    """Return the unbroken rows just above the data, and where the data begins once damaged rows count as data."""
    above = [i for i in range(first) if any(rows[i])]
    while len(above) > 1:
        row = rows[above[-1]]
        has_values = bool(row[0]) and _count_values(row) > 0
        is_short = len(row) < len(kinds) / 2 + 1 and not _is_data(row, kinds[: len(row)])
        if not has_values or is_short or is_header(row) or _is_setting(row, kinds):
            break
        first = above.pop()
    stack: list[int] = []
    for i in reversed(above):
        if (stack and i != stack[0] - 1) or (not is_header(rows[i]) and "date" in map(kind_of, rows[i])):
            break
        stack.insert(0, i)
    return stack, first


def _is_setting(row: Row, kinds: list[str]) -> bool:
    """Tell whether a row is a keyword with its values, and narrower than the data."""
    return len(row) < len(kinds) - 1 and kind_of(row[0]) == "text" != kinds[0] and _count_values(row) > 1


def find_layout(rows: list[Row], source: str, header_row: int | None = None) -> Layout | None:
    """Return the layout of the rows, or None if they hold no data. `header_row` counts from 1, and 0 means none."""
    kinds = [usual_kind(column) for column in zip(*body_of(rows[header_row:]), strict=True)]
    data = (
        i
        for i, row in enumerate(rows)
        if i >= (header_row or 0) and _is_data(row, kinds) and not (i == 0 and is_header(row))
    )
    if (first := next(data, None)) is None:
        return None
    if header_row:
        if not any(rows[header_row - 1]):
            raise BadKey(f"{source}: line {header_row} is empty, so it is no header. Correct `header_row:`.")
        first = min(first, max(header_row, _header_stack(rows, first, kinds)[1]))
        return _with_header(rows, header_row - 1, first, kinds, source)
    stack, first = _header_stack(rows, first, kinds)
    if any(is_header(rows[i]) for i in stack if not rows[i][0].startswith("#")):  # the others are then comments
        stack = [i for i in stack if not rows[i][0].startswith("#")]
    if header_row is None and stack and not _is_setting(rows[stack[-1]], kinds):
        main = stack[_main_row([rows[i] for i in stack])]
        if any(rows[main][1:]):  # else a title alone
            return _with_header(rows, main, first, kinds, source)
    return Layout(first, kinds, [""] * len(kinds), rows[:first], [""] * len(kinds))


def records_in(preamble: list[Row]) -> list[dict[str, str]]:
    """Return the preamble as records: one for each row of a small table in it, else one of its `key: value` lines."""
    rows = [[cell for cell in row if cell] for row in preamble if any(row)]
    for i, keys in enumerate(rows[:-1]):
        if len(keys) > 2 and not _count_values(keys) and len(rows[i + 1]) == len(keys):
            same = [row for row in rows[i + 1 :] if len(row) == len(keys)]
            return [dict(zip(map(squeezed, keys), row, strict=True)) for row in same]
    record = {}
    for row in rows:
        if len(row) == 2 and ": " not in row[0]:
            key, *value = row
        else:
            key, *value = re.split(r"\s*[:=]\s*", ", ".join(row), maxsplit=1)
        record[squeezed(key)] = value[0] if value else ""
    return [record]

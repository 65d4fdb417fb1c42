"""Read a column of numbers, with either decimal mark."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.cures import Choices
from fecc.errors import listing, undecided
from fecc.notes import Note, decided, doubt
from fecc.read.faults import is_many
from fecc.read.options import Options
from fecc.read.tables.cell_kinds import MISSING, kind_of
from fecc.read.tables.table import Table, as_text

_OTHER = {".": ",", ",": "."}
_MOST_TEXTS = 3  # that a message offers to explain
_TIDY = {
    r"[$€£¥]|[ ']+$|^ +": "",
    r"(\d)[ '’](\d{3})": r"\1\2",
    r"(\d)[ '’](\d{3})\b": r"\1\2",  # the first pass cannot see groups that overlap
    r"^\((.*)\)$": r"-\1",
    r"^(.*\d)-$": r"-\1",
    r"^[−–]": "-",
    r"^\+|^ ": "",
}


def _proofs(text: pa.ChunkedArray, mark: str) -> int:
    """Count the cells that make sense only with this decimal mark."""
    decimal, group = f"[{mark}]", f"[{_OTHER[mark]}]"
    shapes = (
        rf"\d*{decimal}(\d{{1,2}}|\d{{4,}})",  # not three digits after the mark
        rf"(0|\d{{4,}})?{decimal}\d+",  # no group of thousands before it
        rf"\d+({group}\d{{3}})+{decimal}\d+",  # both marks
        rf"\d+({group}\d{{3}}){{2,}}",  # the other mark more than once
    )
    return pc.sum(pc.match_substring_regex(text, f"^-?({'|'.join(shapes)})$")).as_py() or 0


def _decimal_mark(table: Table, column: int, text: pa.ChunkedArray) -> str:
    """Return the decimal mark that the column shows, or else the rest of the table. Real doubt is an error."""
    others = [cell for cells in table.sample for cell in cells if kind_of(cell) == "number"]
    for cells in (text, pa.chunked_array([others], pa.string())):
        point, comma = _proofs(cells, "."), _proofs(cells, ",")
        if point != comma:
            return "." if point > comma else ","
    doubtful = text.filter(pc.match_substring_regex(text, r"\d[.,]\d" if table.separator == ";" else r"\d,\d"))
    if len(doubtful):
        raise undecided(
            "no-decimal-mark",
            f"{table.source}: in {table.name_of(column)}, {doubtful[0].as_py()!r} may hold a decimal mark or a "
            "thousands mark.",
            {"decimals follow a comma": {"decimal": ","}, "they follow a point": {"decimal": "."}},
        )
    return "."


def _number_pattern(mark: str) -> str:
    """Return the pattern of a number with this decimal mark, whose thousands may be grouped by the other mark."""
    decimal, group = f"[{mark}]", f"[{_OTHER[mark]}]"
    return rf"^-?(([1-9]\d{{0,2}}({group}\d{{3}})+|\d+)({decimal}\d*)?|{decimal}\d+)([eE][-+]?\d+)?$"


def _plain(cells: pa.ChunkedArray) -> np.ndarray | None:
    """Return the cells as numbers if Arrow can convert them all as they stand, or else None."""
    try:
        return cells.cast(pa.float64(), safe=False).to_numpy()
    except pa.ArrowException:
        return None


def _unknown_text(cells: pa.ChunkedArray, options: Options) -> Counter[str]:
    """Count the cells that are not numbers, apart from the usual or listed codes for a missing value."""
    known = {*MISSING, *(code.lower() for code in map(str, options.missing or ()))}
    return Counter({text: count for text, count in Counter(cells.to_pylist()).items() if text.lower() not in known})


def _meanings(texts: list[str], options: Options) -> Choices:
    """Return the keys that say what some texts stand for."""
    return {
        "that stands for a missing value": {"missing": [*(options.missing or ()), *texts]},
        "it stands for a number, such as 0": {"text_values": {**options.text_values, **dict.fromkeys(texts, 0)}},
    }


def recurring_text(table: Table, column: int, rows: np.ndarray, options: Options) -> list[Note]:
    """Warn of text that recurs in these `rows` of a column, which gave no number."""
    counts = _unknown_text(as_text(table.columns[column].take(rows)), options)
    if not (texts := [text[:40] for text, count in counts.most_common(_MOST_TEXTS) if count > 1]):
        return []
    cause = f"Some cells hold {listing(map(repr, texts))} in place of a number. They count as missing, and are bridged."
    return [doubt("text-among-numbers", cause, _meanings(sorted(texts), options))]


def read_numbers(table: Table, column: int, options: Options, strict: bool = True) -> np.ndarray:
    """Return a column's numbers, with NaN for an empty or unreadable cell.

    If `strict`, more than a few unreadable cells are an error.
    """
    cells, decimal = table.columns[column], options.decimal
    is_text = pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)
    # The point in 1.234 may group thousands, so a plain conversion needs a cell in which it cannot.
    sure = any(cell[-4:-3] != "." and "." in cell for cell in table.sample[column])
    sure |= not any("." in cell for cell in table.sample[column]) and table.separator == ","
    if (not is_text or decimal == "." or (sure and not decimal)) and (values := _plain(cells)) is not None:
        return np.where(np.isfinite(values), values, np.nan)

    text = original = as_text(cells)
    if pc.any(pc.match_substring_regex(text, r"[^\d.,-]|.-$")).as_py():
        text = pc.utf8_normalize(text, "NFKC")
        for pattern, replacement in _TIDY.items():
            text = pc.replace_substring_regex(text, pattern, replacement)
    mark = decimal or (_decimal_mark(table, column, text) if strict else ".")
    if mark == ",":
        table.notes.append(decided("decimal", ",", "The decimal mark is a comma."))
    valid = pc.match_substring_regex(text, _number_pattern(mark))
    text = pc.replace_substring(pc.replace_substring(text, _OTHER[mark], ""), mark, ".")
    values = pc.if_else(valid, text, "nan").cast(pa.float64()).to_numpy()
    for word, number in options.text_values.items():
        values = np.where(pc.equal(original, word).to_numpy(), number, values)
    unknown = _unknown_text(original.filter(np.isnan(values)), options)
    if strict and is_many(unknown.total(), int(np.isfinite(values).sum()) + unknown.total()):
        example = next(iter(unknown))[:40]
        cause = f"{unknown.total():,} cells of {table.name_of(column)} are not numbers, such as {example!r}."
        choices = _meanings(list(unknown), options) if len(unknown) <= _MOST_TEXTS else {}
        raise undecided(
            "not-numbers", f"{table.source}: {cause}", choices, "Check `columns:`, `decimal:` and `missing:`."
        )
    return np.where(np.isfinite(values), values, np.nan)


def numbers_among(codes: Iterable[str | float]) -> list[float]:
    """Return the items that are plain numbers, as floats, and leave out the others."""
    return [float(code) for code in map(str, codes) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", code)]

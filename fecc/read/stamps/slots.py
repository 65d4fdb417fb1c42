"""Read stamps that name a slot: an interval, or the slot's number within its day."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fecc.names import words
from fecc.read.tables.numbers import numbers_among
from fecc.read.tables.table import Table, distinct
from fecc.world.times import DATE, DAY, HOUR, MINUTE, ZERO

_SLOT_WORDS = {"period", "periodo", "periode", "interval", "slot", "block", "sp", "tp", "isp", "ptu"}
_SLOTS_A_DAY = (24, 48, 96, 144, 288)
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?"
_ZONE = r"Z|[+-]\d\d:?\d\d| ?\(?[A-Z][A-Za-z/_]+(?:[+-]\d\d?(?::\d\d)?)?\)?"
_INTERVAL = (
    rf"^(?P<start>(?:.*?[Tt ,_])??{_CLOCK})(?P<start_zone>{_ZONE})? ?(?:[-–—/]|to) ?"
    rf"(?P<end>(?:\d.{{5,12}}[Tt ,_])?{_CLOCK})(?P<zone>{_ZONE})?$"
)


def split_intervals(text: pa.ChunkedArray) -> tuple[pa.ChunkedArray, pa.ChunkedArray] | None:
    """Return each cell's start, with its zone, and its end; or None if the cells are not intervals."""
    some = text.take(np.r_[: min(len(text), 50), 0 : len(text) : len(text) // 50 + 1]).to_pylist()
    ends = {found["end"] for cell in some if (found := re.match(_INTERVAL, cell))}
    if len(ends) < 4 and all(len(end) <= 5 for end in ends):  # an offset such as -05:00 looks like an end
        return None
    parts = pc.extract_regex(text, _INTERVAL)
    start, start_zone, end, zone = (pc.struct_field(parts, name) for name in ("start", "start_zone", "end", "zone"))
    zone = pc.if_else(pc.equal(start_zone, ""), zone, start_zone)
    return pc.coalesce(pc.binary_join_element_wise(start, zone, ""), text), end.fill_null("")


def interval_lengths(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return how long intervals last, from their ends on the clock. An end with no date must lie in 1970."""
    clock = start - start.astype(DATE)
    is_undated = end.astype(DATE) <= np.datetime64("1970-01-02")
    length = np.where(is_undated, (end - start + HOUR) % DAY - HOUR, end - start)
    length = np.where(length % (5 * MINUTE) >= 4 * MINUTE, length + -length % (5 * MINUTE), length)  # as to 00:59
    lengths, counts = np.unique(length[~np.isnat(length)], return_counts=True)
    usual = lengths[(counts > len(length) / 20) & (lengths > ZERO)]
    for usual_length in usual:  # a clock change adds an hour to one interval of the night, or takes one from it
        is_changed = (np.abs(length - usual_length) == HOUR) & ~np.isin(length, usual)
        length[is_changed & ((clock < 4 * HOUR) | (length <= ZERO))] = usual_length
    return np.where(length > ZERO, length, usual[0] if len(usual) else np.timedelta64("NaT", "ns"))


def is_slot_label(label: str) -> bool:
    """Tell whether a label has a word such as "slot" or "slot"."""
    return not _SLOT_WORDS.isdisjoint(words(label))


def slot_numbers(table: Table, column: int) -> tuple[np.ndarray, np.timedelta64] | None:
    """Return how many slots of its day precede each row, and their length; or None if the column numbers none.

    Plain hours are times of day, unless their label calls them periods or slots.
    """
    cells, place = distinct(table.columns[column])
    numbers = np.array([numbers_among([cell.replace(",", ".")]) or [np.nan] for cell in cells])[:, 0]
    top = np.quantile(np.nan_to_num(numbers)[place], 0.99)
    count = min(_SLOTS_A_DAY, key=lambda each: abs(each - top))
    fills_day = abs(top / count - 1) < 0.07 and np.isin(np.arange(1, count), numbers).mean() > 0.9
    if not fills_day or (count == 24 and not is_slot_label(table.labels[column])):
        return None
    before = numbers - (0 if 0 in numbers else 1)
    is_valid = (before >= 0) & (before < count * 25 / 24) & (before % 1 == 0)
    return np.where(is_valid, before, np.nan)[place], DAY.astype("m8[ns]") // count

"""Join the parts of a series in time order, and settle repeated stamps with a note on each row that is dropped."""

from typing import NamedTuple

import numpy as np

from fecc.errors import Conflict, listing
from fecc.notes import Note, count_dropped, warning
from fecc.read.series.parts import Timed
from fecc.world.times import DAY, instant_text, run_starts, usual_spacing

Columns = dict[str, np.ndarray]


class _Rows(NamedTuple):
    """The rows of all parts, by time. Among rows that share a stamp, final data comes first."""

    time: np.ndarray
    values: Columns
    origin: np.ndarray  # each row's part
    group: np.ndarray  # rows that share a stamp share a group
    lead: np.ndarray  # the first row of each row's group


def _stacked(parts: list[Timed]) -> tuple[np.ndarray, Columns]:
    """Return the times and the columns of all parts end to end, with a column that marks provisional rows."""
    values = {key: np.concatenate([part.values[key] for part in parts]) for key in parts[0].values}
    flags = [np.zeros(len(part.time), bool) if part.provisional is None else part.provisional for part in parts]
    return np.concatenate([part.time for part in parts]), values | {"provisional": np.concatenate(flags)}


def _grouped(parts: list[Timed], time: np.ndarray, values: Columns) -> _Rows:
    """Return the rows sorted by time, and grouped by their stamp."""
    order = np.lexsort((values["provisional"], time))
    origin = np.repeat(np.arange(len(parts)), [len(part.time) for part in parts])
    starts = run_starts(time[order])
    group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(time)))
    return _Rows(
        time[order], {key: column[order] for key, column in values.items()}, origin[order], group, starts[group]
    )


def _compare_rows(rows: _Rows, keys: tuple[str, ...], tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Return a mask of the rows to keep, one for each stamp, and a mask of the rows that differ from those."""
    differs = np.zeros(len(rows.time), bool)
    for column in (rows.values[key] for key in keys):
        differs |= ~np.isclose(column, column[rows.lead], rtol=1e-7, atol=tolerance, equal_nan=True)
    return rows.lead == np.arange(len(differs)), differs


def _compare_trades(rows: _Rows, key: str) -> tuple[np.ndarray, np.ndarray]:
    """Return a mask of the trades to keep, and a mask of those that differ from them.

    At each stamp the first file's trades are kept. Another file differs if it ends on another price.
    """
    keep, price = rows.origin == rows.origin[rows.lead], rows.values[key]
    ends_group = np.r_[rows.group[1:] != rows.group[:-1], True]
    last_kept = keep & (ends_group | ~np.r_[keep[1:], False])
    return keep, ends_group & ~keep & (price != price[last_kept][rows.group])


def _cure(rows: _Rows) -> str:
    """Return advice on conflicting duplicates, by their likeliest cause."""
    if usual_spacing(rows.time) >= DAY:
        return "The stamps have no time of day. Name its column, as in `columns: {date: 1, time: 2}`."
    if (rows.origin != rows.origin[rows.lead]).any():
        return "Keep one version in `files:`."
    return "If the rows are of several series, `columns: {symbol: ...}` must name the column that tells them apart."


def _report_conflicts(name: str, parts: list[Timed], rows: _Rows, differs: np.ndarray, keys: tuple[str, ...]) -> Note:
    """Return a warning on a few conflicting duplicates, or raise an error if there are many."""
    groups = np.unique(rows.group[differs])
    row = int(differs.argmax())
    pairs = [(rows.values[key][rows.lead[row]], rows.values[key][row]) for key in keys]
    one, other = next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])
    example = f"{instant_text(rows.time[row])} has {one:.10g} and {other:.10g}"
    if len(groups) > max(3, 0.02 * (rows.group[-1] + 1)):
        sources = listing(dict.fromkeys(parts[i].source for i in rows.origin[np.isin(rows.group, groups)]), 3)
        raise Conflict(
            f"{name}: {len(groups):,} stamps have conflicting duplicates in {sources}; {example}. {_cure(rows)}"
        )
    return warning(
        "conflicting-duplicates", f"Conflicting duplicates were all left out, at {len(groups)} stamps: {example}."
    )


def merged(
    name: str,
    parts: list[Timed],
    notes: list[Note],
    *,
    compare: tuple[str, ...],
    tolerance: float = 0.0,
    trades: bool = False,
) -> tuple[np.ndarray, Columns]:
    """Return the times and the values of all parts in time order, with no stamp twice.

    Final data beats provisional data. Rows that agree count once. Rows that disagree all go, since nothing
    says which is right, and many of those are an error. `trades` may share a stamp, and all stay.
    """
    time, values = _stacked(parts)
    if (time[1:] > time[:-1]).all():
        return time, values
    rows = _grouped(parts, time, values)
    keep, differs = _compare_trades(rows, compare[0]) if trades else _compare_rows(rows, compare, tolerance)
    replaced = rows.values["provisional"] & ~rows.values["provisional"][rows.lead]
    differs &= ~replaced
    if differs.any():
        notes.append(_report_conflicts(name, parts, rows, differs, compare))
    clashing = np.isin(rows.group, rows.group[differs])
    count_dropped(notes, "conflicting duplicate rows", clashing.sum())
    count_dropped(notes, "provisional rows that final data replaces", (replaced & ~clashing).sum())
    count_dropped(notes, "identical duplicate rows", (~keep & ~replaced & ~clashing).sum())
    keep &= ~clashing
    return rows.time[keep], {key: column[keep] for key, column in rows.values.items()}

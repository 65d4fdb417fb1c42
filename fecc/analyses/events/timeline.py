"""The whole record as a picture's rows and columns, for the figure and for the page alike."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator
from scipy.cluster.hierarchy import leaves_list

from fecc.stats.inputs.axes import plain_days

SIDE_COLOURS = {1: "#D55E00", -1: "#0072B2"}
_MOST_ROWS, _MOST_GROUPS, _BANDS = 40, 20, 16
_MOST_COLUMNS = 1200
# By unit: the steps between ticks, and the characters of a label.
_TICK_STEPS = {"D": ((7, 14), 10), "M": ((1, 2, 3, 6), 7), "Y": ((1, 2, 5, 10, 20, 50, 100), 4)}


class Timeline(NamedTuple):
    """Which share of each row's series was hit, from the first day to the last."""

    labels: list[str]  # of the rows
    shares: np.ndarray  # (row, column); negative where most of those hits are low
    first: int  # the first day, as `day_times` counts
    span: int  # in days
    is_merged: bool  # a row stands for several series


def day_times(events: xr.Dataset) -> np.ndarray:
    """Return each day's place on the picture's axis: dates count from 1970, and other days from the first."""
    days = events["day"].values
    return plain_days(days).astype(np.int64) if days.dtype.kind in "Miu" else events["day_number"].values


def spans_of(events: xr.Dataset) -> np.ndarray:
    """Return the positions of each event's first and last day, as (event, end)."""
    return np.column_stack([events.indexes["day"].get_indexer(events[end].values) for end in ("start", "end")])


def time_ticks(events: xr.Dataset, room: int) -> dict[int, str]:
    """Return a few round places on the picture's axis, with labels of at most `room` characters in all."""
    first, last = day_times(events)[[0, -1]]
    if events["day"].dtype.kind != "M":
        places = np.array(MaxNLocator(room // 9, integer=True).tick_values(first, last), int)
        return {place: f"day {place}" for place in places.tolist() if first <= place <= last}
    days = np.arange(first, last + 1).astype("M8[D]")
    for unit, (steps, characters) in _TICK_STEPS.items():
        starts = np.unique(days.astype(f"M8[{unit}]"))
        for step in steps:
            if len(ticks := starts[(starts >= days[0]) & (starts.astype(int) % step == 0)]) * characters <= room:
                return dict(zip(ticks.astype("M8[D]").astype(int).tolist(), map(str, ticks), strict=True))
    return {}


def numbered(events: xr.Dataset, most: int, room: float) -> dict[int, float]:
    """Return the middle of each of the worst events by its number, but for one within `room` of the span of a worse."""
    times = day_times(events)
    middles: dict[int, float] = {}
    for number, ends in enumerate(spans_of(events)[:most], 1):
        middle = times[ends].mean() + 0.5
        if all(abs(middle - other) > room * np.ptp(times) for other in middles.values()):
            middles[number] = float(middle)
    return middles


def _rows_of_groups(member_of: np.ndarray, order: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Return the labels of the largest groups in the order of the tree, and each series' row."""
    kind = np.where(member_of > _MOST_GROUPS, -1, member_of)
    shown = sorted(dict.fromkeys(kind[order].tolist()), key=lambda number: -min(number, 1))
    names = {0: "in no group", -1: "smaller groups"}
    labels = [f"{names.get(number, f'group {number}')} ({np.count_nonzero(kind == number):,})" for number in shown]
    row_of = {number: row for row, number in enumerate(shown)}
    return labels, np.array([row_of[number] for number in kind.tolist()])


def _rows(names: np.ndarray, groups: xr.Dataset | None) -> tuple[list[str], np.ndarray]:
    """Return the rows' labels, and each series' row. Many series are merged by group, or else in bands."""
    order = np.arange(len(names)) if groups is None else leaves_list(groups["linkage"].values)
    if len(names) <= _MOST_ROWS:
        return list(map(str, names[order])), np.argsort(order)
    if groups is not None and groups.sizes["group"]:
        return _rows_of_groups(groups["member_of"].values, order)
    bands = np.array_split(order, _BANDS)
    labels = [f"{names[band[0]]} and {len(band) - 1:,} more" for band in bands]
    return labels, np.repeat(np.arange(_BANDS), list(map(len, bands)))[np.argsort(order)]


def timeline_of(events: xr.Dataset, groups: xr.Dataset | None) -> Timeline:
    """Lay the hits out by row and time. Where a column covers several days, it shows the one with the most hits."""
    (labels, row_of), times = _rows(events["series"].values, groups), day_times(events)
    span, shape = int(times[-1] - times[0]) + 1, (len(labels), len(times))
    cells = row_of[events["hit_series"].values] * len(times) + events["hit_day"].values
    count, lean = (
        np.bincount(cells, weights, np.prod(shape)).reshape(shape) for weights in (None, events["hit_side"].values)
    )
    by_day = np.where(lean < 0, -count, count) / np.bincount(row_of)[:, np.newaxis]
    shares = np.zeros((len(labels), min(span, _MOST_COLUMNS)))
    row, day = np.nonzero(by_day)
    order = np.argsort(np.abs(by_day[row, day]), kind="stable")  # the last that is written stays
    shares[row[order], (times - times[0])[day[order]] * shares.shape[1] // span] = by_day[row, day][order]
    return Timeline(labels, shares, int(times[0]), span, len(labels) < len(row_of))

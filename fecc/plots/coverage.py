"""Series against date: which days each series has, and why it lacks the others."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import dates
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.ndimage import maximum_filter1d

from fecc.curves.series_days import CLOSED, EXCLUDED, NO_DATA, REASONS, SHORTENED
from fecc.plots.style import COLOURS, GREY, labels, styled
from fecc.stats.inputs.samples import are_returns
from fecc.world.times import DATE

_USED, _FOR_OTHERS, _MISSING, _DROPPED, _SHORT, _CLOSED, _EXCLUDED, _OTHER_MONTH = range(8)
_LEGEND = {
    "used": "#a9d3ec",
    "unused: another series lacks it": "#f3cf7a",
    "no data": "#333333",
    "dropped: a gap or a fault": COLOURS[1],
    "dropped: early close or late open": "#7b2d9b",
    "exchange closed": "#ffffff",
    "listed in exclude_days": "#dddddd",
    "not in the study's months": "#eef3e4",
}
_PALETTE = np.array([to_rgb(colour) for colour in _LEGEND.values()])
_STATES = {
    REASONS[NO_DATA]: _MISSING,
    REASONS[SHORTENED]: _SHORT,
    REASONS[CLOSED]: _CLOSED,
    REASONS[EXCLUDED]: _EXCLUDED,
}
_LOSSES = [_MISSING, _DROPPED, _SHORT]
_MOST_NAMED, _BANDS = 60, 30  # more series than can be named share so many rows
_COLUMNS, _MARK_COLUMNS = 900, 11  # a mark is three pixels wide on a phone
_STRIPES, _MARK_STRIPES = 10, 6  # of a row's height
_LONGEST_WEEKEND = 3


def day_states(curves: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Give the dates, and each series' state on each, from the record of dropped days and not from the curves."""
    used, dropped = curves["day"].values.astype(DATE), curves["dropped_day"].values.astype(DATE)
    days = np.union1d(used, dropped)
    states = np.tile(np.where(np.isin(days, used), _USED, _FOR_OTHERS).astype(np.int8), (curves.sizes["series"], 1))
    if "first_day" in curves:
        first, last = (curves[name].values[:, np.newaxis] for name in ("first_day", "last_day"))
        states[(days < first) | (days > last)] = _MISSING
    rows, columns = curves.indexes["series"].get_indexer(curves["dropped_series"].values), days.searchsorted(dropped)
    why = pd.Series(curves["dropped_reason"].values, dtype=object).map(_STATES).fillna(_DROPPED).to_numpy(np.int8)
    states[rows[rows >= 0], columns[rows >= 0]] = why[rows >= 0]
    for state in (_CLOSED, _EXCLUDED):  # these hold for all series, but must not hide what one of them dropped
        whole = np.setdiff1d(columns[why == state], days.searchsorted(used))
        states[:, whole] = np.where(states[:, whole] <= _MISSING, state, states[:, whole])
    return days, states


def _shares(bands: list[np.ndarray]) -> np.ndarray:
    """Return the share of each band's series that is in each state, as (band, day, state)."""
    shares = [[(band == state).mean(axis=0, dtype=np.float32) for state in range(len(_LEGEND))] for band in bands]
    return np.swapaxes(shares, 1, 2)


def _on_the_calendar(curves: xr.Dataset, days: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Give each date its shares. One that no series lists had no session or, without an exchange, no data."""
    calendar, wholly = np.arange(days[0], days[-1] + 1), np.eye(len(_LEGEND))
    before = days.searchsorted(calendar, "right") - 1
    spread, is_unlisted = shares[:, before], calendar != days[before]
    if are_returns(curves):  # a weekend takes the day before it, since stripes would hide the losses
        is_long_break = np.diff(days, append=days[-1]).astype(int) > _LONGEST_WEEKEND + 1
        spread[:, is_unlisted & is_long_break[before]] = wholly[_CLOSED]
    else:
        spread[:, is_unlisted] = wholly[_MISSING]
    spread[:, ~pd.DatetimeIndex(calendar).month.isin(pd.DatetimeIndex(days).month)] = wholly[_OTHER_MONTH]
    return spread


def _in_columns(shares: np.ndarray) -> np.ndarray:
    """Return the shares in each column of the picture, which may stand for several dates or for a part of one."""
    edges = np.arange(_COLUMNS + 1) * shares.shape[1] // _COLUMNS
    return np.add.reduceat(shares, edges[:-1], axis=1) / np.maximum(np.diff(edges), 1)[:, np.newaxis]


def _widened(is_lost: np.ndarray, widening: int) -> np.ndarray:
    """Widen each loss by so many columns. At the picture's ends it grows inward, so that it is no narrower there."""
    half = widening // 2 + 1
    is_lost[:, half - 1] = is_lost[:, :half].any(axis=1)
    is_lost[:, -half] = is_lost[:, -half:].any(axis=1)
    return maximum_filter1d(is_lost, 2 * half - 1, axis=1)


def _picture(shares: np.ndarray, widening: int) -> np.ndarray:
    """Colour each row to scale, and put a wider mark for each loss in its lower part. Losses that meet are stacked."""
    picture = (shares @ _PALETTE).clip(0, 1)[:, np.newaxis].repeat(_STRIPES, axis=1)
    if widening > 0:
        is_marked = _widened(shares[..., _LOSSES] > 0, widening)
        counted = is_marked.cumsum(axis=2)
        has_mark = is_marked.any(axis=2)
        for stripe in range(_MARK_STRIPES):
            turn = stripe * counted[..., -1:] // _MARK_STRIPES
            colours = _PALETTE[_LOSSES][(counted > turn).argmax(axis=2)]
            picture[:, -1 - stripe][has_mark] = colours[has_mark]
    return picture.reshape(-1, _COLUMNS, 3)


def _draw_legend(figure: Figure, shares: np.ndarray, is_widened: bool) -> None:
    """Name the states that occur, and say how to read the marks."""
    occurs = shares.max(axis=(0, 1)) > 0
    handles = [
        Patch(facecolor=colour, edgecolor="#999999", linewidth=0.5, label=label)
        for state, (label, colour) in enumerate(_LEGEND.items())
        if occurs[state]
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=3, columnspacing=1, handlelength=1.2)
    if is_widened and occurs[_LOSSES].any():
        note = "The top of a row is to scale. Below it, each lost day is drawn wider, so that it shows."
        figure.supxlabel(note, fontsize=8, color=GREY)


@styled()
def coverage_figure(curves: xr.Dataset) -> Figure:
    """Draw a row for each series. Where they are too many to name, those with the fewest days come last."""
    (days, states), count = day_states(curves), curves.sizes["series"]
    is_named = count <= _MOST_NAMED
    figure = Figure(figsize=(6.4, 1.2 + 0.18 * count if is_named else 5.5), dpi=170, layout="constrained")
    ax = figure.subplots()
    if not len(days):
        return figure
    if not is_named:
        states = states[np.argsort((states > _FOR_OTHERS).sum(axis=1), kind="stable")]
    bands = np.array_split(states, count if is_named else _BANDS)
    shares = _on_the_calendar(curves, days, _shares(bands))
    widening = _MARK_COLUMNS - max(_COLUMNS // shares.shape[1], 1)
    left, right = dates.date2num([days[0], days[-1] + 1])
    picture = _picture(_in_columns(shares), widening)
    ax.imshow(picture, aspect="auto", extent=(left, right, count, 0), interpolation="nearest")
    ax.hlines(np.linspace(0, count, len(bands) + 1)[1:-1], left, right, color="white", lw=0.8)
    ax.spines[:].set_position(("outward", 2))  # else they would cover a loss on the first day
    if is_named:
        ax.set_yticks(np.arange(count) + 0.5, labels(curves["series"].values))
    else:
        ax.set_ylabel(f"{count:,} series in {_BANDS} rows, from the most days to the fewest")
    ax.xaxis.set_major_locator(locator := dates.AutoDateLocator())
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    _draw_legend(figure, shares, widening > 0)
    return figure

"""Series against date: which days each series has, and why it lacks the others."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import dates
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from fecc.curves.series_days import CLOSED, EXCLUDED, NO_DATA, REASONS, SHORTENED
from fecc.plots.style import COLOURS, labels, styled
from fecc.world.times import DATE

_USED, _FOR_OTHERS, _MISSING, _DROPPED, _NO_STUDY_DAY = range(5)
_LEGEND = {
    "used": "#a9d3ec",
    "lost to another series": "#f3cf7a",
    "no data": "#333333",
    "dropped: a gap or a fault": COLOURS[1],
    "closed or not asked for": "#ffffff",
}
_STATES = {REASONS[NO_DATA]: _MISSING} | {REASONS[code]: _NO_STUDY_DAY for code in (CLOSED, EXCLUDED, SHORTENED)}
_MOST_NAMED, _MOST_ROWS, _LEAST_COLUMNS = 60, 400, 800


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
    states[:, np.setdiff1d(columns[why == _NO_STUDY_DAY], days.searchsorted(used))] = _NO_STUDY_DAY
    return days, states


def _picture(states: np.ndarray) -> np.ndarray:
    """Colour the states. Where a row stands for many series, it mixes their colours."""
    palette = np.array([to_rgb(colour) for colour in _LEGEND.values()])
    bands = np.array_split(states, min(len(states), _MOST_ROWS))
    shares = np.array([[(band == state).mean(axis=0) for state in range(len(palette))] for band in bands])
    return np.einsum("rsd,sc->rdc", shares, palette).clip(0, 1)


def _on_the_calendar(days: np.ndarray, picture: np.ndarray) -> np.ndarray:
    """Give each date a column. A weekend takes the day before it, since stripes would hide the losses."""
    calendar = np.arange(days[0], days[-1] + 1)
    before = days.searchsorted(calendar, "right") - 1
    in_long_break = (np.diff(days, append=days[-1]).astype(int) > 4)[before] & (calendar != days[before])
    spread = picture.astype(np.float32)[:, before]
    spread[:, in_long_break] = 1
    return spread


@styled()
def coverage_figure(curves: xr.Dataset) -> Figure:
    """Draw a row for each series. Where they are too many to name, those with the fewest days come last."""
    (days, states), count = day_states(curves), curves.sizes["series"]
    is_named = count <= _MOST_NAMED
    figure = Figure(figsize=(8, 1.2 + 0.14 * count if is_named else 4.5), layout="constrained")
    ax = figure.subplots()
    if not len(days):
        return figure
    if not is_named:
        states = states[np.argsort((states > _FOR_OTHERS).sum(axis=1), kind="stable")]
    left, right = dates.date2num([days[0], days[-1] + 1])
    picture = _on_the_calendar(days, _picture(states))
    # Smoothing keeps one day among thousands in sight, and enlarging first keeps it from blurring a few.
    enlarged = picture.repeat(-(-_MOST_ROWS // len(picture)), 0).repeat(-(-_LEAST_COLUMNS // picture.shape[1]), 1)
    ax.imshow(enlarged, aspect="auto", extent=(left, right, count, 0))
    if is_named:
        ax.set_yticks(np.arange(count) + 0.5, labels(curves["series"].values))
        ax.hlines(np.arange(1, count), left, right, color="white", lw=0.8)
    else:
        ax.set_ylabel(f"{count:,} series, from the most days to the fewest")
    ax.xaxis.set_major_locator(locator := dates.AutoDateLocator())
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    handles = [
        Patch(facecolor=colour, edgecolor="#999999", linewidth=0.5, label=label)
        for state, (label, colour) in enumerate(_LEGEND.items())
        if (states == state).any() or (state == _NO_STUDY_DAY and (picture == 1).all(axis=2).any())
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure

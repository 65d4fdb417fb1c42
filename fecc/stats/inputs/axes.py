"""What the labels of the axes `day` and `t` mean, and the order that they give."""

import re
import warnings
from contextlib import suppress
from datetime import date, time
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pandas.tseries.api import guess_datetime_format

from fecc.errors import BadData, warn

DAY_NUMBER = "day_number"  # a coordinate that counts the days of a model's own calendar
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?")
_OFFSET = r"(?<=\d\d:\d\d)(:\d\d(?:\.\d+)?)?\s*(?:Z|[+-]\d\d:?\d\d)$"


def _dates_in_text(texts: pd.Index) -> pd.DatetimeIndex | None:
    """Return the dates that the texts spell, or None if they spell none, or do not tell the day from the month."""
    texts = texts.str.replace(_OFFSET, r"\1", regex=True)  # a label's own wall clock gives its date
    if texts.str.len().min() < 6:
        return None
    with suppress(ValueError):
        return pd.DatetimeIndex(pd.to_datetime(texts, format="ISO8601"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on each guess that goes against `dayfirst`
        spellings = {guess_datetime_format(texts[0], dayfirst=first) for first in (False, True)}
    readings = []
    for spelling in filter(None, spellings):
        with suppress(ValueError):
            readings.append(pd.DatetimeIndex(pd.to_datetime(texts, format=spelling)))
    return readings[0] if len(readings) == 1 else None


def _dates_of_model(labels: xr.CFTimeIndex) -> pd.DatetimeIndex:
    """Return real dates for a climate model's calendar. One that has 30 February is stretched over the real year."""
    years = (labels.year - 1970).astype("M8[Y]")
    months = years.astype("M8[M]") + (labels.month - 1)
    dates = months.astype("M8[D]") + (labels.day - 1)
    if labels.calendar in ("360_day", "all_leap", "366_day"):
        length = 360 if labels.calendar == "360_day" else 366
        dates = years.astype("M8[D]") + (labels.dayofyear - 1) * 365 // length
    return pd.DatetimeIndex(dates.astype("M8[s]"))


def dates_in(labels: pd.Index) -> pd.DatetimeIndex | None:
    """Return the labels as dates on their own wall clock, or None if they are not dates."""
    if isinstance(labels, pd.DatetimeIndex):
        return labels.tz_localize(None)
    if isinstance(labels, pd.PeriodIndex):
        return labels.to_timestamp()
    if isinstance(labels, xr.CFTimeIndex):
        return _dates_of_model(labels)
    if labels.empty:
        return None
    if labels.dtype.kind in "iu":  # such as 20240131
        return _dates_in_text(labels.astype(str)) if 18000101 <= labels.min() <= labels.max() <= 22001231 else None
    if labels.dtype.kind == "O" and all(isinstance(label, date) for label in labels):
        return pd.DatetimeIndex(np.array([label.isoformat()[:10] for label in labels], "M8[ns]"))
    if labels.dtype.kind == "O" and all(isinstance(label, str) for label in labels):
        return _dates_in_text(labels.astype(str))
    return None


def _numbers_in(labels: pd.Index) -> np.ndarray | None:
    """Return the labels as numbers, which are whole if they all can be. Spans of time count in days."""
    try:
        numbers = np.array(labels / pd.Timedelta("1D") if labels.dtype.kind == "m" else labels, float)
    except (TypeError, ValueError):
        return None
    if numbers.ndim != 1:
        return None
    is_whole = np.isfinite(numbers).all() and (numbers % 1 == 0).all()
    return numbers.astype(np.int64) if is_whole else numbers


def day_values(labels: pd.Index) -> np.ndarray | None:
    """Return the days as dates or as numbers, or None if their labels tell no order."""
    if not isinstance(labels, pd.MultiIndex) and pd.isna(np.asarray(labels)).any():
        raise BadData("Some labels of `day` are missing. Leave those days out, or give them their dates.")
    dates = dates_in(labels)
    return _numbers_in(labels) if dates is None else dates.to_numpy()


def plain_days(days: np.ndarray) -> np.ndarray:
    """Return dates with no time of day, and the numbers of undated days as they are."""
    return days.astype("M8[D]") if days.dtype.kind == "M" else days


def day_text(day: Any) -> str:
    """Return a day as a sentence names it.

    >>> day_text(np.datetime64("2021-02-15T00:00")), day_text(17)
    ('2021-02-15', 'day 17')
    """
    return str(day.astype("M8[D]")) if isinstance(day, np.datetime64) else f"day {day}"


def _point_values(labels: pd.Index) -> np.ndarray | None:
    """Return values that put the points of a day in order, or None if their labels tell none."""
    if all(isinstance(label, time) or (isinstance(label, str) and _CLOCK.fullmatch(label)) for label in labels):
        return np.array([str(label).zfill(5 if str(label).count(":") == 1 else 8) for label in labels])
    return labels.to_numpy() if labels.dtype.kind == "M" else _numbers_in(labels)


def order_along(curves: xr.DataArray, dim: str) -> np.ndarray:
    """Return the positions that put `day` or `t` in time order. Labels that tell no order keep the one they have."""
    labels = curves.get_index(dim)
    values = day_values(labels) if dim == "day" else _point_values(labels)
    if isinstance(labels, xr.CFTimeIndex):
        values = labels.asi8
    return np.arange(len(labels)) if values is None else np.argsort(values, kind="stable")


def _with_plain_days(curves: xr.DataArray) -> xr.DataArray:
    """Relabel the days with plain dates or numbers."""
    labels = curves.get_index("day")
    if isinstance(labels, pd.DatetimeIndex) and labels.tz is None:
        return curves
    values = day_values(labels)
    if values is None:
        warn(
            "undated-days",
            f"The labels of `day`, such as {labels[0]!r}, do not tell their dates, so the days count as consecutive "
            "in the order given. If they are dates, convert them with pandas.to_datetime and its `format`.",
        )
        return curves
    if isinstance(labels, xr.CFTimeIndex):
        curves = curves.assign_coords({DAY_NUMBER: ("day", [label.toordinal() for label in labels])})
    return curves.assign_coords(day=("day", values, curves["day"].attrs))


def in_time_order(curves: xr.DataArray) -> xr.DataArray:
    """Return the curves with their days and points in time order, and their days as plain dates or numbers."""
    for dim in ("day", "t"):
        order = order_along(curves, dim)
        if (np.diff(order) < 0).any():
            curves = curves.isel({dim: order})
    curves = curves.copy(deep=False, data=np.ascontiguousarray(curves.values))
    return _with_plain_days(curves)

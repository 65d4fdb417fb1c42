"""Curves as bare arrays with no day missing, which is what the recipe's steps take."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.errors import BadData, FeccError
from fecc.stats.inputs.axes import DAY_NUMBER
from fecc.stats.kernels.partner_sums import KINDS_OF_DAY


class Selection(NamedTuple):
    """Rows to take from some curves. A calendar is one set of days, and all calendars are equally long."""

    series: np.ndarray  # of each row
    calendar: np.ndarray  # of each row, in rising order
    days: np.ndarray  # (calendar, day), as positions


class Sample(NamedTuple):
    """Rows of curves. They may lie on different days, so that many pairs go through the kernels at once."""

    values: np.ndarray  # (row, day, t)
    names: np.ndarray  # of each row's series
    calendar: np.ndarray  # of each row
    labels: np.ndarray  # (calendar, day): dates, if there are any
    numbers: np.ndarray  # (calendar, day): they tell how far apart the days are
    strata: np.ndarray  # (calendar, day), as `day_strata` gives them
    is_whole: bool  # it has all the days; a fault is then an error, and not just an empty pair

    @property
    def days(self) -> int:
        return self.values.shape[1]

    def take(self, selection: Selection) -> "Sample":
        """Return some rows and days of a sample that has one calendar."""
        series, calendar, days = selection
        is_whole = days.shape[1] == self.days
        if is_whole and np.array_equal(series, np.arange(len(self.values))):
            return self
        places = series[:, np.newaxis] * self.days + days[calendar]
        values = self.values.reshape(-1, self.values.shape[2]).take(places, axis=0)
        labels, numbers, strata = (each[0][days] for each in (self.labels, self.numbers, self.strata))
        return Sample(values, self.names[series], calendar, labels, numbers, strata, is_whole)


_A_MONDAY = np.datetime64("1970-01-05")


def day_strata(curves: xr.DataArray) -> np.ndarray:
    """Number each day by its week, its month and whether it falls on a weekend. Without dates, all are 0."""
    if curves["day"].dtype.kind != "M":
        return np.zeros(curves.sizes["day"], np.int32)
    dates = curves["day"].values.astype("M8[D]")
    weeks = (dates - _A_MONDAY).astype(np.int64) // 7
    months = dates.astype("M8[M]").astype(np.int64) % 12
    return (KINDS_OF_DAY * (weeks - weeks.min()) + 2 * months + ~np.is_busday(dates)).astype(np.int32)


def day_numbers(curves: xr.DataArray) -> np.ndarray:
    """Count the days by their dates, or by whole numbers in their place. Other labels count as one day each."""
    labels = curves[DAY_NUMBER if DAY_NUMBER in curves.coords else "day"].values
    if labels.dtype.kind == "M":
        return labels.astype("M8[D]").astype(np.int64)
    return labels.astype(np.int64) if labels.dtype.kind in "iu" else np.arange(len(labels))


def are_returns(curves: xr.DataArray | xr.Dataset) -> bool:
    """Tell whether the curves are the returns of prices, which are those that number their trading sessions."""
    return "session" in curves.coords


def day_steps(curves: xr.DataArray) -> tuple[np.ndarray, str]:
    """Return a number for each day that rises by one to the next possible day, and the name of what it counts.

    Prices carry their sessions' numbers. Without those, dates that never fall on a weekend count as weekdays.
    """
    if are_returns(curves):
        return curves["session"].values, "sessions"
    if curves["day"].dtype.kind == "M":
        dates = curves["day"].values.astype("M8[D]")
        if np.is_busday(dates).all():
            return np.busday_count(dates.min(), dates), "weekdays"
    return day_numbers(curves), "days"


def sample_of(curves: xr.DataArray) -> Sample:
    """Return curves from `as_curves` as one sample. If they lack days, estimate only what `take` picks from it."""
    return Sample(
        values=np.ascontiguousarray(curves.values),
        names=curves["series"].values,
        calendar=np.zeros(len(curves), np.int64),
        labels=curves["day"].values[np.newaxis],
        numbers=day_numbers(curves)[np.newaxis],
        strata=day_strata(curves)[np.newaxis],
        is_whole=True,
    )


def broken_day(sample: Sample, row: int, day: int) -> FeccError:
    """Return the error for a day that is partly NaN or holds infinity."""
    label = sample.labels[sample.calendar[row], day]
    return BadData(
        f"Series {sample.names[row]} holds NaN or infinity in part of a day, first on day "
        f"{label.astype('M8[D]') if isinstance(label, np.datetime64) else label}. "
        "Fill such a day, or set all of it to NaN, which leaves it out."
    )


def present_days(sample: Sample) -> np.ndarray:
    """Tell by (series, day) which curves there are. One that is wholly NaN is missing, and one in part is an error."""
    present = ~np.isnan(sample.values[:, :, 0])
    if present.all():  # centring finds any other fault, at no cost
        return present
    for row, (curves, has_day) in enumerate(zip(sample.values, present, strict=True)):
        if not np.isfinite(curves[has_day].sum()) or not np.isnan(curves[~has_day]).all():
            sound = np.isfinite(curves).all(axis=1) | np.isnan(curves).all(axis=1)
            if not sound.all():
                raise broken_day(sample, row, int(sound.argmin()))
    return present


def in_months(curves: xr.DataArray, months: Collection[int] | None) -> xr.DataArray:
    """Return dated curves on the days of these months, or with None on all."""
    return curves.isel(day=curves.indexes["day"].month.isin(months)) if months else curves


def on_shared_days(curves: xr.DataArray) -> xr.DataArray:
    """Return the curves on the days that all of their series have."""
    return curves.isel(day=present_days(sample_of(curves)).all(axis=0))


def distinct_rows(bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct rows of an array of bytes, and for each row which of them it is."""
    rows = np.ascontiguousarray(bits).view(f"V{bits.shape[1]}")[:, 0]
    _, first, which = np.unique(rows, return_index=True, return_inverse=True)
    return bits[first], which


def samples_by_series(whole: Sample) -> Iterator[tuple[np.ndarray, np.ndarray, Sample]]:
    """Yield each group of series that have the same days: their places, those days' places, and their curves."""
    present = present_days(whole)
    patterns, pattern_of = distinct_rows(np.packbits(present, axis=1))
    for pattern in range(len(patterns)):
        series = np.flatnonzero(pattern_of == pattern)
        days = np.flatnonzero(present[series[0]])
        if len(days):
            yield series, days, whole.take(Selection(series, np.zeros_like(series), days[np.newaxis]))

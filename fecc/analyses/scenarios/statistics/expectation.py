"""A scenario's expected curves and bands, as a labelled result."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fecc.analyses.scenarios.statistics.doubts import scenario_cautions
from fecc.analyses.scenarios.statistics.fit import can_fit, fit, fitted_days
from fecc.analyses.scenarios.statistics.question import USUAL_RARITY, By, Question, Side, Weights, units_of, weights_of
from fecc.errors import BadData, TooFewDays, curable
from fecc.stats.conventions import MIN_DAYS, TOTAL, Values
from fecc.stats.docstrings import with_shared_text
from fecc.stats.inputs.checks import Curves, as_curves, series_place
from fecc.stats.inputs.samples import are_returns, broken_day, day_numbers, in_months, sample_of, samples_by_series
from fecc.stats.labelling import labelled
from fecc.stats.pairs.tiles import block_spans, span_slice

CURVE_NAMES = {
    "expected": "expected value when the given series is at the level",
    "lower": "lower end of the 80% band",
    "upper": "upper end of the 80% band",
    "usual": "mean curve",
}
_LONG_NAMES = CURVE_NAMES | {
    "spread": "root mean square of the curves around the mean curve",
    "growth": "power of the excess with which the band widens",
    "days": "number of days that the series shares with the given one",
    "spells": "number of spells among the fitted days",
    "weight": "weight in the total",
    "series_units": "unit of the series' values",
    "given": "the series that reaches the level",
    "side": "whether a high or a low value is bad",
    "by": "what of the given series' curve reaches the level",
    "level": "the level",
    "once_in": "the level is reached once in so many days; NaN if it was given",
    "day": "day that was at least as bad",
    "size": "what the given series reached on that day",
    "worst_size": "the worst that the given series ever reached",
    "month": "month",
    "month_days": "number of the given series' days in the month",
    "month_fitted": "number of the fitted days in the month",
}


class _Given(NamedTuple):
    """The given series as the fits need it. All is negated for the low side, so that larger is worse."""

    sizes: np.ndarray  # by day; NaN where it has none
    level: float
    numbers: np.ndarray  # of the days


def _blocks(curves: xr.DataArray, count: int) -> Iterator[tuple[int, xr.DataArray]]:
    """Yield the position of each block's first series, and its curves, which must be finite or wholly missing."""
    for span in filter(None, block_spans(len(curves), count)):
        block = curves[span_slice(span)].load()
        is_sound = np.isfinite(block.values.sum(axis=2))
        if not is_sound.all() and not (is_sound := is_sound | np.isnan(block.values).all(axis=2)).all():
            raise broken_day(sample_of(block), *np.argwhere(~is_sound)[0])
        yield span.start, block


def total_of(curves: xr.DataArray, weights: np.ndarray, blocks: int = 1) -> xr.DataArray:
    """Return the weighted sum of the curves as one series, which lacks the days that any of its parts lacks."""
    parts, total = np.flatnonzero(weights), np.zeros(curves.shape[1:])
    for first, block in _blocks(curves if len(parts) == len(curves) else curves[parts], blocks):
        for values, weight in zip(block.values, weights[parts[first:]], strict=False):
            total += weight * values
    coords = {name: coord for name, coord in curves.coords.items() if "series" not in coord.dims}
    return xr.DataArray(total[np.newaxis], {"series": [TOTAL], **coords}, curves.dims)


def _given(own: xr.DataArray, unit: str, question: Question) -> _Given:
    """Return the sizes of the given series and the level, or raise FeccError if no scenario can rest on them."""
    sizes, name = question.sizes(own.values[0]), own["series"].item()
    known = sizes[~np.isnan(sizes)]
    if len(known) < MIN_DAYS:
        raise TooFewDays(f"Too few days: {name} has {len(known)} usable ones, and a scenario needs {MIN_DAYS}.")
    level, median = question.level_among(known, own, unit), question.sign * np.median(known)
    if question.sign * (level - median) <= 0:
        cause = f"A level of {level:.4g} is no {question.side} one for {name}, whose median day reaches {median:.4g}."
        raise curable("ordinary-level", cause, {}, afterword="Choose a rarer level, or the other `side`.")
    if not can_fit(known, question.sign * level):
        raise BadData(f"{name} takes too few different values beyond its median for a line to be fitted.")
    return _Given(sizes, question.sign * level, day_numbers(own))


def _fits(block: xr.DataArray, given: _Given) -> Values:
    """Fit each series of a block on the days that it shares with the given one. With too few, it stays NaN."""
    found: Values = {name: np.full((len(block), block.sizes["t"]), np.nan) for name in CURVE_NAMES}
    found |= {name: np.full(len(block), np.nan) for name in ("spread", "growth")}
    found |= {name: np.zeros(len(block), np.int64) for name in ("days", "spells")}
    shared = np.flatnonzero(~np.isnan(given.sizes))
    if len(shared) < len(given.sizes):
        block = block[:, shared]
    for series, days, sample in samples_by_series(sample_of(block)):
        sizes, found["days"][series] = given.sizes[shared[days]], len(days)
        if len(days) >= MIN_DAYS and can_fit(sizes, given.level):
            usual, spread = sample.values.mean(axis=1), np.sqrt(sample.values.var(axis=1).mean(axis=1))
            fitted = fit(sizes, sample.values, given.numbers[shared[days]], given.level)
            for name, values in (fitted | {"usual": usual, "spread": spread}).items():
                found[name][series] = values
    return found


def _about_the_given(own: xr.DataArray, given: _Given, question: Question) -> xr.Dataset:
    """Return the question, the days that were at least as bad from the worst down, and the fitted days' months."""
    bad = np.argsort(-given.sizes, kind="stable")[: np.count_nonzero(given.sizes >= given.level)]
    has_day = ~np.isnan(given.sizes)
    days, fitted = own["day"].values[has_day], fitted_days(given.sizes[has_day])
    counts = np.zeros((2, 12), np.int64)
    if days.dtype.kind == "M":
        months = days.astype("M8[M]").astype(np.int64) % 12
        counts = np.array([np.bincount(each, minlength=12) for each in (months, months[fitted])])
    rarity = float(question.once_in or USUAL_RARITY) if question.level is None else np.nan
    return xr.Dataset(
        {"given": str(own["series"].item()), "side": question.side, "by": question.by, "once_in": rarity}
        | {"level": question.sign * given.level, "worst_size": question.sign * np.nanmax(given.sizes)}
        | {"size": ("day", question.sign * given.sizes[bad])}
        | {"month_days": ("month", counts[0]), "month_fitted": ("month", counts[1])},
        {"day": own["day"].values[bad], "month": np.arange(1, 13)},
    )


def _series_coordinates(curves: xr.DataArray, weights: np.ndarray | None) -> dict[str, np.ndarray]:
    """Return the names, units and any places of the series, and last those of the total if there is one."""
    coords = {"series": curves["series"].values, "series_units": units_of(curves)}
    coords |= {axis: curves[axis].values for axis in ("lat", "lon") if axis in curves.coords}
    if weights is None:
        return coords
    of_total = {"series": TOTAL, "series_units": str(coords["series_units"][weights != 0][0])}
    return {name: pd.Index([*each.tolist(), of_total.get(name, np.nan)]).to_numpy() for name, each in coords.items()}


def scenario_of(curves: xr.DataArray, question: Question, blocks: int = 1) -> xr.Dataset:
    """Answer a question on curves in time order, which are read in so many blocks of series."""
    if question.months and curves["day"].dtype.kind != "M":
        raise BadData("months needs dates: pass a DataArray whose `day` coordinate holds them.")
    curves, weights = in_months(curves, question.months), weights_of(question, curves)
    coords = _series_coordinates(curves, weights)
    totals = [] if weights is None else [total_of(curves, weights, blocks)]
    place = series_place(pd.Index(coords["series"]), question.given, "given")
    own = totals[0] if place == len(curves) else next(_blocks(curves[[place]], 1))[1]
    given = _given(own, coords["series_units"][place], question)
    fits = [_fits(block, given) for _, block in _blocks(curves, blocks)] + [_fits(each, given) for each in totals]
    if totals and np.isnan(fits[-1]["growth"]).all():
        raise TooFewDays(f"Too few days: the total's parts share only {fits[-1]['days'][0]} with the given series.")
    by_series = {name: np.concatenate([each[name] for each in fits]) for name in fits[0]}
    by_series["weight"] = np.zeros(len(curves)) if weights is None else np.r_[weights, 0]
    result = _about_the_given(own, given, question).assign(
        {name: (("series", "t")[: values.ndim], values) for name, values in by_series.items()}
    )
    result = result.assign_coords({name: ("series", values) for name, values in coords.items()})
    result = result.assign_coords({name: curves[name].variable for name in ("t", "clock") if name in curves.coords})
    return _described(result, curves)


def _described(result: xr.Dataset, curves: xr.DataArray) -> xr.Dataset:
    """Give the variables their long names and units. The attributes say what the curves are."""
    result.attrs = {"quantity": str(curves.attrs.get("long_name", "value")), "is_of_prices": int(are_returns(curves))}
    if "since" in curves.attrs:
        result.attrs["since"] = curves.attrs["since"]
    with_units = (*CURVE_NAMES, "spread", "level", "size", "worst_size")
    return labelled(result, _LONG_NAMES, str(curves.attrs.get("units", "1")), with_units)


@with_shared_text
def scenario(
    curves: Curves,
    given: object,
    *,
    side: Side | None = None,
    by: By = "peak",
    once_in: float | None = None,
    level: float | str | None = None,
    weights: Weights | None = None,
    months: Collection[int] | None = None,
) -> xr.Dataset:
    """Return what every series is expected to do through a day on which the given series reaches a level.

    For each series and point of the day, a line is fitted to its value against what the given series reached, on
    the worst tenth of the days. The expected curve is that line at the level. Its band holds 80% of the outcomes at
    each point by itself. The result describes the record, and is no forecast.

    {missing_days}
    Each series uses the days that it shares with the given one, and the total those that all its parts have.

    A FeccWarning comes if the level lies beyond the record, if the fit rests on too few spells of bad days, if
    those days come from two seasons, or if a series shares too few days with the given one and so stays NaN.

    Args:
        {curves}
        given: The name of the series that reaches the level. With `weights` it may be "total".
        side: Whether a "high" or a "low" value is bad. By default it is low for prices, and otherwise high.
        by: What reaches the level: the curve's "peak", which on the low side is its lowest point; its "mean"; or
            its "last" point.
        once_in: Takes the level that is reached once in so many days. Without it or `level`, that is 100.
        level: The level in the data's unit. For prices, text such as "-5%" is a log return of -0.05.
        weights: A number for some series by their names, or "sum" or "mean" for all. It adds the series "total".
        months: Keeps only the days of these months, from 1 to 12.

    Returns:
        A Dataset, whose coordinate `day` has the days that were at least as bad, the worst first.

        expected, lower, upper: The expected curve and its 80% band, on (series, t).
        usual: The mean curve, on (series, t).
        level, given, side, by, once_in: The question. `once_in` is NaN if the level was given.
        size: By day, what the given series reached.
        worst_size: The worst that it ever reached.
        days, spells: By series, its days, and the spells among those that were fitted.
        spread: By series, the root mean square of its curves around the mean curve.
        growth: By series, the power of the level's distance from the median with which the band widens.
        weight: By series, its weight in the total.
        month_days, month_fitted: By month, the number of the given series' days, and of those that were fitted.

    Raises:
        FeccError: If an argument is not as described, a series is unknown, the level lies on the ordinary side of
            the median, there are fewer than 20 usable days, or the weights would add series of different units.

    Example:
        >>> import fecc, numpy as np
        >>> x, noise = np.random.default_rng(0).normal(size=(2, 4000, 1))
        >>> result = fecc.scenario({"a": x, "b": x / 2 + noise / 10}, "a", level=3)
        >>> result.expected.values.round(1).tolist(), result.sizes["day"]
        ([[3.0], [1.5]], 2)
    """
    array = as_curves(curves)
    side = side or ("low" if are_returns(array) else "high")
    result = scenario_of(array, Question(given, side, by, once_in, level, weights, months))
    for caution in scenario_cautions(result):
        caution.warn()
    return result

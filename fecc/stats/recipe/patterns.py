"""One check of the calendar: do the season, a trend, the weekdays or a slow drift drive a series' extreme days?

The chance level allows for the month and the weekend. Any other pattern that two series share moves their rho_stable
away from it. A pattern's *lift* says how far, in standard errors, if an unrelated series had the same pattern. Its
*clarity* says how well the separate stretches of the record agree on it, so that weather is not taken for a pattern.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, get_args

import numpy as np

from fecc.stats.conventions import MIN_DAYS, Values
from fecc.stats.inputs.samples import Sample
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.execution import in_order
from fecc.stats.kernels.partner_sums import KINDS_OF_DAY
from fecc.stats.recipe.centering import adjusting_terms, center_unchecked, harmonics, orthonormal, year_phase
from fecc.stats.recipe.choices import Recipe, Term

LIFTING = ("trend", "weekdays", "drift")  # a drift is looked for where there are no dates
SCORES = ("season_share", *(f"{pattern}_{score}" for pattern in LIFTING for score in ("lift", "clarity")))
SEASONAL_SHARE = 0.4  # the season drives a series' extreme days if it explains more of their squared norms
_FAINT_SEASON = 0.03  # a season that explains less of the ordinary days cannot drive the extreme ones
# These two were tuned on benchmarks/calendar_check.py --seed 100.
_HARMFUL_LIFT, _CLEAR = 0.8, 3.0
_LEAST_SPREAD = 0.3  # of a day's term of rho_stable; the interval's floor keeps the error about this wide
_STRETCHES = 16
_FEWEST_DAYS, _POINTS = 360, 4  # that are looked at, since all would cost a tenth of the estimates' time

Scorer = Callable[[np.ndarray], Values]


class _Glimpse(NamedTuple):
    """Some series' curves, rescaled by rank, at a few points of the day."""

    days: np.ndarray  # positions, evenly spread
    curves: np.ndarray  # (series, day, t) on those days
    both_sides: np.ndarray  # the same with no side cut off, since `adjust` cannot cure what only one side shows
    peak_days: np.ndarray  # (series, peak): the positions of each series' own extreme days
    peaks: np.ndarray  # (series, peak, t) on those, divided by R²
    error: np.ndarray  # (series): the standard error of the mean <peak, curve of an unrelated twin>


class _Fit(NamedTuple):
    """The regressors of one pattern, ready to be fitted to each stretch of a glimpse."""

    basis: np.ndarray  # (stretch, term, day), orthonormal over all stretches together
    on_all_days: np.ndarray  # (day, term)


def _spread_days(days: int) -> np.ndarray:
    """Return the positions of the days that are looked at. A longer record needs more, to show a fainter pattern."""
    stride = max(1, min(days // _FEWEST_DAYS, 24))
    while stride % 5 == 0 or stride % 7 == 0:  # it would meet only one day of the week
        stride -= 1
    return np.arange(0, days, stride)


def _glimpse(centered: Centered, size: np.ndarray, rows: np.ndarray, k: int) -> _Glimpse:
    _, days, points = centered.raw.shape
    hours = slice(points // (2 * _POINTS), None, max(1, points // _POINTS))

    spread, peak_days = _spread_days(days), centered.order[rows, : -(-k // 2)]  # a twin brings the other half

    def whole(on_days: np.ndarray) -> np.ndarray:
        return centered.raw[:, :, hours][rows[:, np.newaxis], on_days] - centered.mean[rows, np.newaxis, hours]

    def rescaled(on_days: np.ndarray, power: int) -> np.ndarray:
        values, norm, new_norm = whole(on_days), *(each[rows[:, np.newaxis], on_days] for each in (centered.norm, size))
        if centered.sign:
            values *= centered.sign * values > 0
        with np.errstate(divide="ignore", invalid="ignore"):
            return values * np.where(norm > 0, new_norm**power / norm, 0)[..., np.newaxis]

    curves, peaks = rescaled(spread, 1), rescaled(peak_days, -1)
    curves -= curves.mean(axis=1, keepdims=True)
    variance = ((peaks @ (curves.mT @ curves)) * peaks).sum(axis=2).mean(axis=1) / len(spread)
    error = np.maximum(np.sqrt(variance) / curves.shape[2], _LEAST_SPREAD / 2) / math.sqrt(k)
    return _Glimpse(spread, curves, _tamed(whole(spread)) if centered.sign else curves, peak_days, peaks, error)


def _tamed(curves: np.ndarray) -> np.ndarray:
    """Return curves (series, day, t) less their mean, with the largest twentieth shrunk to the norm of the next."""
    norm = np.sqrt(np.square(curves).sum(axis=2, keepdims=True))
    most = np.quantile(norm, 0.95, axis=1, keepdims=True)
    tamed = curves * np.divide(most, norm, out=np.ones_like(norm), where=norm > most)
    return tamed - tamed.mean(axis=1, keepdims=True)


def _lift(glimpse: _Glimpse, at_peaks: np.ndarray) -> np.ndarray:
    """Return the lift of a pattern, from its curves (series, peak, t) on the extreme days."""
    return (glimpse.peaks * at_peaks).mean(axis=(1, 2)) / glimpse.error


def _clarity(products: np.ndarray) -> np.ndarray:
    """Return how many standard errors the sum of some products (series, product) lies above zero."""
    spread = np.sqrt(np.square(products).sum(axis=1))
    return np.divide(products.sum(axis=1), spread, out=np.zeros_like(spread), where=spread > 0)


def _beyond_the_chance_level(terms: np.ndarray, strata: np.ndarray) -> np.ndarray:
    """Return what is left of some regressors (day, term) within each month's weekdays, and within its weekends."""
    kinds = strata % KINDS_OF_DAY
    sums = np.array([np.bincount(kinds, term, KINDS_OF_DAY) for term in terms.T]).T
    return terms - sums[kinds] / np.bincount(kinds)[kinds, np.newaxis]


def _fit_for(terms: np.ndarray) -> _Fit:
    """Prepare the fit of some regressors (day, term)."""
    spread = _spread_days(len(terms))
    used = terms[spread[: len(spread) // _STRETCHES * _STRETCHES]]
    basis = orthonormal(used)
    by_stretch = basis.reshape(len(basis), _STRETCHES, len(used) // _STRETCHES).swapaxes(0, 1)
    return _Fit(by_stretch, terms @ (np.linalg.pinv(used, 1e-10) @ basis.T))


def _of_a_fit(glimpse: _Glimpse, fit: _Fit) -> tuple[np.ndarray, np.ndarray]:
    """Return the lift and the clarity of the pattern that some regressors can follow."""
    series, length = len(glimpse.curves), fit.basis.shape[2]

    def by_stretch(curves: np.ndarray) -> np.ndarray:
        return fit.basis @ curves[:, : length * _STRETCHES].reshape(series, _STRETCHES, length, -1)

    parts = by_stretch(glimpse.curves)
    lift = _lift(glimpse, fit.on_all_days[glimpse.peak_days] @ parts.sum(axis=1))
    if glimpse.both_sides is not glimpse.curves:
        parts = by_stretch(glimpse.both_sides)
    flat = parts.reshape(series, _STRETCHES, parts[0, 0].size)
    return lift, _clarity((flat @ flat.mT)[:, *np.triu_indices(_STRETCHES, 1)])


def _of_a_drift(glimpse: _Glimpse, days: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the lift and the clarity of what each stretch of a few weeks has in common with the two beside it."""
    stride = glimpse.days[1]
    length = max(1, min(round(1.5 * days ** (1 / 3)), 30) // stride)
    count = len(glimpse.days) // length
    means = glimpse.curves[:, : count * length].reshape(len(glimpse.curves), count, length, -1).mean(axis=2)
    padded = np.pad(means, ((0, 0), (1, 1), (0, 0)), "reflect")
    stretch = np.minimum(glimpse.peak_days // (length * stride), count - 1)[..., np.newaxis]
    beside = np.take_along_axis(padded[:, :-2] + padded[:, 2:], stretch, axis=1) / 2
    return _lift(glimpse, beside), _clarity((means[:, 1:] * means[:, :-1]).sum(axis=2))


def _has_some_season(glimpse: _Glimpse, basis: np.ndarray) -> np.ndarray:
    """Tell for which series the season's basis (term, day) explains more of the ordinary days than next to nothing."""
    explained, whole = (np.einsum("sdt,sdt->s", each, each) for each in (basis @ glimpse.curves, glimpse.curves))
    return explained > (_FAINT_SEASON + len(basis) / len(glimpse.days)) * whole


def season_share(sample: Sample, centered: Centered, recipe: Recipe, rows: np.ndarray) -> np.ndarray:
    """Return for some rows the share of the squared norms, on the largest days, that the season explains."""
    some = sample._replace(values=sample.values[rows], calendar=sample.calendar[rows])
    anomaly, count = center_unchecked(some, replace(recipe, center="seasonal")), math.isqrt(sample.days)
    left = np.square(anomaly.largest(anomaly.norm, count)).sum(axis=1)
    whole = np.square(centered.largest(centered.norm, count)[rows]).sum(axis=1)
    return 1 - np.divide(left, whole, out=np.full_like(left, np.nan), where=whole > 0)


def _scorer(sample: Sample, centered: Centered, size: np.ndarray, recipe: Recipe, calendar: int) -> Scorer:
    """Return a function that gives the scores of some rows that have this calendar."""
    dates, strata, k = sample.labels[calendar], sample.strata[calendar], recipe.stable_k(sample.days)

    def undated(rows: np.ndarray) -> Values:
        lift, clarity = _of_a_drift(_glimpse(centered, size, rows, k), sample.days)
        return {"drift_lift": lift, "drift_clarity": clarity}

    if dates.dtype.kind != "M":
        return undated
    # Within a month, weather would pass for a trend, so only the same month in other years counts.
    terms = {"trend": adjusting_terms(dates.astype("M8[M]"), "trend"), "weekdays": adjusting_terms(dates, "weekdays")}
    wanted = [term for term in get_args(Term) if not recipe.removes(term)]
    fits = {term: _fit_for(_beyond_the_chance_level(terms[term], strata)) for term in wanted}
    season = orthonormal(harmonics(year_phase(dates[_spread_days(sample.days)])))

    def dated(rows: np.ndarray) -> Values:
        glimpse, scores = _glimpse(centered, size, rows, k), {"season_share": np.zeros(len(rows))}
        for term, fit in fits.items():
            scores[f"{term}_lift"], scores[f"{term}_clarity"] = _of_a_fit(glimpse, fit)
        if recipe.center == "mean" and (may_drive := _has_some_season(glimpse, season)).any():
            scores["season_share"][may_drive] = season_share(sample, centered, recipe, rows[may_drive])
        return scores

    return dated


def calendar_scores(
    sample: Sample, centered: Centered, size: np.ndarray, recipe: Recipe, rows: np.ndarray, threads: int = 1
) -> Values:
    """Return SCORES for some rows of a sample, whose `size` is by rank. A pattern that is not looked for has zeros."""
    scores = {name: np.zeros(len(rows)) for name in SCORES}
    if sample.days < MIN_DAYS:
        return scores
    for calendar in np.unique(sample.calendar[rows]):
        score, places = (
            _scorer(sample, centered, size, recipe, calendar),
            np.flatnonzero(sample.calendar[rows] == calendar),
        )
        shares = np.array_split(places, min(threads, len(places)))
        for share, found in zip(
            shares, in_order((partial(score, rows[each]) for each in shares), threads), strict=True
        ):
            for name, values in found.items():
                scores[name][share] = values
    return scores


def _lifted(lift: np.ndarray, clarity: np.ndarray) -> np.ndarray:
    """Tell which series have a clear pattern that would falsely link them with another such series.

    A pair's lift is about the geometric mean of its series'. Among many series, some patterns look clear by luck.
    """
    lift = np.where(clarity >= _CLEAR + math.log(len(lift)) / 4, lift.clip(0), 0)
    if len(lift) < 2:
        return np.zeros(len(lift), bool)
    second, first = np.partition(lift, -2)[-2:]
    return lift * np.where(lift == first, second, first) >= _HARMFUL_LIFT**2


def driven_series(scores: Values) -> dict[str, np.ndarray]:
    """Tell for the season and for each of LIFTING which series it drives, from the scores of all a study's series."""
    lifted = {pattern: _lifted(scores[f"{pattern}_lift"], scores[f"{pattern}_clarity"]) for pattern in LIFTING}
    return {"season": scores["season_share"] > SEASONAL_SHARE, **lifted}

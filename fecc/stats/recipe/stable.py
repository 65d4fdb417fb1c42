"""rho_stable and its interval, on bare arrays."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from fecc.stats.conventions import Pairs
from fecc.stats.inputs.samples import Sample
from fecc.stats.kernels.arrays import Centered, Couples, Peaks, Terms, Timeline
from fecc.stats.kernels.execution import in_slices
from fecc.stats.kernels.products import fill_centered_days, one_sided_terms
from fecc.stats.kernels.spells import NEARLY_ONE, spell_sums
from fecc.stats.recipe.chance import chance_levels, partners_of
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import both_sides, coefficient, thresholds
from fecc.stats.recipe.rescaling import Sizes, rank_sizes

STABLE_VARIABLES = ("rho_stable", "rho_stable_lower", "rho_stable_upper", "rho_chance")
TESTED_VARIABLES = (*STABLE_VARIABLES, "link_p", "stable_days")
FEWEST_SPELLS = 3
_MOST_SWELL = 2  # beyond it, the extreme days are mostly tied ordinary ones, such as dry days
_CLUMPED_SHARE = 0.7  # tuned on real temperatures and loads
_MOST_TERMS = 4_000_000  # at a time, or about 100 MB


def half_width(error: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """Return half the width of a 95% interval by Student's t. Each quantile is found once, since pairs share them."""
    return stdtrit(np.arange(freedom.max() + 1), 0.975)[freedom] * error


def two_sided_p(step: np.ndarray, error: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """Return the p-value of a step with this standard error under Student's t. An infinite error gives 1."""
    return 2 * stdtr(freedom, -np.abs(step) / error)


def _fisher_z(rho: np.ndarray) -> np.ndarray:
    return np.arctanh(rho.clip(-NEARLY_ONE, NEARLY_ONE))


class Stable(NamedTuple):
    """rho_stable by pair. The standard error is that of atanh(value), and is infinite where nothing is known."""

    value: np.ndarray
    error: np.ndarray
    freedom: np.ndarray  # the degrees of freedom of Student's t
    chance: np.ndarray | None = None
    days: np.ndarray | None = None  # the number of extreme days, ties included

    @property
    def z(self) -> np.ndarray:
        """The value on the scale of atanh, kept finite."""
        return _fisher_z(self.value)

    def interval(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the lower and the upper end of the 95% interval, which always holds the value."""
        z, half = self.z, half_width(self.error, self.freedom)
        return np.minimum(np.tanh(z - half), self.value), np.maximum(np.tanh(z + half), self.value)

    def named(self, name: str = "rho_stable") -> dict[str, np.ndarray]:
        """Return the value, the ends of its interval and any chance level, by their names in a result."""
        lower, upper = self.interval()
        values = {name: self.value, f"{name}_lower": lower, f"{name}_upper": upper}
        if self.chance is not None:
            values[name.replace("rho_stable", "rho_chance")] = self.chance
        return values

    def tested(self, threads: int = 1) -> dict[str, np.ndarray]:
        """Return the named values, the days' count, and `link_p`, which is under 0.05 where there is a link."""
        assert self.chance is not None
        assert self.days is not None
        step, p = self.z - _fisher_z(self.chance), np.empty(len(self.value))
        in_slices(lambda i: np.copyto(p[i], two_sided_p(step[i], self.error[i], self.freedom[i])), len(p), threads)
        return self.named() | {"link_p": p, "stable_days": self.days}


def _with_error(
    value: np.ndarray, spells: np.ndarray, jackknife: np.ndarray, clumped: np.ndarray, swell: np.ndarray
) -> Stable:
    """Return the estimate with its standard error. `swell` is the number of extreme days, ties included, over k.

    A few alike spells understate the spread, most of all for a strong correlation, so the variance has a floor.
    The jackknife also understates it where a few long spells hold most of the days, so `clumped` gives a second.
    """
    floor = ((0.7 * value**2) ** 2 + 0.23**2) / np.maximum(spells, 1)
    is_known = (spells >= FEWEST_SPELLS) & (swell <= _MOST_SWELL)
    variance = np.maximum(np.maximum(jackknife, floor), _CLUMPED_SHARE * clumped)
    error = np.where(is_known, np.sqrt(variance), np.inf)
    return Stable(value, error, np.maximum(spells - 1, 1).astype(np.int64))


def timeline(dates: np.ndarray, calendar: np.ndarray) -> Timeline:
    """Return the rule for spells, given the numbers of the days as (calendar, day) and each series' calendar."""
    days = dates.shape[1]
    gap = round(days ** (1 / 3))
    # With a large share of days, spells would join into a few, so they are cut.
    return Timeline(dates - dates.min(), calendar, gap, max(4 * gap, days // 10))


def _peaks(centered: Centered, size: Sizes, timeline: Timeline, k: int, threads: int) -> Peaks:
    """Return the days that may be extreme for a pair. Its R(k) is at least each series' k-th largest size."""
    least = np.maximum(centered.largest(size.values, k)[:, -1:], np.finfo(float).tiny)
    rows, days = np.divmod(np.flatnonzero(size.values >= least), size.values.shape[1])
    starts = np.searchsorted(rows, np.arange(len(least) + 1))
    curves = np.empty((len(rows), centered.raw.shape[2]))
    in_slices(lambda i: fill_centered_days(centered, rows[i], days[i], curves[i]), len(rows), threads)
    dates = timeline.date[timeline.calendar[rows], days]
    return Peaks(starts, dates, days.astype(np.uint32), size.values[rows, days], centered.norm[rows, days], curves)


def _terms(centered: Centered, size: Sizes, peaks: Peaks, pairs: Couples, threshold: np.ndarray, threads: int) -> Terms:
    """Return the lists of extreme days of each pair's two sides."""
    sides, by_other = both_sides(pairs)
    rows = np.r_[0, np.cumsum(np.diff(peaks.start)[sides.a[by_other]] + 1)]  # room for all; about half is used
    terms = Terms(np.empty(len(by_other), np.int64), np.empty(rows[-1], np.int64), *np.empty((2, rows[-1])))

    def fill(i: slice) -> None:
        chosen = by_other[i]
        part = terms._replace(first=np.empty(len(chosen), np.int64))
        one_sided_terms(
            centered, size.values, peaks, sides.take(chosen), threshold[chosen % len(threshold)], part, rows[i.start]
        )
        terms.first[chosen] = part.first

    in_slices(fill, len(by_other), threads)
    return terms


def stable_estimate(
    centered: Centered, size: Sizes, pairs: Pairs, timeline: Timeline, k: int, threads: int = 1
) -> Stable:
    """Return rho_stable and its error on each pair's k most extreme days. `size` holds the sizes by rank."""
    couples = Couples(*pairs, size.lift(*pairs))
    peaks = _peaks(centered, size, timeline, k, threads)
    _, threshold = thresholds(centered, size, couples, k, threads)
    out = np.empty((len(threshold), 7))

    def add_up(batch: slice) -> None:
        terms = _terms(centered, size, peaks, couples.take(batch), threshold[batch], threads)
        in_slices(lambda i: spell_sums(terms, timeline, i.start, out[batch][i]), len(out[batch]), threads)

    at_once = max(1, _MOST_TERMS // int(np.diff(peaks.start).max() + 1))
    for start in range(0, len(out), at_once):
        add_up(slice(start, start + at_once))
    cross, first, second, days, spells, jackknife, clumped = out.T
    found = _with_error(coefficient(cross, first, second), spells, jackknife, clumped, days / k)
    return found._replace(days=days.astype(np.int32))


def stable_of(
    sample: Sample, centered: Centered, pairs: Pairs, recipe: Recipe, threads: int = 1, size: Sizes | None = None
) -> Stable:
    """Return rho_stable with its error and its chance level, for the sample that `centered` holds.

    `size` holds the sizes by rank, if they are known already.
    """
    k, size = recipe.stable_k(sample.days), size or rank_sizes(centered, threads)
    chance = chance_levels(centered, size, pairs, partners_of(sample.strata, sample.calendar), [k], threads)
    found = stable_estimate(centered, size, pairs, timeline(sample.numbers, sample.calendar), k, threads)
    return found._replace(chance=chance[:, 0])

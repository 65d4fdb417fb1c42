"""The kernel that adds up a pair's extreme days spell by spell, and leaves out one spell at a time."""

import numpy as np

from fecc.stats.kernels.arrays import LAST_DATE, Terms, Timeline
from fecc.stats.kernels.execution import compiled, inlined

NEARLY_ONE = 1 - 1e-12  # keeps atanh finite
_SHORT_STEP = 0.1  # up to here, a series gives atanh to the last digit


@inlined
def _cumulative_sums(  # noqa: PLR0914 - one pass, with its sums in registers
    terms: Terms, pair: int, timeline: Timeline, sums: np.ndarray
) -> tuple[int, float]:
    """Merge the pair's two lists of extreme days, and return the number of spells and the sum of <x, y>².

    Column g of `sums` gets the three sums of rho, and the number of days, up to the end of spell g, counted from 1.
    """
    dates, crosses, squares = terms.date, terms.cross, terms.square
    i, j = np.uint64(terms.first[pair]), np.uint64(terms.first[len(terms.first) // 2 + pair])
    cross = first = second = days = squared_cross = 0.0
    spells, began, last = np.uint64(0), -LAST_DATE // 2, -LAST_DATE // 2
    while min(dates[i], dates[j]) < LAST_DATE:  # with no branch inside, which would be mispredicted
        of_a, date = np.uint64(dates[i] <= dates[j]), min(dates[i], dates[j])
        row = j ^ ((i ^ j) * of_a)
        i, j = i + of_a, j + (of_a ^ np.uint64(1))
        starts = (date - last > timeline.gap) | (date - began >= timeline.longest)
        spells, began, last = spells + np.uint64(starts), began + starts * (date - began), date
        cross += crosses[row]
        first += max(squares[row], np.float64(of_a))
        second += max(squares[row], 1.0 - of_a)
        days, squared_cross = days + 1.0, squared_cross + crosses[row] * crosses[row]
        sums[0, spells], sums[1, spells], sums[2, spells], sums[3, spells] = cross, first, second, days
    return int(spells), squared_cross


@inlined
def _clumped_variance(sums: np.ndarray, spells: int, squared_cross: float) -> float:
    """Return s² Σm² / (Σm)², where s² is the variance of the days' terms of rho, and m the days of each spell.

    It is the variance that rho would have if the days of one spell all told the same.
    """
    cross, first, second, days = sums[0, spells], sums[1, spells], sums[2, spells], sums[3]
    squared_lengths = 0.0
    for g in range(np.uint64(spells)):
        length = days[g + np.uint64(1)] - days[g]
        squared_lengths += length * length
    spread = (days[spells] * squared_cross - cross * cross) / (first * second) if first * second > 0 else 0.0
    return spread * squared_lengths / days[spells] ** 2


@inlined
def _bounded(cross: float, first: float, second: float) -> float:
    """Return rho from its three sums, kept just inside -1 and 1. It is 0 if either series is zero throughout."""
    rho = cross / np.sqrt(first * second)
    rho = NEARLY_ONE if rho > NEARLY_ONE else rho
    rho = -NEARLY_ONE if rho < -NEARLY_ONE else rho
    return rho if first * second > 0 else 0.0


@inlined
def _jackknife(sums: np.ndarray, spells: int, steps: np.ndarray) -> float:
    """Return the jackknife's variance of atanh(rho).

    If r is the estimate without one spell, that spell's step from the whole is atanh((r - rho) / (1 - r rho)).
    """
    cross, first, second = sums[0], sums[1], sums[2]
    all_cross, all_first, all_second = cross[spells], first[spells], second[spells]
    whole = _bounded(all_cross, all_first, all_second)
    for g in range(np.uint64(spells)):
        h = g + np.uint64(1)
        rho = _bounded(
            all_cross - cross[h] + cross[g], all_first - first[h] + first[g], all_second - second[h] + second[g]
        )
        u = (rho - whole) / (1 - rho * whole)
        v = u * u
        series = 1 + v * (1 / 3 + v * (1 / 5 + v * (1 / 7 + v * (1 / 9 + v * (1 / 11 + v * (1 / 13 + v / 15))))))
        steps[0, g], steps[1, g] = u * series, rho
    total = squares = 0.0
    for g in range(np.uint64(spells)):
        step = steps[0, g] if abs(steps[0, g]) < _SHORT_STEP else np.arctanh(steps[1, g]) - np.arctanh(whole)
        total, squares = total + step, squares + step * step
    return max(squares - total * total / spells, 0.0) * (spells - 1) / spells


@compiled(error_model="numpy")
def spell_sums(terms: Terms, timeline: Timeline, start: int, out: np.ndarray) -> None:
    """Fill `out` for the pairs from `start` on: the three sums, the days, the spells and the two variances."""
    sums, steps = np.zeros((4, timeline.date.shape[1] + 1)), np.empty((2, timeline.date.shape[1]))
    for pair in range(len(out)):
        spells, squared_cross = _cumulative_sums(terms, start + pair, timeline, sums)
        for row in range(4):
            out[pair, row] = sums[row, spells]
        out[pair, 4], out[pair, 5] = spells, _jackknife(sums, spells, steps)
        out[pair, 6] = _clumped_variance(sums, spells, squared_cross)

"""Step 3 of the recipe: the new norm, or size, of each curve, by a power or by its rank."""

import numpy as np
from numba import njit

from fecc.errors import FeccError
from fecc.stats.centering import Centered
from fecc.stats.selectors import MINDIST, TIE, depth_needed
from fecc.stats.tail import NO_FIT, fit_sorted

_WIDEST = 1e140  # sums of squares of sizes within this range, or its inverse, fit in float64


def fit_tails(centered: Centered) -> tuple[np.ndarray, np.ndarray]:
    """Each series' k and tail index, by mindist."""
    depth = depth_needed(MINDIST, centered.norm.shape[1], 0)
    return fit_sorted(centered.largest(centered.norm, depth), MINDIST)


def power_sizes(centered: Centered, alpha: np.ndarray, target: float | None) -> np.ndarray:
    """norm ** (alpha / target). A series with no tail fit, or beyond float64, gets zeros."""
    if target is None:
        return centered.norm
    size = np.empty_like(centered.norm)
    with np.errstate(over="ignore", under="ignore"):
        for norm, power, out in zip(centered.norm, alpha / target, size, strict=True):
            np.power(norm, power, out=out)
    largest = size.max(axis=1)
    size[np.isnan(alpha) | ~((largest > 1 / _WIDEST) & (largest < _WIDEST))] = 0.0
    return size


def require_tails(names: np.ndarray, alpha: np.ndarray, size: np.ndarray) -> None:
    for row in np.flatnonzero(np.isnan(alpha)):
        raise FeccError(
            f"No tail fits the norms of series {names[row]}: {NO_FIT}. "
            "Use a longer period or less coarsely rounded data, or leave the series out."
        )
    for row in np.flatnonzero(~size.any(axis=1)):
        raise FeccError(
            f"Series {names[row]} has the tail index {alpha[row]:.0f}, far too light a tail to rescale: the "
            "power leaves the range of float64. Use more days, leave it out, or set target_alpha to none."
        )


@njit(cache=True, nogil=True)
def _fill_by_rank(norm: np.ndarray, order: np.ndarray, by_twice_rank: np.ndarray, tie: float) -> np.ndarray:
    size = np.zeros_like(norm)
    days = norm.shape[1]
    for s in range(len(norm)):
        first = 0
        while first < days and norm[s, order[s, first]] > 0:
            stop, floor = first + 1, norm[s, order[s, first]] * (1 - tie)
            while stop < days and norm[s, order[s, stop]] >= floor:
                stop += 1
            for place in range(first, stop):
                size[s, order[s, place]] = by_twice_rank[first + stop]
            first = stop
    return size


def rank_sizes(centered: Centered) -> np.ndarray:
    """((n + 1) / rank) ** (1 / 3). Norms equal up to rounding share a rank, so units cannot split a tie."""
    days = centered.norm.shape[1]
    ranks = np.arange(1, 2 * days + 1) / 2
    return _fill_by_rank(centered.norm, centered.order, np.cbrt((days + 1) / ranks), TIE)

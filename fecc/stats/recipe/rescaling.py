"""Step 3 of the recipe: the new norm, or size, of each curve, by a power or by its rank."""

from typing import NamedTuple

import numpy as np

from fecc.errors import NoTail
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.execution import in_slices
from fecc.stats.kernels.selectors import MINDIST, TIE, depth_needed, fill_by_rank
from fecc.stats.recipe.tail import NO_FIT, fit_sorted

_WIDEST_LOG = 100.0
_LONG_ROW = 2000  # days; for fewer, threads would only wait for each other


class Sizes(NamedTuple):
    """The new norms are `values` (series, day) times exp(`log_scale`).

    The scale is 0 but for a series whose light tail makes the power so high that it might leave float64.
    """

    values: np.ndarray
    log_scale: np.ndarray

    def lift(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return the factors (pair, side) that bring both series of each pair to the larger of their scales."""
        lift = np.ones((len(a), 2))
        if self.log_scale.any():
            both = np.column_stack([self.log_scale[a], self.log_scale[b]])
            lift = np.exp(both - both.max(axis=1, keepdims=True))
        return lift


def unscaled(values: np.ndarray) -> Sizes:
    """Return sizes that are these values themselves, with no further scale."""
    return Sizes(values, np.zeros(len(values)))


def fit_tails(centered: Centered) -> tuple[np.ndarray, np.ndarray]:
    """Return each series' k and tail index, chosen by mindist."""
    depth = depth_needed(MINDIST, centered.norm.shape[1], 0)
    return fit_sorted(centered.largest(centered.norm, depth), MINDIST)


def power_sizes(centered: Centered, alpha: np.ndarray, target: float | None, threads: int = 1) -> Sizes:
    """Return the sizes norm ** (alpha / target), or the norms if there is no target. With no alpha they are zero."""
    if target is None:
        return unscaled(centered.norm)
    power = np.nan_to_num(alpha / target)
    top = centered.largest(centered.norm, 1)[:, 0]
    log_top = power * np.log(np.where(top > 0, top, 1.0))
    wide = np.abs(log_top) > _WIDEST_LOG
    size = np.empty_like(centered.norm)

    def raise_to_power(rows: slice) -> None:
        with np.errstate(under="ignore"):
            for row in range(len(size))[rows]:
                norm = centered.norm[row]
                np.power(norm / top[row] if wide[row] else norm, power[row], out=size[row])

    in_slices(raise_to_power, len(size), threads if size.shape[1] > _LONG_ROW else 1)
    size[np.isnan(alpha)] = 0.0
    return Sizes(size, np.where(wide, log_top, 0.0))


def require_tails(names: np.ndarray, alpha: np.ndarray) -> None:
    """Raise FeccError for the first series that has no tail index."""
    if np.isnan(alpha).any():
        raise NoTail(
            f"No tail fits the norms of series {names[np.isnan(alpha)][0]}: {NO_FIT}. "
            "Use a longer period or less coarsely rounded data, or leave the series out."
        )


def rank_sizes(centered: Centered, threads: int = 1) -> Sizes:
    """Return the sizes ((n + 1) / rank) ** (1 / 3).

    Norms that are equal up to rounding share a rank, so that a change of unit cannot split a tie.
    """
    days = centered.norm.shape[1]
    ranks = np.arange(1, 2 * days + 1) / 2
    by_twice_rank = np.cbrt((days + 1) / ranks)
    size = np.empty_like(centered.norm)
    in_slices(
        lambda i: fill_by_rank(centered.norm[i], centered.order[i], by_twice_rank, TIE, size[i]), len(size), threads
    )
    return unscaled(size)

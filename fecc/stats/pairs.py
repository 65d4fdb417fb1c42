"""Step 4 of the recipe on bare arrays: the estimates for a list of pairs (a[i], b[i]) of series."""

import math

import numpy as np

from fecc.stats import products
from fecc.stats.centering import Centered
from fecc.stats.recipe import selector_of
from fecc.stats.rescaling import rank_sizes
from fecc.stats.selectors import FIXED, depth_needed, select_pairs
from fecc.stats.tail import logs_of
from fecc.stats.threads import in_slices

Pairs = tuple[np.ndarray, np.ndarray]


def coefficient(cross: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """sum <x, y> / sqrt(sum |x|² sum |y|²); 0 where one series is zero on all the days."""
    scale = np.sqrt(first) * np.sqrt(second)
    return np.clip(np.divide(cross, scale, out=np.zeros_like(scale), where=scale > 0), -1.0, 1.0)


def _thresholds(
    centered: Centered, size: np.ndarray, pairs: Pairs, k: str | int, threads: int
) -> tuple[np.ndarray, np.ndarray]:
    (a, b), days = pairs, size.shape[1]
    selector, fixed = selector_of(k, days)
    depth = depth_needed(selector, days, fixed)
    top, top_days = centered.largest(size, depth), np.ascontiguousarray(centered.order[:, :depth])
    logs = top if selector == FIXED else logs_of(top)
    chosen, threshold = np.empty(len(a), np.int64), np.empty(len(a))
    in_slices(
        lambda i: select_pairs(selector, top, logs, top_days, days, a[i], b[i], chosen[i], threshold[i]),
        len(a),
        threads,
    )
    return chosen, threshold


def _sides(centered: Centered, size: np.ndarray, pairs: Pairs, threshold: np.ndarray, threads: int) -> np.ndarray:
    """The one-sided sums as (side, column, pair), where side 0 has series a as the larger."""
    by_other = np.argsort(np.concatenate(pairs[::-1]), kind="stable")
    own, other, bar = (np.concatenate(both)[by_other] for both in (pairs, pairs[::-1], (threshold, threshold)))
    sums = np.empty((len(own), 6))
    in_slices(
        lambda i: products.one_sided_sums(
            centered.curves, centered.norm, size, centered.order, own[i], other[i], bar[i], sums[i]
        ),
        len(own),
        threads,
    )
    in_pair_order = np.empty_like(sums)
    in_pair_order[by_other] = sums
    return in_pair_order.reshape(2, -1, 6).transpose(0, 2, 1)


def _coefficient_of(sides: np.ndarray, cross: int, own: int, other: int) -> np.ndarray:
    a, b = sides
    return coefficient(a[cross] + b[cross], a[own] + b[other], a[other] + b[own])


def paper_estimates(
    centered: Centered, size: np.ndarray, pairs: Pairs, k: str | int, threads: int = 1
) -> dict[str, np.ndarray]:
    """rho, k, sigma, gamma and top_share of curves rescaled to `size`. rho is NaN where no k fits."""
    chosen, threshold = _thresholds(centered, size, pairs, k, threads)
    sides = _sides(centered, size, pairs, threshold, threads)
    total = sides[0] + sides[1]
    largest_a, largest_b = (centered.largest(size, 1)[side, 0] for side in pairs)
    fits = (chosen > 0) & (threshold > 0) & (largest_a > 0) & (largest_b > 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return {
            "rho": np.where(fits, _coefficient_of(sides, products.CROSS, products.OWN, products.OTHER), np.nan),
            "k": chosen,
            "sigma": total[products.CROSS] / threshold / threshold / chosen,
            "gamma": total[products.POLAR_CROSS] / chosen,
            "top_share": np.maximum(largest_a, largest_b) ** 2 / total[products.OWN],
        }


def stable_estimate(centered: Centered, pairs: Pairs, threads: int = 1) -> np.ndarray:
    size = rank_sizes(centered)
    _, threshold = _thresholds(centered, size, pairs, math.isqrt(size.shape[1]), threads)
    sides = _sides(centered, size, pairs, threshold, threads)
    return _coefficient_of(sides, products.POLAR_CROSS, products.POLAR_OWN, products.POLAR_OTHER)


def all_days_estimate(centered: Centered, pairs: Pairs, threads: int = 1) -> np.ndarray:
    rows = centered.curves.reshape(len(centered.curves), -1)

    def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        out = np.empty(len(a))
        in_slices(lambda i: products.row_products(rows, a[i], b[i], out[i]), len(a), threads)
        return out

    squares = dots(np.arange(len(rows)), np.arange(len(rows)))
    return coefficient(dots(*pairs), squares[pairs[0]], squares[pairs[1]])

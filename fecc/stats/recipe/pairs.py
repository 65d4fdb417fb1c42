"""Step 4 of the recipe on bare arrays: the estimates for a list of pairs (a[i], b[i]) of series."""

import numpy as np

from fecc.stats.conventions import Pairs
from fecc.stats.kernels import products
from fecc.stats.kernels.arrays import Centered, Couples, Tops
from fecc.stats.kernels.execution import in_slices
from fecc.stats.kernels.selectors import FIXED, depth_needed, select_pairs
from fecc.stats.recipe.choices import selector_of
from fecc.stats.recipe.rescaling import Sizes
from fecc.stats.recipe.tail import logs_of

_CENTERED_VALUES = 5000  # of each series at a time, which spares a second copy of all the curves


def coefficient(cross: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return sum <x, y> / sqrt(sum |x|² sum |y|²) from those sums, or 0 where one series is zero on all the days."""
    scale = np.sqrt(first) * np.sqrt(second)
    return np.clip(np.divide(cross, scale, out=np.zeros_like(scale), where=scale > 0), -1.0, 1.0)


def thresholds(
    centered: Centered, size: Sizes, pairs: Couples, k: str | int, threads: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair's k and its threshold R(k), the k-th largest of the larger size on each day."""
    days = size.values.shape[1]
    selector, fixed = selector_of(k, days)
    depth, spare = depth_needed(selector, days, fixed), ((0, 0), (0, 1))
    values = np.pad(centered.largest(size.values, depth), spare)
    tops = Tops(values, values if selector == FIXED else logs_of(values), np.pad(centered.order[:, :depth], spare))
    chosen, threshold = np.empty(len(pairs.a), np.int64), np.empty(len(pairs.a))
    in_slices(
        lambda i: select_pairs(selector, tops, days, pairs.take(i), chosen[i], threshold[i]), len(chosen), threads
    )
    return chosen, threshold


def both_sides(pairs: Couples) -> tuple[Couples, np.ndarray]:
    """Return each pair as it is and then each reversed, and the order that groups them by their series `b`."""
    sides = Couples(np.r_[pairs.a, pairs.b], np.r_[pairs.b, pairs.a], np.r_[pairs.lift, pairs.lift[:, ::-1]])
    return sides, np.argsort(sides.b.astype(np.min_scalar_type(sides.b.max())), kind="stable")  # small keys: by radix


def _side_sums(centered: Centered, size: Sizes, pairs: Couples, threshold: np.ndarray, threads: int) -> np.ndarray:
    """Return the one-sided sums as (side, column, pair). Side 0 has the days on which series a is the larger."""
    sides, by_other = both_sides(pairs)
    sums = np.empty((len(by_other), 4))

    def add_up(i: slice) -> None:
        rows = by_other[i]
        part = np.empty((len(rows), 4))
        products.one_sided_sums(centered, size.values, sides.take(rows), threshold[rows % len(threshold)], part)
        sums[rows] = part

    in_slices(add_up, len(sums), threads)
    return sums.reshape(2, -1, 4).transpose(0, 2, 1)


def _rho(sides: np.ndarray) -> np.ndarray:
    """Return each pair's rho from its one-sided sums."""
    a, b = sides
    cross = a[products.CROSS] + b[products.CROSS]
    squares_a = a[products.LARGER] + b[products.SMALLER]
    squares_b = a[products.SMALLER] + b[products.LARGER]
    return coefficient(cross, squares_a, squares_b)


def paper_estimates(
    centered: Centered, size: Sizes, pairs: Pairs, k: str | int, threads: int = 1
) -> dict[str, np.ndarray]:
    """Return rho, k, sigma, gamma and top_share of curves rescaled to `size`. rho is NaN where no k fits."""
    couples = Couples(*pairs, size.lift(*pairs))
    chosen, threshold = thresholds(centered, size, couples, k, threads)
    sides = _side_sums(centered, size, couples, threshold, threads)
    total = sides[0] + sides[1]
    lift_a, lift_b = couples.lift.T
    largest_a, largest_b = (centered.largest(size.values, 1)[side, 0] for side in pairs)
    squared_radii = sides[0, products.LARGER] * lift_a**2 + sides[1, products.LARGER] * lift_b**2
    fits = (chosen > 0) & (threshold > 0) & (largest_a > 0) & (largest_b > 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return {
            "rho": np.where(fits, _rho(sides), np.nan),
            "k": chosen,
            "sigma": total[products.CROSS] * lift_a * lift_b / threshold / threshold / chosen,
            "gamma": total[products.POLAR_CROSS] / chosen,
            "top_share": np.maximum(largest_a * lift_a, largest_b * lift_b) ** 2 / squared_radii,
        }


def _dot_products(centered: Centered, a: np.ndarray, b: np.ndarray, threads: int) -> np.ndarray:
    """Return the dot products of the centred series a[i] and b[i]. The kernel takes four series against two."""
    series, days, points = centered.raw.shape
    groups, group = np.unique(a // 4 * series + b // 2, return_inverse=True)
    fours = np.minimum(groups[:, np.newaxis] // series * 4 + np.arange(4), series - 1)
    twos = np.minimum(groups[:, np.newaxis] % series * 2 + np.arange(2), series - 1)
    sums = np.zeros((len(groups), 8))

    def add_days(first: int, stop: int) -> None:
        rows = products.centered_stretch(centered, first, stop).reshape(series, -1)
        in_slices(lambda i: products.add_row_products(rows, fours[i], twos[i], sums[i]), len(sums), threads)

    at_once = _CENTERED_VALUES // points + 1
    for first in range(0, days, at_once):
        add_days(first, min(first + at_once, days))
    return sums[group, a % 4 * 2 + b % 2]


def all_days_estimate(centered: Centered, pairs: Pairs, threads: int = 1) -> np.ndarray:
    """Return each pair's coefficient over all days, with no rescaling."""
    (a, b), every = pairs, np.arange(len(centered.raw))
    squares, cross = np.split(_dot_products(centered, np.r_[every, a], np.r_[every, b], threads), [len(every)])
    return coefficient(cross, squares[a], squares[b])

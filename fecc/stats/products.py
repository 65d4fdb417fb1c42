"""Kernels for inner products. Each sum runs in one fixed order, whatever the tile or thread."""

import numpy as np
from numba import njit

# Columns of `one_sided_sums`; the last three are the first three with each day divided by its R².
CROSS, OWN, OTHER, POLAR_CROSS, POLAR_OWN, POLAR_OTHER = range(6)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _dot(x: np.ndarray, row_x: int, row_y: int, start: int, stop: int) -> float:
    total = 0.0
    for j in range(np.uint64(start), np.uint64(stop)):
        total += x[np.uint64(row_x), j] * x[np.uint64(row_y), j]
    return total


@njit(cache=True, nogil=True)
def center_rows(curves: np.ndarray, by_mean: bool, sign: float, out: np.ndarray, norm: np.ndarray) -> None:
    """Fill `out` and its norms. A `sign` of 1 or -1 keeps only that side of each curve; 0 keeps both."""
    series, days, points = curves.shape
    for s in range(series):
        x, centered, mean = curves[s], out[s], np.zeros(points)
        if by_mean:
            # Summing from the first day's value leaves a constant point at exactly zero.
            for d in range(days):
                for j in range(points):
                    mean[j] += x[d, j] - x[0, j]
            for j in range(points):
                mean[j] = x[0, j] + mean[j] / days
        for d in range(days):
            for j in range(points):
                value = x[d, j] - mean[j]
                centered[d, j] = 0.0 * value if sign * value < 0 else value  # an infinity must stay visible
        for d in range(days):
            norm[s, d] = np.sqrt(_dot(centered, d, d, 0, points) / points)


@njit(cache=True, nogil=True, error_model="numpy")
def one_sided_sums(
    curves: np.ndarray, norm: np.ndarray, size: np.ndarray, order: np.ndarray,
    own: np.ndarray, other: np.ndarray, threshold: np.ndarray, out: np.ndarray,
) -> None:  # fmt: skip
    """Sums of <x, y>, |x|² and |y|² over the extreme days on which `own` is the larger series.

    Curves count as rescaled from `norm` to `size`. A pair is its two sides added, and a day on which they
    are equal counts half on each. Going side by side lets one `other` series stay in the cache.
    """
    series, days, points = curves.shape
    rows = curves.reshape(series * days, points)
    for side in range(len(own)):
        a, b = own[side], other[side]
        cross = own_sum = other_sum = polar_cross = polar_own = polar_other = 0.0
        for place in range(days):
            day = order[a, place]
            large, small = size[a, day], size[b, day]
            if large < threshold[side] or large == 0:
                break
            if small > large:
                continue
            weight = 0.5 if small == large else 1.0
            own_sum += weight * large * large
            polar_own += weight
            if small > 0:
                dot = _dot(rows, a * days + day, b * days + day, 0, points)
                cosine = dot / (points * (norm[a, day] * norm[b, day]))
                ratio = small / large
                cross += weight * cosine * large * small
                other_sum += weight * small * small
                polar_cross += weight * cosine * ratio
                polar_other += weight * ratio * ratio
        out[side, CROSS], out[side, OWN], out[side, OTHER] = cross, own_sum, other_sum
        out[side, POLAR_CROSS], out[side, POLAR_OWN] = polar_cross, polar_own
        out[side, POLAR_OTHER] = polar_other


@njit(cache=True, nogil=True)
def row_products(x: np.ndarray, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    """Dot products of rows a and b. BLAS would be faster, but its rounding depends on the tile's shape."""
    out[:] = 0.0
    for start in range(0, x.shape[1], 512):  # a stretch of every row fits in the cache
        stop = min(start + 512, x.shape[1])
        for pair in range(len(a)):
            out[pair] += _dot(x, a[pair], b[pair], start, stop)

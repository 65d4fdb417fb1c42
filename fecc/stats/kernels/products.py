"""Kernels for inner products. Each sum is taken in one fixed order, whatever the tile or thread."""

import numpy as np

from fecc.stats.kernels.arrays import LAST_DATE, Centered, Couples, Peaks, Terms
from fecc.stats.kernels.execution import compiled, inlined, inlined_in_any_order

# Columns of `one_sided_sums`: the sums of <x, y>, of the larger and of the smaller curve's squared norm, and of
# <x, y> with each day divided by its R².
CROSS, LARGER, SMALLER, POLAR_CROSS = range(4)
_CACHED_VALUES = 250_000  # a series of this size stays in the cache
_NEAR_VALUES = 10_000  # series of this size gain nothing from being touched day by day
_MANY_SIDES = 50


@compiled()
def _centered(value: float, mean: float, sign: float) -> float:
    """Return a value less its mean.

    A `sign` of 1 or -1 keeps only that side of a curve, and 0 keeps both. An infinity stays visible.
    """
    value -= mean
    return 0.0 * value if sign * value < 0 else value


@inlined_in_any_order
def _inner(x: np.ndarray, mean: np.ndarray, sign: float, a: int, b: int, day: int) -> float:
    """Return <x[a], x[b]> on one day. Centring the values on the way spares a second copy of all the curves."""
    total, i, j, d = 0.0, np.uint64(a), np.uint64(b), np.uint64(day)  # unsigned: no checks for < 0
    for t in range(np.uint64(x.shape[2])):
        total += _centered(x[i, d, t], mean[i, t], sign) * _centered(x[j, d, t], mean[j, t], sign)
    return total / x.shape[2]


@compiled()
def measure_rows(curves: np.ndarray, by_mean: bool, sign: float, mean: np.ndarray, norm: np.ndarray) -> None:
    """Fill each series' mean curve, which starts as zeros, and the norms of its centred curves."""
    series, days, points = curves.shape
    for s in range(series):
        if by_mean:
            # Summing from the first day's value leaves a constant point at exactly zero.
            origin, total = curves[s, 0].copy(), np.zeros(points)
            for d in range(days):
                for t in range(points):
                    total[t] += curves[s, d, t] - origin[t]
            mean[s] = origin + total / days
        for d in range(days):
            norm[s, d] = np.sqrt(_inner(curves, mean, sign, s, s, d))


@compiled()
def centered_stretch(centered: Centered, first: int, stop: int) -> np.ndarray:
    """Return the centred curves of the days from `first` to `stop`, as a new array (series, day, t)."""
    curves, mean, sign = centered.raw, centered.mean, centered.sign
    out = np.empty((len(curves), stop - first, curves.shape[2]))
    for s, d in np.ndindex(out.shape[:2]):
        curve, usual, row = curves[s, first + d], mean[s], out[s, d]
        for t in range(len(row)):
            row[t] = _centered(float(curve[t]), float(usual[t]), sign)
    return out


def centered_curves(centered: Centered) -> np.ndarray:
    """Return the centred curves of all days, as a new array (series, day, t)."""
    return centered_stretch(centered, 0, centered.raw.shape[1])


@compiled()
def fill_centered_days(centered: Centered, series: np.ndarray, days: np.ndarray, out: np.ndarray) -> None:
    """Fill each row of `out` with the centred curve of that row's series and day."""
    curves, mean, sign = centered.raw, centered.mean, centered.sign
    for row in range(len(out)):
        curve, usual = curves[series[row], days[row]], mean[series[row]]
        for t in range(len(usual)):
            out[row, t] = _centered(curve[t], usual[t], sign)


@inlined
def _warmed(curves: np.ndarray, other: np.ndarray, side: int) -> float:
    """Touch a series from end to end if many sides, from this one on, will use it."""
    b, begins = other[side], side == 0 or other[side - 1] != other[side]
    is_much_used = begins and side + _MANY_SIDES < len(other) and other[side + _MANY_SIDES] == b
    _, days, points = curves.shape
    touched = 0.0
    if is_much_used and days * points <= _CACHED_VALUES:
        for day in range(days):
            for t in range(0, points, 8):
                touched += curves[b, day, t]
    return touched


@compiled(error_model="numpy")
def one_sided_sums(  # noqa: PLR0914 - one pass, with its sums in registers
    centered: Centered, size: np.ndarray, sides: Couples, threshold: np.ndarray, out: np.ndarray
) -> float:
    """Fill `out` with the sums of <x, y>, |x|² and |y|² over the extreme days on which `sides.a` is the larger.

    Curves count as rescaled from `norm` to `size`. A pair is its two sides added, and a day on which they
    are equal counts half on each. Going side by side lets one series `b` stay in the cache.
    The lift serves comparisons; the first three sums keep their own scales.

    The time goes into waiting for memory, so curves are touched ahead of their use: a much used series
    from end to end, and the others day by day. The sum of the touches is returned only to keep them alive.
    """
    curves, mean, sign, norm, order = centered
    larger, smaller, lift = sides
    _, days, points = curves.shape
    picked, cosines, touched = np.empty(days, np.uint32), np.empty(days), 0.0
    is_far = days * points > _NEAR_VALUES
    for side in range(len(larger)):
        a, b, count = larger[side], smaller[side], 0
        touched += _warmed(curves, smaller, side)
        # The days are listed first and with no branch, so that their curves can be fetched side by side.
        for rank in range(days):
            day = order[a, rank]
            radius = size[a, day] * lift[side, 0]
            if radius < threshold[side] or radius == 0:
                break
            picked[count] = day
            count += size[b, day] * lift[side, 1] <= radius
        for place in range(count if is_far else 0):
            day = picked[place]
            touched += norm[a, day] + curves[a, day, 0] + curves[a, day, points // 3]
            touched += curves[a, day, 2 * points // 3] + curves[a, day, -1]
        for place in range(count):
            day = picked[place]
            cosines[place] = _inner(curves, mean, sign, a, b, day) / (norm[a, day] * norm[b, day])

        cross = larger_sum = smaller_sum = polar_cross = 0.0
        for place in range(count):
            large, small = size[a, picked[place]], size[b, picked[place]]
            radius, rival = large * lift[side, 0], small * lift[side, 1]
            weight, ratio = 0.5 if rival == radius else 1.0, rival / radius
            cosine = cosines[place] if small > 0 else 0.0
            cross += weight * cosine * large * small
            larger_sum += weight * large * large
            smaller_sum += weight * small * small
            polar_cross += weight * cosine * ratio
        out[side, CROSS], out[side, LARGER], out[side, SMALLER] = cross, larger_sum, smaller_sum
        out[side, POLAR_CROSS] = polar_cross
    return touched


@inlined_in_any_order
def _with_peak(
    peak_curves: np.ndarray, peak: int, x: np.ndarray, mean: np.ndarray, sign: float, b: int, day: int
) -> float:
    """Return the dot product of a peak's curve with the centred curve of series b on that day."""
    total, i, j, d = 0.0, np.uint64(peak), np.uint64(b), np.uint64(day)
    for t in range(np.uint64(x.shape[2])):
        total += peak_curves[i, t] * _centered(x[j, d, t], mean[j, t], sign)
    return total


@compiled(error_model="numpy")
def one_sided_terms(  # noqa: PLR0914 - its arrays are unpacked once, outside the loops
    centered: Centered, size: np.ndarray, peaks: Peaks, sides: Couples, threshold: np.ndarray, terms: Terms, row: int
) -> float:
    """From `row` on, list in time order the extreme days on which `sides.a` is the larger series.

    A day on which both are equal goes to the series that comes first. As in `one_sided_sums`, one series `b`
    stays in the cache, and the sum of the touches is returned only to keep them alive.
    """
    curves, mean, sign, norm, _ = centered
    starts, dates, days, sizes, norms, peak_curves = peaks
    first_rows, term_dates, crosses, squares = terms
    picked, touched = np.empty(size.shape[1] + 1, np.uint32), 0.0
    for side in range(len(threshold)):
        a, b, count = sides.a[side], sides.b[side], 0
        touched += _warmed(curves, sides.b, side)
        for peak in range(np.uint64(starts[a]), np.uint64(starts[a + 1])):  # no branch, so that the loads overlap
            picked[count], large, small = peak, sizes[peak], size[b, days[peak]]
            count += (large >= threshold[side]) & ((small < large) | ((small == large) & (a <= b)))
        first_rows[side] = row
        for place in range(count):
            peak = picked[place]
            day, at = days[peak], np.uint64(row + place)
            ratio, inner = size[b, day] / sizes[peak], _with_peak(peak_curves, peak, curves, mean, sign, b, day)
            term_dates[at], squares[at] = dates[peak], ratio * ratio
            crosses[at] = inner * ratio / (norms[peak] * norm[b, day] * curves.shape[2]) if ratio > 0 else 0.0
        term_dates[row + count], crosses[row + count], squares[row + count] = LAST_DATE, 0.0, 0.0
        row += count + 1
    return touched


@inlined_in_any_order
def _add_eight_dots(x: np.ndarray, a: np.ndarray, b: np.ndarray, start: int, stop: int, out: np.ndarray) -> None:
    """Add to `out` the dot products of four rows with two others. Each value is loaded only once."""
    a0, a1, a2, a3, b0, b1 = x[a[0]], x[a[1]], x[a[2]], x[a[3]], x[b[0]], x[b[1]]
    s00 = s01 = s10 = s11 = s20 = s21 = s30 = s31 = 0.0
    for j in range(np.uint64(start), np.uint64(stop)):
        s00, s01 = s00 + a0[j] * b0[j], s01 + a0[j] * b1[j]
        s10, s11 = s10 + a1[j] * b0[j], s11 + a1[j] * b1[j]
        s20, s21 = s20 + a2[j] * b0[j], s21 + a2[j] * b1[j]
        s30, s31 = s30 + a3[j] * b0[j], s31 + a3[j] * b1[j]
    for place, product in enumerate((s00, s01, s10, s11, s20, s21, s30, s31)):
        out[place] += product


@compiled()
def add_row_products(x: np.ndarray, a: np.ndarray, b: np.ndarray, out: np.ndarray) -> None:
    """Add to `out` the dot products of the four rows a[i] with the two b[i]. BLAS would round by the tile's shape."""
    for start in range(0, x.shape[1], 512):  # a stretch of every row fits in the cache
        stop = min(start + 512, x.shape[1])
        for group in range(len(b)):
            _add_eight_dots(x, a[group], b[group], start, stop, out[group])

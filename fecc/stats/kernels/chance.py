"""The kernels of the chance level.

A day is paired with many partners, but all pairings in which it is the larger are divided by the same R. So it needs
only the weighted sum of its smaller partners. Each series keeps running sums of its curves, from its ordinary days up
through its largest. A pair then takes its largest days one by one, and steps down through those sums.
"""

from typing import Any

import numpy as np

from fecc.stats.kernels.arrays import Centered, Partners, Stock
from fecc.stats.kernels.compiling import compiled

_free_order = compiled(forceinline=True, error_model="numpy", fastmath={"reassoc", "contract"})


@_free_order
def _add_day(
    raw: np.ndarray, day: int, mean: np.ndarray, sign: float, factor: float, rows: np.ndarray, row: Any
) -> None:
    """Add to a row one series' centred curve of a day, times `factor`."""
    d, r = np.uint64(day), np.uint64(row)
    for t in range(np.uint64(raw.shape[1])):
        value = raw[d, t] - mean[t]
        rows[r, t] += 0.0 if sign * value < 0 else value * factor


@_free_order
def _add_row(rows: np.ndarray, row: int, to: int, counts: bool, added: np.ndarray, place: int) -> None:
    """Set a row to the row `to` plus a row of `added`, if that counts."""
    r, o, p = np.uint64(row), np.uint64(to), np.uint64(place)
    for t in range(np.uint64(rows.shape[1])):
        rows[r, t] = rows[o, t] + (added[p, t] if counts else 0.0)


@compiled(error_model="numpy")
def _sums_by_group(
    centered: Centered, series: int, size: np.ndarray, least: float, group: np.ndarray, out: np.ndarray
) -> None:
    """Add up a series' ordinary days, which are smaller than `least`, by their group."""
    raw, mean, sign, norm = centered.raw[series], centered.mean[series], centered.sign, centered.norm[series]
    points = raw.shape[1]
    for day in range(np.uint64(len(size))):
        if size[day] < least:
            row = np.uint64(group[day])
            _add_day(raw, day, mean, sign, size[day] / norm[day] if size[day] > 0 else 0.0, out, row)
            out[row, points] += size[day] * size[day]
            out[row, points + 1] += 1.0


@compiled(error_model="numpy")
def fill_stock(  # noqa: PLR0914 - its arrays are unpacked once, outside the loops
    centered: Centered, size: np.ndarray, partners: Partners, stock: Stock, first: int, stop: int
) -> None:
    """Fill the running sums of the series from `first` to `stop`."""
    starts, least, peak_days, peak_sizes, curves, below, tops, sums = stock
    slot_of = partners.slot
    slots, terms, points = tops.shape[1], below.shape[1], centered.raw.shape[2]
    by_group = np.empty((len(slot_of), points + 2))
    for series in range(first, stop):
        group, counts = partners.group[partners.calendar[series]], partners.counts[partners.calendar[series]]
        by_group[:] = 0.0
        _sums_by_group(centered, series, size[series], least[series], group, by_group)

        row = series * slots + starts[series] * terms
        sums[row : row + slots] = 0.0
        for slot in range(slots):
            tops[series, slot] = row + slot
        for day_group, term in np.ndindex(len(slot_of), terms):
            slot_row = row + slot_of[day_group, term]
            _add_row(sums, slot_row, slot_row, counts[day_group, term], by_group, day_group)

        row, raw, mean = row + slots, centered.raw[series], centered.mean[series]
        curves[starts[series] : starts[series + 1]] = 0.0
        for peak in range(starts[series + 1] - 1, starts[series] - 1, -1):
            day = centered.order[series, peak - starts[series]]
            peak_days[peak], peak_sizes[peak] = day, size[series, day]
            _add_day(raw, day, mean, centered.sign, size[series, day] / centered.norm[series, day], curves, peak)
            curves[peak, points], curves[peak, points + 1] = size[series, day] ** 2, 1.0
            for term in range(terms):
                slot = slot_of[group[day], term]
                _add_row(sums, row, tops[series, slot], counts[group[day], term], curves, peak)
                below[peak, term], tops[series, slot] = tops[series, slot], row
                row += 1


@_free_order
def _dot(curves: np.ndarray, peak: int, sums: np.ndarray, row: int) -> np.float32:
    """Return the dot product of a peak's curve with a row of `sums`, without their last two columns."""
    total, p, r = np.float32(0), np.uint64(peak), np.uint64(row)
    for t in range(np.uint64(curves.shape[1] - 2)):
        total += curves[p, t] * sums[r, t]
    return total


# products.py has the same loop. Calling it from here would leave stale code in numba's cache when that file changes.
@_free_order
def _dot_with_day(
    curves: np.ndarray, peak: int, raw: np.ndarray, mean: np.ndarray, sign: float, series: int, day: int
) -> float:
    """Return the dot product of a peak's curve with a series' centred curve of one day."""
    total, p, s, d = 0.0, np.uint64(peak), np.uint64(series), np.uint64(day)
    for t in range(np.uint64(raw.shape[2])):
        value = raw[s, d, t] - mean[s, t]
        total += 0.0 if sign * value < 0 else value * curves[p, t]
    return total


@compiled(error_model="numpy")
def chance_sums(  # noqa: PLR0914 - one pass, with its arrays unpacked outside the loops
    centered: Centered,
    size: np.ndarray,
    partners: Partners,
    stock: Stock,
    pairs: tuple[np.ndarray, np.ndarray],
    ks: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill `out` (pair, k, sum) with the three sums of rho over the largest pairings, up to each weight in `ks`.

    Where two days are equally large, that of the pair's first series counts as the larger.
    """
    raw, mean, sign, norm, _ = centered
    calendars, groups, slot_of, weights, _, same_day = partners
    starts, least, peak_days, peak_sizes, curves, below, tops, sums = stock
    points, rows = centered.raw.shape[2], np.empty((2, tops.shape[1]), tops.dtype)
    for pair in range(len(out)):
        a, b = pairs[0][pair], pairs[1][pair]
        calendar, floor, i, j = calendars[a], max(least[a], least[b]), starts[a], starts[b]
        for slot in range(tops.shape[1]):
            rows[0, slot], rows[1, slot] = tops[a, slot], tops[b, slot]
        cross = first = second = total = radius = 0.0
        done = 0
        while done < len(ks):
            of_a = peak_sizes[i] if i < starts[a + 1] else 0.0
            of_b = peak_sizes[j] if j < starts[b + 1] else 0.0
            largest = max(of_a, of_b)
            if largest < floor or (largest < radius and total >= ks[done] - 1e-9):
                out[pair, done, 0], out[pair, done, 1], out[pair, done, 2] = cross, first, second
                done += 1
                continue
            if of_b > of_a:
                side, peak, other, j = 1, j, a, j + 1
            else:
                side, peak, other, i = 0, i, b, i + 1
            radius, day = largest, peak_days[peak]
            group, inner, squares, weight = groups[calendar, day], 0.0, 0.0, 0.0
            for term in range(slot_of.shape[1]):
                slot, factor = slot_of[group, term], weights[calendar, group, term]
                row = rows[1 - side, slot]
                rows[side, slot] = below[peak, term]
                inner += factor * _dot(curves, peak, sums, row)
                squares, weight = squares + factor * sums[row, points], weight + factor * sums[row, points + 1]
            factor = same_day[calendar, group]
            if factor > 0:  # the sums hold the day itself, which is no partner
                twin = size[other, day]
                if twin > radius or (twin == radius and side == 1):  # it has left them already
                    factor = 0.0
                scale = twin / norm[other, day] if twin > 0 else 0.0
                inner -= factor * scale * _dot_with_day(curves, peak, raw, mean, sign, other, day)
                squares, weight = squares - factor * twin * twin, weight - factor
            smaller = max(squares, 0.0) / radius**2
            cross, total = cross + inner / (points * radius**2), total + weight
            if side == 0:
                first, second = first + weight, second + smaller
            else:
                first, second = first + smaller, second + weight

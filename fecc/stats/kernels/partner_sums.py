"""The kernels of the chance level.

A day is paired with many partners, but all pairings in which it is the larger are divided by the same R. So it needs
only the weighted sum of its smaller partners. Each series keeps running sums of its curves, from its ordinary days up
through its largest. A pair then takes its largest days one by one, and steps down through those sums.
"""

from typing import Any

import numpy as np

from fecc.stats.kernels.arrays import Centered, Partners, Stock
from fecc.stats.kernels.execution import compiled, inlined_in_any_order

KINDS_OF_DAY = 24  # each month's weekdays, and its weekends
_ALL_DAYS, FIRST_STRATUM = KINDS_OF_DAY, KINDS_OF_DAY + 1  # slots
_ROW_BITS = 32
_ROUNDING = 1e-6  # of a sum of weights in float32


@inlined_in_any_order
def _add_day(
    raw: np.ndarray, day: int, mean: np.ndarray, sign: float, factor: float, rows: np.ndarray, row: Any
) -> None:
    """Add to a row one series' centred curve of a day, times `factor`."""
    d, r = np.uint64(day), np.uint64(row)
    for t in range(np.uint64(raw.shape[1])):
        value = raw[d, t] - mean[t]
        rows[r, t] += 0.0 if sign * value < 0 else value * factor


@inlined_in_any_order
def _add_row(rows: np.ndarray, row: int, to: int, factor: float, added: np.ndarray, place: int) -> None:
    """Set a row to the row `to` plus `factor` times a row of `added`."""
    r, o, p, times = np.uint64(row), np.uint64(to), np.uint64(place), np.float32(factor)
    for t in range(np.uint64(rows.shape[1])):
        rows[r, t] = rows[o, t] + times * added[p, t]


@inlined_in_any_order
def _add_twice(rows: np.ndarray, row: int, to: int, given: float, added: np.ndarray, place: int) -> None:
    """Add a row of `added` to a plain sum, and to the weighted sum that follows it."""
    _add_row(rows, row, to, 1.0, added, place)
    _add_row(rows, row + 1, to + 1, given, added, place)


@compiled(error_model="numpy")
def _sum_ordinary_days(  # noqa: PLR0914 - its arrays are unpacked once, outside the loop
    centered: Centered, size: np.ndarray, partners: Partners, stock: Stock, series: int
) -> None:
    """Add up by slot the days of a series that are no peaks. The days of a stratum follow each other."""
    raw, mean, sign, norm = centered.raw[series], centered.mean[series], centered.sign, centered.norm[series]
    calendar, sums, top, least = partners.calendar[series], stock.sums, stock.top[series], stock.least[series]
    strata, to_kind, to_all = partners.stratum[calendar], partners.to_kind[calendar], partners.to_all[calendar]
    days, points = raw.shape
    for day in range(days):
        stratum = strata[day]
        row = top[FIRST_STRATUM + stratum]
        if size[day] < least:
            _add_day(raw, day, mean, sign, size[day] / norm[day] if size[day] > 0 else 0.0, sums, row)
            sums[row, points] += size[day] * size[day]
            sums[row, points + 1] += 1.0
        if day + 1 == days or strata[day + 1] != stratum:
            of_kind = top[partners.kind[stratum]]
            _add_twice(sums, of_kind, of_kind, to_kind[stratum], sums, row)
            if partners.has_lone_days[calendar]:
                _add_twice(sums, top[_ALL_DAYS], top[_ALL_DAYS], to_all[stratum], sums, row)


@compiled(error_model="numpy")
def _stack_peaks(centered: Centered, size: np.ndarray, partners: Partners, stock: Stock, series: int) -> None:
    """Add a series' peaks to its sums, from the smallest up, and keep each sum on the way."""
    raw, mean, norm, points = centered.raw[series], centered.mean[series], centered.norm[series], centered.raw.shape[2]
    calendar, sums, top, curves = partners.calendar[series], stock.sums, stock.top[series], stock.curve
    first, row = stock.start[series], top[-1] + 1
    for peak in range(stock.start[series + 1] - 1, first - 1, -1):
        day = centered.order[series, peak - first]
        stratum = partners.stratum[calendar, day]
        stock.day[peak], stock.stratum[peak], stock.size[peak] = day, stratum, size[day]
        _add_day(raw, day, mean, centered.sign, size[day] / norm[day], curves, peak)
        curves[peak, points], curves[peak, points + 1] = size[day] ** 2, 1.0

        kind, own = partners.kind[stratum], FIRST_STRATUM + stratum
        stock.below[peak, 0], stock.below[peak, 1], stock.below[peak, 2] = top[kind], top[_ALL_DAYS], top[own]
        _add_row(sums, row, top[own], 1.0, curves, peak)
        _add_twice(sums, row + 1, top[kind], partners.to_kind[calendar, stratum], curves, peak)
        top[own], top[kind], row = row, row + 1, row + 3
        if partners.has_lone_days[calendar]:
            _add_twice(sums, row, top[_ALL_DAYS], partners.to_all[calendar, stratum], curves, peak)
            top[_ALL_DAYS], row = row, row + 2


@compiled(error_model="numpy")
def fill_stock(centered: Centered, size: np.ndarray, partners: Partners, stock: Stock, first: int, stop: int) -> None:
    """Fill the running sums of the series from `first` to `stop`. `stock.sums` and `stock.curve` start as zeros."""
    for series in range(first, stop):
        for slot in range(stock.top.shape[1]):
            stock.top[series, slot] = stock.first_row[series] + slot + min(slot, FIRST_STRATUM)
        _sum_ordinary_days(centered, size[series], partners, stock, series)
        _stack_peaks(centered, size[series], partners, stock, series)


@inlined_in_any_order
def _with_partners(
    curves: np.ndarray, peak: Any, sums: np.ndarray, row: int, given: float, own_row: int, own: float
) -> tuple[float, float, float]:
    """Return a peak's dot product with the weighted sum of its partners, their squared sizes, and their weight.

    That sum is `given` times the plain sum in `row`, plus the weighted sum after it, less `own` times `own_row`.
    """
    p, plain, weighted, left_out = np.uint64(peak), np.uint64(row), np.uint64(row + 1), np.uint64(own_row)
    more, less, points = np.float32(given), np.float32(own), np.uint64(curves.shape[1] - 2)
    inner, last = np.float32(0), points + np.uint64(1)
    for t in range(points):
        inner += curves[p, t] * (more * sums[plain, t] + sums[weighted, t] - less * sums[left_out, t])
    squares = more * sums[plain, points] + sums[weighted, points] - less * sums[left_out, points]
    weight = more * sums[plain, last] + sums[weighted, last] - less * sums[left_out, last]
    return np.float64(inner), np.float64(squares), np.float64(weight)


# products.py has the same loop. Calling it from here would leave stale code in numba's cache when that file changes.
@inlined_in_any_order
def _dot_with_day(
    curves: np.ndarray, peak: Any, raw: np.ndarray, mean: np.ndarray, sign: float, series: Any, day: int
) -> float:
    """Return the dot product of a peak's curve with a series' centred curve of one day."""
    total, p, s, d = 0.0, np.uint64(peak), np.uint64(series), np.uint64(day)
    for t in range(np.uint64(raw.shape[2])):
        value = raw[s, d, t] - mean[s, t]
        total += 0.0 if sign * value < 0 else value * curves[p, t]
    return total


@compiled(error_model="numpy")
def chance_sums(  # noqa: C901, PLR0914 - one pass, with its arrays unpacked outside the loops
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
    calendars, _, kinds, to_kind, to_all, same_day, has_lone_days = partners
    starts, least, peak_days, peak_strata, peak_sizes, curves, below, tops, _, sums = stock
    points, rows = centered.raw.shape[2], np.empty((2, FIRST_STRATUM), tops.dtype)
    # The strata are too many to reset for each pair. So their rows carry the pair's number, and the latest wins.
    stepped = np.zeros((2, tops.shape[1]), np.int64)
    for pair in range(len(out)):
        a, b = pairs[0][pair], pairs[1][pair]
        calendar, floor, i, j = np.uint64(calendars[a]), max(least[a], least[b]), starts[a], starts[b]
        for slot in range(np.uint64(FIRST_STRATUM)):
            rows[0, slot], rows[1, slot] = tops[a, slot], tops[b, slot]
        cross = first = second = total = radius = 0.0
        done, at_top, stepped_down = 0, (2 * pair + 1) << _ROW_BITS, (2 * pair + 2) << _ROW_BITS
        while done < len(ks):
            of_a = peak_sizes[np.uint64(i)] if i < starts[a + 1] else 0.0
            of_b = peak_sizes[np.uint64(j)] if j < starts[b + 1] else 0.0
            largest = max(of_a, of_b)
            if largest < floor or (largest < radius and total >= ks[done] * (1 - _ROUNDING)):
                out[pair, done, 0], out[pair, done, 1], out[pair, done, 2] = cross / points, first, second
                done += 1
                continue
            if of_b > of_a:
                side, across, peak, other, j = np.uint64(1), np.uint64(0), np.uint64(j), np.uint64(a), j + 1
            else:
                side, across, peak, other, i = np.uint64(0), np.uint64(1), np.uint64(i), np.uint64(b), i + 1
            radius, stratum = largest, peak_strata[peak]
            kind, own, given = kinds[stratum], np.uint64(FIRST_STRATUM + stratum), to_kind[calendar, stratum]
            own_row = max(stepped[across, own], at_top + tops[other, own]) & (2**_ROW_BITS - 1)
            rows[side, kind], stepped[side, own] = below[peak, 0], stepped_down + below[peak, 2]
            inner = squares = weight = 0.0
            if given > 0:
                inner, squares, weight = _with_partners(
                    curves, peak, sums, rows[across, kind], given, own_row, 2 * given
                )
            if has_lone_days[calendar]:
                row, rows[side, _ALL_DAYS] = rows[across, _ALL_DAYS], below[peak, 1]
                more = _with_partners(curves, peak, sums, row, to_all[calendar, stratum], row, 0.0)
                inner, squares, weight = inner + more[0], squares + more[1], weight + more[2]
            factor = same_day[calendar, stratum]
            if factor > 0:  # the sums hold the day itself, which is no partner
                day = peak_days[peak]
                twin = size[other, day]
                if twin > radius or (twin == radius and side == 1):  # it has left them already
                    factor = 0.0
                scale = twin / norm[other, day] if twin > 0 else 0.0
                inner -= factor * scale * _dot_with_day(curves, peak, raw, mean, sign, other, day)
                squares, weight = squares - factor * twin * twin, weight - factor
            shrink = 1 / radius**2
            smaller = max(squares, 0.0) * shrink
            cross, total = cross + inner * shrink, total + weight
            if side == 0:
                first, second = first + weight, second + smaller
            else:
                first, second = first + smaller, second + weight

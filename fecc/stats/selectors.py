"""Kernels that choose k, the number of extreme values.

All take values in descending order with their logarithms, and give k = 0 when nothing fits.
They share a file because numba's cache does not notice a change to a callee in another one.
"""

import math

import numpy as np
from numba import njit

FIXED, MINDIST, MINDIST_MAD, CLAUSET = range(4)
SELECTORS = {"mindist": MINDIST, "mindist-mad": MINDIST_MAD, "clauset": CLAUSET}

TIE = 1e-12  # values this close in relative terms differ by rounding alone
_MARGIN = 1e-9  # shortcuts reject only by more than rounding could explain

kernel = njit(cache=True, nogil=True, error_model="numpy")


def depth_needed(selector: int, n: int, k: int) -> int:
    """How many of the n largest values a selector looks at."""
    return {FIXED: k, CLAUSET: n}.get(selector, 3 * n // 20)


@kernel
def hill(logs: np.ndarray, out: np.ndarray) -> None:
    """out[k] = mean(ln x(1..k)) - ln x(k+1), or NaN where that is zero or not finite."""
    total = 0.0
    out[0] = np.nan
    for k in range(1, len(logs)):
        total += logs[k - 1] - logs[0]  # measured from the top, so that ties cancel exactly
        h = total / k - (logs[k] - logs[0])
        out[k] = h if TIE < h < np.inf else np.nan


@kernel
def _largest_gap(
    scale: float, slope: float, origin: float, u: np.ndarray, v: np.ndarray, weight: float,
    suspect: int, limit: float,
) -> tuple[float, int]:  # fmt: skip
    """The largest |scale * exp(slope * (origin - u)) - weight * v| and its place.

    Gives up once the gap passes `limit`, and tries `suspect` first. Both sides are monotone, so the
    ends of a stretch bound the gap inside it, and most stretches are skipped whole.
    """
    worst = abs(scale * math.exp(slope * (origin - u[suspect])) - weight * v[suspect])
    place = suspect
    if worst > limit:
        return worst, place
    last, left, stride = len(u) - 1, -1, 1
    fit_left = 0.0
    while left < last:
        right = min(left + stride, last)
        fit = scale * math.exp(slope * (origin - u[right]))
        gap = abs(fit - weight * v[right])
        if gap > worst:
            worst, place = gap, right
            if worst > limit:
                break
        if right - left > 1:
            bound = max(abs(fit_left - weight * v[right - 1]), abs(fit - weight * v[left + 1]))
            if bound * (1 + _MARGIN) > worst:
                stride = (right - left) // 2
                continue
        if left >= 0:
            stride *= 2
        left, fit_left = right, fit
    return worst, place


@kernel
def _window(value: float, distance: float) -> tuple[float, float]:
    """The range of ln(fit) within `distance` of a value."""
    reach = distance + _MARGIN * (distance + value)
    return math.log(value - reach) if value > reach else -np.inf, math.log(value + reach)


@kernel
def _mindist(x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, h: np.ndarray) -> int:
    top = len(x)
    hill(logs, h)
    # The largest gaps are nearly always at the top, so a candidate that fits there sets a tight bar.
    probe = min(2, top - 1)
    first, closest = 0, np.inf
    for k in range(1, top):
        at_one = logs[k - 1] + h[k] * log_rank[k]
        miss = max(abs(at_one - logs[1]) * x[1], abs(at_one - h[k] * log_rank[probe] - logs[probe]) * x[probe])
        if miss < closest:
            first, closest = k, miss

    u, v = log_rank[1:top], x[1:]
    chosen, best, suspect = 0, np.inf, 0
    low_one, high_one, low, high = -np.inf, np.inf, -np.inf, np.inf
    for turn in range(top):
        k = turn if turn else first
        if k == chosen or k == 0:
            continue
        # Two tests on logarithms need no exp(); a NaN h fails them too.
        at_one = logs[k - 1] + h[k] * log_rank[k]
        at_suspect = at_one - h[k] * u[suspect]
        if not ((low_one <= at_one) & (at_one <= high_one) & (low <= at_suspect) & (at_suspect <= high)):
            continue
        distance, place = _largest_gap(x[k - 1], h[k], log_rank[k], u, v, 1.0, suspect, best)
        if distance < best or (distance == best and k < chosen):
            chosen, best = k, distance
            low_one, high_one = _window(v[0], best)
        if place > 0:
            suspect = place
        low, high = _window(v[suspect], best)
    return chosen


@kernel
def _mindist_mad(x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, h: np.ndarray) -> int:
    hill(logs, h)
    chosen, best = 0, np.inf
    for k in range(1, len(x)):
        total = 0.0
        for j in range(1, len(x)):
            total += abs(x[k - 1] * math.exp(h[k] * (log_rank[k] - log_rank[j])) - x[j])
            if not total < best:
                break
        if total < best:
            chosen, best = k, total
    return chosen


@kernel
def _clauset(x: np.ndarray, logs: np.ndarray, rank: np.ndarray, h: np.ndarray) -> int:
    n = len(x)
    hill(logs, h)
    smallest, distinct = 0, 1
    while smallest < n - 1 and distinct < 3:  # the two largest distinct values are no candidates
        smallest += 1
        distinct += x[smallest] < x[smallest - 1]
    if distinct < 3:
        return 0
    chosen, best, suspect = 0, np.inf, 0
    for stride in (64, 8, 1):  # coarse passes find a good candidate early
        for m in range(n, smallest, -stride):
            if m == chosen or (m < n and x[m] == x[m - 1]) or np.isnan(h[m - 1]):
                continue
            distance, suspect = _largest_gap(
                1.0, _clauset_alpha(h, m), logs[m - 1], logs[:m], rank[1 : m + 1], 1 / m,
                min(suspect, m - 1), best,
            )  # fmt: skip
            if distance < best or (distance == best and m > chosen):
                chosen, best = m, distance
    return chosen


@kernel
def _clauset_alpha(h: np.ndarray, m: int) -> float:
    """m / sum ln(x / xmin), where xmin is itself one of the m values."""
    return m / ((m - 1) * h[m - 1])


@kernel
def _select(
    selector: int, x: np.ndarray, logs: np.ndarray, rank: np.ndarray, log_rank: np.ndarray, h: np.ndarray
) -> int:
    if selector == MINDIST:
        return _mindist(x, logs, log_rank, h)
    if selector == MINDIST_MAD:
        return _mindist_mad(x, logs, log_rank, h)
    if selector == CLAUSET:
        return _clauset(x, logs, rank, h)
    return len(x)


@kernel
def fit_rows(selector: int, x: np.ndarray, logs: np.ndarray, k: np.ndarray, alpha: np.ndarray) -> None:
    """Fill `k` and the tail index for each row. With FIXED, a row holds the k + 1 largest values."""
    depth = x.shape[1]
    rank = np.arange(depth + 1.0)
    log_rank, h = np.log(rank), np.empty(depth)
    for row in range(len(x)):
        if selector == FIXED:
            hill(logs[row], h)
            chosen = 0 if np.isnan(h[depth - 1]) else depth - 1
        else:
            chosen = _select(selector, x[row], logs[row], rank, log_rank, h)
        k[row] = chosen
        alpha[row] = _clauset_alpha(h, chosen) if selector == CLAUSET and chosen else 1 / h[chosen]


@kernel
def select_pairs(
    selector: int, top: np.ndarray, top_logs: np.ndarray, top_days: np.ndarray, days: int,
    a: np.ndarray, b: np.ndarray, k: np.ndarray, threshold: np.ndarray,
) -> None:  # fmt: skip
    """Fill `k` and R(k) for each pair of rows (a, b), where R is the larger of the two on each day.

    The largest values of R are among the rows' own largest, so two sorted lists are merged in place of a sort.
    """
    depth = top.shape[1]
    values, value_logs, value_days = top.ravel(), top_logs.ravel(), top_days.ravel()
    rank = np.arange(depth + 1.0)
    log_rank = np.log(rank)
    x, logs, h = np.empty(depth), np.empty(depth), np.empty(depth)
    seen_by = np.full(days, -1, np.int32)
    one = np.uint64(1)  # unsigned indices spare the checks for negative ones
    for pair in range(len(a)):
        i, j, filled = np.uint64(a[pair] * depth), np.uint64(b[pair] * depth), np.uint64(0)
        while filled < np.uint64(depth):
            # Arithmetic in place of branches, which would be mispredicted half the time.
            from_a = np.uint64(values[i] >= values[j])
            source = j + from_a * (i - j)
            day = value_days[source]
            x[filled], logs[filled] = values[source], value_logs[source]
            filled += np.uint64(seen_by[day] != pair)
            seen_by[day] = pair
            i += from_a
            j += one - from_a
        chosen = _select(selector, x, logs, rank, log_rank, h)
        k[pair] = chosen
        threshold[pair] = x[chosen - 1] if chosen else np.inf

"""Kernels that rank norms, and that choose k, the number of extreme values.

All take values in descending order with their logarithms, and give k = 0 when nothing fits.
They share a file because numba's cache does not notice a change to a callee in another one.
"""

import math

import numpy as np

from fecc.stats.kernels.arrays import Couples, Tops
from fecc.stats.kernels.execution import compiled, inlined

FIXED, MINDIST, MINDIST_MAD, CLAUSET = range(4)
SELECTORS = {"mindist": MINDIST, "mindist-mad": MINDIST_MAD, "clauset": CLAUSET}

TIE = 1e-12  # values this close in relative terms differ by rounding alone
_PLACE_BITS = 2**28 - 1
_MARGIN = 1e-9  # shortcuts reject only by more than rounding could explain

kernel = compiled(error_model="numpy")


def depth_needed(selector: int, n: int, k: int) -> int:
    """Return how many of the largest of n values a selector looks at."""
    return {FIXED: k, CLAUSET: n}.get(selector, 3 * n // 20)


@inlined
def hill(logs: np.ndarray, out: np.ndarray) -> None:
    """Fill out[k] with mean(ln x(1..k)) - ln x(k+1), or with NaN where that is zero or not finite."""
    total, top = 0.0, logs[0]
    for k in range(len(logs)):
        out[k] = total
        total += logs[k] - top  # measured from the top, so that ties cancel exactly
    for k in range(len(logs)):
        h = out[k] / k - (logs[k] - top)
        out[k] = h if (h > TIE) & (h < np.inf) else np.nan


@inlined
def _extreme_place(values: np.ndarray, sign: int) -> int:
    """Return the place of about the largest (sign 1) or the least (sign -1) of non-negative values.

    They order as their bits do, and with the place in the low bits, one vector pass finds it.
    """
    bits, best = values.view(np.int64), np.int64(-(2**63))
    for i in range(len(bits)):
        best = max(best, (sign * bits[i]) & ~_PLACE_BITS | i)
    return int(best & _PLACE_BITS)


@inlined
def _gap_at_least(d: float, value: float) -> float:
    """Return a lower bound of |value * exp(d) - value| that needs no exp()."""
    d = -1.0 if d < -1.0 else d
    bound = value * abs(d + 0.5 * d * d) * (1 - _MARGIN) - value * _MARGIN
    return bound if bound > 0 else 0.0


@inlined
def _gap_at_most(d: float) -> float:
    """Return an upper bound of |exp(d) - 1| that needs no exp(), from a series for exp(d / 8) squared three times."""
    u = d / 8
    square = u * u
    near = 1 + u + square * (1 / 2 + u * (1 / 6) + square * (1 / 24 + u * (1 / 120)))
    near *= near
    near *= near
    near *= near
    bound = abs(near - 1) + near * (square * square * square * (1 / 30) + _MARGIN) + _MARGIN
    far_bound = 1 + _MARGIN if d < 0 else np.inf
    return bound if square <= 1 else far_bound


@inlined
def _distance(
    x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, k: int, h: float, bound: np.ndarray
) -> tuple[float, int]:
    """Return mindist's D(k), and the j that sets it. A series bounds every gap, and exp() settles the largest few."""
    at_one = logs[k - 1] + h * log_rank[k]
    for j in range(len(x)):
        bound[j] = x[j] * _gap_at_most(at_one - h * log_rank[j] - logs[j])
    bound[0] = 0.0
    place = max(_extreme_place(bound, 1), 1)
    worst = abs(x[k - 1] * math.exp(h * (log_rank[k] - log_rank[place])) - x[place])
    bound[place], rivals = 0.0, 0
    for j in range(len(x)):
        rivals += bound[j] > worst
    for j in range(1, len(x) if rivals else 0):
        if bound[j] > worst:
            gap = abs(x[k - 1] * math.exp(h * (log_rank[k] - log_rank[j])) - x[j])
            if gap > worst:
                worst, place = gap, j
    return worst, place


@inlined
def _mindist(  # noqa: C901, PLR0914 - the hottest loop: its passes share their bounds, and calls would cost
    x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, work: np.ndarray
) -> int:
    """Return the k whose fitted quantiles have the least largest gap from the sample's.

    Each candidate's distance is bounded from below at a few j, and only those that may still win are measured.
    """
    top = len(x)
    h, at_one, least, bound, left = work[0], work[1], work[2], work[3], work[4].view(np.int64)
    hill(logs, h)
    before = logs[: top - 1]
    for k in range(top - 1):
        at_one[k + 1] = before[k] + h[k + 1] * log_rank[k + 1]
        least[k + 1] = 0.0 if h[k + 1] > 0 else np.inf
    least[0] = np.inf
    for j in (1, min(4, top - 1), max(top // 3, 1), top - 1):
        u, log_value, value = log_rank[j], logs[j], x[j]
        for k in range(top):
            gap = _gap_at_least(at_one[k] - h[k] * u - log_value, value)
            least[k] = gap if gap > least[k] else least[k]

    chosen = _extreme_place(least, -1)
    if not h[chosen] > 0:
        return 0
    best, j = _distance(x, logs, log_rank, chosen, h[chosen], bound)
    count, k, contenders = 0, chosen, 0
    for candidate in range(top):
        contenders += least[candidate] <= best
    for candidate in range(top if contenders > 1 else 0):
        if least[candidate] <= best and h[candidate] > 0:
            left[count] = candidate
            count += 1
    while True:  # the j that set the last distance is likely to rule out others too
        kept, following = 0, 0
        for other in left[:count]:
            least[other] = max(least[other], _gap_at_least(at_one[other] - h[other] * log_rank[j] - logs[j], x[j]))
            if other != k and least[other] <= best:
                left[kept] = other
                kept += 1
                following = other if least[other] < least[following] else following
        if not following:
            return chosen if best < np.inf else 0
        count, k = kept, following
        distance, j = _distance(x, logs, log_rank, k, h[k], bound)
        if distance < best or (distance == best and k < chosen):
            chosen, best = k, distance


@kernel
def _mindist_mad(x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, h: np.ndarray) -> int:
    """Return the k whose fitted quantiles have the least mean absolute gap from the sample's."""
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
def _kolmogorov(logs: np.ndarray, alpha: float, suspect: int, limit: float) -> tuple[float, int]:
    """Return the largest gap between the sample's and the fit's tail probabilities, and its place.

    The search tries `suspect` first, and gives up once the gap passes `limit`. Both sides rise, so the ends of a
    stretch bound the gap inside it, and most stretches are skipped whole.
    """
    last, weight = len(logs) - 1, 1 / len(logs)
    worst, place = abs(math.exp(alpha * (logs[last] - logs[suspect])) - weight * (suspect + 1)), suspect
    left, stride, fit_left = -1, 1, 0.0
    while left < last and worst <= limit:
        right = min(left + stride, last)
        fit = math.exp(alpha * (logs[last] - logs[right]))
        gap = abs(fit - weight * (right + 1))
        if gap > worst:
            worst, place = gap, right
        if right - left > 1:
            bound = max(abs(fit_left - weight * right), abs(fit - weight * (left + 2)))
            if bound * (1 + _MARGIN) > worst:
                stride = (right - left) // 2
                continue
        if left >= 0:
            stride *= 2
        left, fit_left = right, fit
    return worst, place


@kernel
def _clauset(x: np.ndarray, logs: np.ndarray, h: np.ndarray) -> int:
    """Return the number of largest values whose Pareto fit has the least Kolmogorov distance from them."""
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
            distance, suspect = _kolmogorov(logs[:m], _clauset_alpha(h, m), min(suspect, m - 1), best)
            if distance < best or (distance == best and m > chosen):
                chosen, best = m, distance
    return chosen


@kernel
def _clauset_alpha(h: np.ndarray, m: int) -> float:
    """Return the tail index m / sum ln(x / xmin), where xmin is itself one of the m values."""
    return m / ((m - 1) * h[m - 1])


@inlined
def _select(selector: int, x: np.ndarray, logs: np.ndarray, log_rank: np.ndarray, work: np.ndarray) -> int:
    """Return the k that a selector chooses. All but FIXED leave the Hill path in work[0]."""
    if selector == MINDIST:
        return _mindist(x, logs, log_rank, work)
    if selector == MINDIST_MAD:
        return _mindist_mad(x, logs, log_rank, work[0])
    if selector == CLAUSET:
        return _clauset(x, logs, work[0])
    return len(x)


@kernel
def fit_rows(selector: int, x: np.ndarray, logs: np.ndarray, k: np.ndarray, alpha: np.ndarray) -> None:
    """Fill `k` and the tail index for each row. With FIXED, a row holds the k + 1 largest values."""
    depth = x.shape[1]
    log_rank, work = np.log(np.arange(depth + 1.0)), np.zeros((5, depth))
    h = work[0]
    for row in range(len(x)):
        if selector == FIXED:
            hill(logs[row], h)
            chosen = 0 if np.isnan(h[depth - 1]) else depth - 1
        else:
            chosen = _select(selector, x[row], logs[row], log_rank, work)
        k[row] = chosen
        alpha[row] = _clauset_alpha(h, chosen) if selector == CLAUSET and chosen else 1 / h[chosen]


@inlined
def _merge(tops: Tops, a: int, b: int, seen_by: np.ndarray, pair: int, x: np.ndarray, logs: np.ndarray) -> None:
    """Fill x and logs from the flat descending lists that start at a and b, taking each day once."""
    values, value_logs, days = tops
    keys = values.view(np.int64)  # non-negative floats order as their bits do
    i, j, filled, one = np.uint64(a), np.uint64(b), np.uint64(0), np.uint64(1)  # unsigned: no checks for < 0
    head_a, head_b = keys[i], keys[j]
    while filled < np.uint64(len(x)):
        # Masks in place of branches, which would be mispredicted half the time. The next two keys are
        # fetched before the comparison, so that it never waits for a load.
        next_a, next_b = keys[i + one], keys[j + one]
        from_b = (head_a - head_b) >> 63
        source = i ^ ((i ^ j) & np.uint64(from_b))
        head_a = next_a ^ ((next_a ^ head_a) & from_b)
        head_b = head_b ^ ((next_b ^ head_b) & from_b)
        i, j = i + one + np.uint64(from_b), j - np.uint64(from_b)
        day = days[source]
        x[filled], logs[filled] = values[source], value_logs[source]
        filled += np.uint64(seen_by[day] != pair)
        seen_by[day] = pair


@kernel
def select_pairs(selector: int, tops: Tops, days: int, pairs: Couples, k: np.ndarray, threshold: np.ndarray) -> None:
    """Fill `k` and R(k) for each pair, where R is the larger of the two on each day.

    The largest values of R are among the rows' own largest, so two sorted lists are merged in place of a sort.
    """
    width, flat = tops.values.shape[1], Tops(tops.values.ravel(), tops.logs.ravel(), tops.days.ravel())
    log_rank, work = np.log(np.arange(width * 1.0)), np.zeros((5, width - 1))
    x, logs = np.empty(width - 1), np.empty(width - 1)
    seen_by = np.full(days, -1, np.int32)
    for pair in range(len(k)):
        a, b, lift_a, lift_b = pairs.a[pair], pairs.b[pair], pairs.lift[pair, 0], pairs.lift[pair, 1]
        if lift_a == lift_b:
            _merge(flat, a * width, b * width, seen_by, pair, x, logs)
        else:
            both = np.concatenate((tops.values[a] * lift_a, tops.values[b] * lift_b))
            lifted = Tops(both, np.log(both), np.concatenate((tops.days[a], tops.days[b])))
            _merge(lifted, 0, width, seen_by, pair, x, logs)
        chosen = _select(selector, x, logs, log_rank, work)
        k[pair] = chosen
        threshold[pair] = x[chosen - 1] if chosen else np.inf


@compiled()
def fill_by_rank(norm: np.ndarray, order: np.ndarray, by_twice_rank: np.ndarray, tie: float, size: np.ndarray) -> None:
    """Fill `size` with the value for each day's rank. Tied norms share their mean rank, and a zero norm gets zero."""
    size[:] = 0.0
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

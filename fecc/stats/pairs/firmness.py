"""Which links and changes are firm: Benjamini and Hochberg's rule, over p-values that need not fit in memory."""

from collections.abc import Callable, Iterable

import numpy as np
import xarray as xr

from fecc.stats.pairs.lists import pair_batches

LEVEL = 0.05
FIRM_BY = {"firm": "link_p", "change_firm": "change_p"}
_BINS = 4096  # a power of two, so that their edges are exact
_SPAN = 1 / 16  # of the bins; no larger p-value can pass


def firm_limit(batches: Callable[[], Iterable[np.ndarray]]) -> float:
    """Return a limit that exactly the firm p-values reach or stay under. NaN counts as no test.

    The rule passes the i smallest of m values, for the largest i whose value is at most LEVEL * i / m. A first pass
    counts the values in bins, which brackets that value. A second pass sorts only those inside the bracket.
    """
    counts, tests = np.zeros(_BINS + 1, np.int64), 0
    for p in batches():
        tests += int(np.count_nonzero(~np.isnan(p)))
        counts += np.bincount(np.ceil(p[p <= _SPAN] * (_BINS / _SPAN)).astype(np.intp), minlength=_BINS + 1)
    edges, up_to = np.linspace(0, _SPAN, _BINS + 1), np.cumsum(counts)
    allowed = LEVEL * up_to / max(tests, 1)
    surely = np.flatnonzero(edges * (1 + 1e-9) <= allowed)[-1]
    perhaps = np.flatnonzero(np.r_[0, edges[:-1]] <= allowed * (1 + 1e-9))[-1]
    low, high = edges[surely], edges[perhaps]
    between = np.sort(np.concatenate([[], *(p[(p > low) & (p <= high)] for p in batches())]))
    ranks = up_to[surely] + np.arange(1, len(between) + 1)
    return float(between[between * (tests / ranks) <= LEVEL].max(initial=low))


def _limit_of(p: xr.DataArray) -> float:
    """Return the limit for one matrix of p-values. Each pair counts once, and a series with itself not at all."""
    return firm_limit(lambda: (pairs["p"] for pairs in pair_batches(p.to_dataset(name="p"))))


def firm_limits(result: xr.Dataset) -> dict[str, xr.Variable]:
    """Return the limit for each of `firm` and `change_firm` that the result has p-values for. Periods get their own."""
    limits = {}
    for name, tested in FIRM_BY.items():
        if tested not in result:
            continue
        if "period" in result[tested].dims:
            limits[name] = xr.Variable("period", [_limit_of(p) for p in result[tested]])
        else:
            limits[name] = xr.Variable((), _limit_of(result[tested]))
    return limits


def firm_matrices(result: xr.Dataset, limits: dict[str, xr.Variable]) -> xr.Dataset:
    """Return `firm` and `change_firm` for a result, or for some of its rows, by the limits of the whole study."""
    return xr.Dataset({name: result[FIRM_BY[name]].variable <= limit for name, limit in limits.items()})


def with_firmness(result: xr.Dataset) -> xr.Dataset:
    """Return a result in memory with `firm`, and with `change_firm` if it tests changes."""
    return result.assign(firm_matrices(result, firm_limits(result)).variables)

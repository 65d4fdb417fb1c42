"""The days that were extreme for the most series at once."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from fecc.stats.tiles import span_slice, spans

_VALUES = 2_000_000  # read at a time


def widest_days(norm: xr.DataArray, k_of: Callable[[int], int], most: int) -> list[tuple[np.datetime64, int]]:
    """Return the `most` days that the most series have among their k largest, each with that number of series.

    `k_of` gives k from a series' number of days. A day needs at least two series. Days that tie with a series' next
    largest, as dry days do, are not among its largest. Of days with as many series, the more extreme comes first.
    """
    series, days = norm.shape
    count, strength = np.zeros((2, days))
    for block in spans(range(series), _VALUES // days + 1):
        values = np.pad(norm[span_slice(block)].values, ((0, 0), (0, 1)))
        k = np.array([k_of(int(known) - 1) for known in np.isfinite(values).sum(axis=1)])[:, np.newaxis]
        order = np.argsort(-np.nan_to_num(values), axis=1, kind="stable")[:, : k.max() + 1]
        largest = np.nan_to_num(np.take_along_axis(values, order, axis=1))
        row, place = np.nonzero(largest > np.take_along_axis(largest, k, axis=1) * (1 + 1e-12))
        count += np.bincount(order[row, place], minlength=days)
        strength += np.bincount(order[row, place], 1 / (place + 1), days)
    best = np.lexsort((-strength, -count))[:most]
    return [(norm["day"].values[day].astype("M8[D]"), int(count[day])) for day in best if count[day] > 1]

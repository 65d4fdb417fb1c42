"""Find which of a series' days look extreme, among those that it keeps and those that a gap cost it."""

import math

import numpy as np

from fecc.curves.series_days import GAP, SeriesDays

_FEWEST_DAYS = 15  # fewer cannot show what is usual


def with_extremes(series: SeriesDays, gappy: np.ndarray, gaps: np.ndarray) -> SeriesDays:
    """Keep what the warnings need of the values, which are no longer at hand when a large study is joined.

    `gappy` has a curve for each day with a gap, with NaN where nothing is known. `gaps` has each one's longest gap.
    """
    series.gaps = gaps
    if not len(series.values):
        return series
    mean = series.values.mean(axis=0)
    norms = np.square(series.values - mean).mean(axis=1)
    if series.suspects:
        series.norms = norms
    least = np.sort(norms)[-math.isqrt(len(norms))]
    if len(norms) < _FEWEST_DAYS or least <= np.median(norms):
        return series
    days = series.kept_days
    if len(gappy):
        # A few hours say little of a day, so they are spread over at least half of it.
        known = np.maximum(np.isfinite(gappy).sum(axis=1), len(mean) / 2)
        norms = np.r_[norms, np.nansum(np.square(gappy - mean), axis=1) / known]
        days = np.r_[days, series.days[series.reason == GAP]]
    series.extreme_days, series.extreme_sizes = days[norms >= least], norms[norms >= least] / least
    return series

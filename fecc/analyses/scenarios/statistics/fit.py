"""Fit each point of the day to the given series' size, on the days when that is large."""

import numpy as np

from fecc.stats.conventions import Values

BAND = (0.1, 0.9)
_FEWEST_FITTED = 30  # days, if so many lie above the median
_FEWEST_SIZES = 3  # that differ; two would fit any line exactly
_LARGEST_SPELL = 0.8  # of the fitted days; a larger one leaves too little for a line without it


def fitted_days(sizes: np.ndarray) -> np.ndarray:
    """Return the positions of the largest tenth of the days, in the order of time. All lie above the median."""
    days = np.sort(np.argsort(-sizes, kind="stable")[: max(_FEWEST_FITTED, round(len(sizes) / 10))])
    return days[sizes[days] > np.median(sizes)]


def spell_starts(numbers: np.ndarray, record: int) -> np.ndarray:
    """Return where each spell begins among days with these numbers, in a record of so many days."""
    return np.flatnonzero(np.diff(numbers, prepend=-np.inf) > round(record ** (1 / 3)))


def can_fit(sizes: np.ndarray, level: float) -> bool:
    """Tell whether the level lies above the median, and enough different sizes do too."""
    return bool(level > np.median(sizes)) and len(np.unique(sizes[fitted_days(sizes)])) >= _FEWEST_SIZES


def _errors_out_of_spell(x: np.ndarray, errors: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return each day's errors from a line that is fitted without its spell. `x` has a mean of zero.

    The whole line's errors sum to zero, and so do their products with x. So each spell's sums give those of the rest.
    """
    lengths = np.diff(starts, append=len(x))
    rest = np.maximum(len(x) - lengths, 1)
    mean_x = -np.add.reduceat(x, starts) / rest
    spread = np.square(x).sum() - np.add.reduceat(np.square(x), starts) - rest * np.square(mean_x)
    is_refitted = (lengths <= _LARGEST_SPELL * len(x)) & (spread > 1e-9 * np.square(x).sum())
    mean_x, rest, spread = (each[:, np.newaxis] for each in (mean_x, rest, np.where(is_refitted, spread, 1)))
    mean_error = -np.add.reduceat(errors, starts, axis=1) / rest
    slope = (-np.add.reduceat(errors * x[:, np.newaxis], starts, axis=1) - rest * mean_x * mean_error) / spread
    spell = np.repeat(np.arange(len(starts)), lengths)
    shift = mean_error[:, spell] + slope[:, spell] * (x[:, np.newaxis] - mean_x[spell])
    return errors - np.where(is_refitted[spell, np.newaxis], shift, 0.0)


def _growth(excess: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Return for each series the power of the excess with which its errors grow, held between 0 and 1."""
    logs = np.log(excess) - np.log(excess).mean()
    norms = np.maximum(np.sqrt(np.square(errors).mean(axis=2)), 1e-300)
    return np.clip((np.log(norms) * logs).sum(axis=1) / np.square(logs).sum(), 0, 1)


def fit(sizes: np.ndarray, values: np.ndarray, numbers: np.ndarray, level: float) -> Values:
    """Return what curves (series, day, t) are expected to be when the size is `level`, with their bands."""
    days, median = fitted_days(sizes), np.median(sizes)
    excess, starts, large = sizes[days] - median, spell_starts(numbers[days], len(sizes)), values[:, days]
    x, mean = excess - excess.mean(), large.mean(axis=1)
    slope = (large * x[:, np.newaxis]).sum(axis=1) / np.square(x).sum()
    errors = large - mean[:, np.newaxis] - slope[:, np.newaxis] * x[:, np.newaxis]
    expected, growth = mean + slope * (level - median - excess.mean()), _growth(excess, errors)
    stretch = ((level - median) / excess) ** growth[:, np.newaxis]
    band = expected + np.quantile(_errors_out_of_spell(x, errors, starts) * stretch[..., np.newaxis], BAND, axis=1)
    least = np.where(values.min(axis=(1, 2)) >= 0, 0, -np.inf)[:, np.newaxis]
    curves = dict(zip(("expected", "lower", "upper"), np.maximum(least, [expected, *band]), strict=True))
    return curves | {"growth": growth, "spells": np.full(len(values), len(starts))}

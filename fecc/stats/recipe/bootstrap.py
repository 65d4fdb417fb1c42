"""rho's interval, from a circular block bootstrap that repeats the whole recipe."""

import numpy as np

from fecc.stats.conventions import Pairs
from fecc.stats.inputs.samples import Sample
from fecc.stats.kernels.execution import in_slices
from fecc.stats.recipe.centering import center_values, regressors_for, residuals, shaped
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import paper_estimates
from fecc.stats.recipe.rescaling import fit_tails, power_sizes

_BATCH_VALUES = 500_000


def is_quick(rows: int, pairs: int, days: int, points: int) -> bool:
    """Tell whether 500 resamples take only seconds, for so many pairs that need so many rows of curves."""
    return rows * days * points + pairs * (4 * days + 200) <= 4_000_000


def resampled_days(days: int, resamples: int, seed: int) -> np.ndarray:
    """Return the days (resample, day) for all series, in blocks of about days ** (1/3) that wrap around the end."""
    length = round(days ** (1 / 3))
    starts = np.random.default_rng(seed).integers(days, size=(resamples, -(-days // length), 1))
    return ((starts + np.arange(length)) % days).reshape(resamples, -1)[:, :days]


def _repeat_recipe(
    sample: Sample, regressors: list[np.ndarray], picks: np.ndarray, pairs: Pairs, recipe: Recipe
) -> np.ndarray:
    """Return rho by (resample, pair). The resamples go through the kernels as further series."""
    samples = [sample.values.take(days, axis=1) for days in picks]
    if regressors:
        samples = [
            residuals(values, [terms[days] for terms in regressors], sample.calendar)
            for values, days in zip(samples, picks, strict=True)
        ]
    centered = center_values(np.concatenate(samples), recipe)
    offsets = len(sample.values) * np.arange(len(picks))[:, np.newaxis]
    stacked = (offsets + pairs[0]).ravel(), (offsets + pairs[1]).ravel()
    size = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)
    return paper_estimates(centered, size, stacked, recipe.k)["rho"].reshape(len(picks), -1)


def _percentiles(draws: np.ndarray) -> np.ndarray:
    """Return the 2.5% and 97.5% points of each pair's draws.

    Repeated days can tie a short tail, which leaves no rho. Such resamples are passed over. If most are, nothing is
    known, and the points are -1 and 1.
    """
    failed = np.isnan(draws).mean(axis=0)
    bounds = np.quantile(draws, [0.025, 0.975], axis=0)
    some = (failed > 0) & (failed <= 0.5)
    if some.any():
        bounds[:, some] = np.nanquantile(draws[:, some], [0.025, 0.975], axis=0)
    bounds[:, failed > 0.5] = [[-1.0], [1.0]]
    return bounds


def rho_interval(
    sample: Sample, pairs: Pairs, recipe: Recipe, rho: np.ndarray, resamples: int, seed: int, threads: int
) -> dict[str, np.ndarray]:
    """Return rho's 95% percentile interval, widened where needed to hold the estimate."""
    values, regressors = shaped(sample.values, recipe), regressors_for(sample, recipe)
    sample = sample._replace(values=values)
    picks = resampled_days(values.shape[1], resamples, seed)
    draws = np.empty((resamples, len(rho)))
    batch = max(1, _BATCH_VALUES // values.size)

    def work(rows: slice) -> None:
        for start in range(0, len(picks[rows]), batch):
            part = slice(start, start + batch)
            draws[rows][part] = _repeat_recipe(sample, regressors, picks[rows][part], pairs, recipe)

    in_slices(work, resamples, threads)
    lower, upper = _percentiles(draws)
    return {"rho_lower": np.minimum(lower, rho), "rho_upper": np.maximum(upper, rho)}

"""Synthetic pairs of series with which the intervals are checked. Each model gives (2, sample, day, t)."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr
from scipy.stats import gamma

from fecc.simulation.models import linear_model
from fecc.stats.recipe.centering import center_values
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.rescaling import rank_sizes
from fecc.stats.recipe.stable import Stable, stable_estimate, timeline

Shape = tuple[int, int]  # samples, days
_SCALES = 1 / (np.arange(6) + 0.5)


def _persistent(noise: np.ndarray, memory: float, axis: int) -> np.ndarray:
    """Stationary AR(1) with variance 1."""
    steps = np.moveaxis(noise, axis, 0) * np.sqrt(1 - memory**2)
    steps[0] /= np.sqrt(1 - memory**2)
    return np.moveaxis(lfilter([1], [1, -memory], steps, axis=0), 0, axis)


def _correlated(rng: np.random.Generator, shape: tuple[int, ...], correlation: float, memory: float = 0) -> np.ndarray:
    x, other = rng.normal(size=(2, *shape))
    pair = np.stack([x, correlation * x + np.sqrt(1 - correlation**2) * other])
    return _persistent(pair, memory, axis=2) if memory else pair


def paper(rng: np.random.Generator, shape: Shape, level: float, alpha: float) -> np.ndarray:
    return linear_model(level, alpha).short_curves(rng, shape)


def gaussian(rng: np.random.Generator, shape: Shape, level: float, memory: float = 0) -> np.ndarray:
    return _correlated(rng, (*shape, 6), level, memory) * _SCALES


def student(rng: np.random.Generator, shape: Shape, level: float) -> np.ndarray:
    """Gaussian curves times one shared factor, which makes them Student's t with 3 degrees of freedom."""
    return gaussian(rng, shape, level) / np.sqrt(rng.chisquare(3, (*shape, 1)) / 3)


def volatile(rng: np.random.Generator, shape: Shape, level: float) -> np.ndarray:
    """Gaussian curves times a shared volatility, whose logarithm is AR(1) at 0.95."""
    return gaussian(rng, shape, level) * np.exp(0.5 * _persistent(rng.normal(size=(*shape, 1)), 0.95, axis=1))


def rain(rng: np.random.Generator, shape: Shape, level: float, wet: float) -> np.ndarray:
    """Zero on dry days. A wet day has a gamma-distributed total, which falls around a random time of day."""
    weather = ndtr(_correlated(rng, shape, level, memory=0.4))
    total = np.zeros_like(weather)
    total[weather > 1 - wet] = gamma.ppf((weather[weather > 1 - wet] - 1 + wet) / wet, 0.7)
    peak = ndtr(_correlated(rng, shape, level))[..., np.newaxis]
    storm = np.exp(-(((np.linspace(0, 1, 8) - peak) / 0.2) ** 2))
    return total[..., np.newaxis] * storm / storm.sum(axis=-1, keepdims=True)


FAMILIES: dict[str, Callable[..., np.ndarray]] = {
    "paper, tail index 3": partial(paper, alpha=3.0),
    "paper, tail index 5": partial(paper, alpha=5.0),
    "Gaussian": gaussian,
    "Student's t": student,
    "shared volatility": volatile,
    "AR(1) at 0.75": partial(gaussian, memory=0.75),
    "rain on 30% of days": partial(rain, wet=0.3),
    "rain on 10% of days": partial(rain, wet=0.1),
}
LEVELS = (0.0, 0.3, 0.6, 0.8, 0.95)
LONG_RECORD = 1_000_000  # days, which stand in for an endless record


def stable_by_sample(samples: np.ndarray, shares: list[float]) -> list[Stable]:
    """At each share of days, rho_stable of each sample. The samples go through the kernels as further series."""
    _, count, days, _ = samples.shape
    centered = center_values(np.ascontiguousarray(np.concatenate(samples)), Recipe())
    size, pairs = rank_sizes(centered), (np.arange(count), np.arange(count) + count)
    in_a_row = timeline(np.arange(days)[np.newaxis], np.zeros(2 * count, np.int64))
    return [stable_estimate(centered, size, pairs, in_a_row, round(s * days)) for s in shares]

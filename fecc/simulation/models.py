"""The paper's models. Each curve is a few random coefficients times basis functions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from fecc.errors import FeccError
from fecc.stats.labels import DIMS

GRID = np.arange(1, 101) / 100
NOISE_SD = 0.5  # the paper's text calls it a variance, but its tables need a standard deviation
Seed = int | np.random.Generator
Shape = tuple[int, ...]


class Sample(NamedTuple):
    curves: xr.DataArray  # synthetic, with the series X and Y
    rho: float  # the true coefficient


@dataclass(frozen=True)
class Model:
    basis: np.ndarray  # (term, t)
    draw: Callable[[np.random.Generator, Shape], np.ndarray]  # coefficients (series, *shape, term)
    rho: float

    def sample(self, days: int, seed: Seed) -> Sample:
        values = self.draw(np.random.default_rng(seed), (days,)) @ self.basis
        coords = {"series": ["X", "Y"], "day": np.arange(days), "t": GRID}
        return Sample(xr.DataArray(values, coords, DIMS, attrs={"long_name": "synthetic curve"}), self.rho)

    def short_curves(self, rng: np.random.Generator, shape: Shape) -> np.ndarray:
        """Curves of one point a term, with the same inner products as the real ones."""
        weights, vectors = np.linalg.eigh(self.basis @ self.basis.T / len(GRID))
        return np.einsum("...i,ij->...j", self.draw(rng, shape), vectors * np.sqrt(weights.clip(0) * len(weights)))


def basis(terms: int, shift: float = 0.0) -> np.ndarray:
    return math.sqrt(2) * np.sin(np.outer(np.arange(terms) + 0.5, np.pi * (GRID - shift).clip(0)))


def symmetric_pareto(rng: np.random.Generator, alpha: float, shape: Shape) -> np.ndarray:
    return (1 + rng.pareto(alpha, shape)) * rng.choice([-1.0, 1.0], shape)


def _check(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise FeccError(f"{name} must lie from {low:g} to {high:g}, not {value!r}.")


def _check_alpha(alpha: float) -> None:
    if not 2 < alpha < math.inf:
        raise FeccError(f"The coefficient needs a tail index above 2, not alpha={alpha!r}.")


def _true_value(weight: float, alpha: float, of_y: np.ndarray) -> float:
    own = basis(3)
    first, second = np.sqrt((of_y[:2] ** 2).mean(axis=1) / (own[:2] ** 2).mean(axis=1))
    overlap = (own[0] * of_y[0]).mean() / (own[0] ** 2).mean()
    return weight * overlap / math.sqrt((weight * first) ** 2 + (math.sqrt(1 - weight**2) * second) ** alpha)


def weight_for(rho: float, alpha: float) -> float:
    """The main model's weight w that gives this true value."""
    return brentq(lambda w: _true_value(w, alpha, basis(3)) - rho, -1, 1, xtol=1e-14) if 0 < abs(rho) < 1 else rho


def linear_model(rho: float, alpha: float, shift: float = 0.0) -> Model:
    _check("rho", rho, -1, 1)
    _check("shift", shift, 0, 0.9)
    _check_alpha(alpha)
    own, shifted = basis(3), basis(3, shift)

    weight = weight_for(rho, alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, (2, *shape)), rng.normal(0, NOISE_SD, (3, *shape))
        x, y = [z[0], noise[0], noise[1]], [weight * z[0], math.sqrt(1 - weight**2) * z[1], noise[2]]
        unused = [np.zeros(shape)] * 3 if shift else []
        return np.stack([np.stack(x + unused, axis=-1), np.stack(unused + y, axis=-1)])

    return (
        Model(np.vstack([own, shifted]), draw, _true_value(weight, alpha, shifted)) if shift else Model(own, draw, rho)
    )


def weights_model(p_a: float, p_b: float, alpha: float) -> Model:
    _check("p_a", p_a, 0.001, 1)
    _check("p_b", p_b, 0.001, 1)
    _check_alpha(alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, (*shape, 2)), rng.normal(0, NOISE_SD, (*shape, 2))
        return np.stack([np.where(rng.random(z.shape) < p, z, noise) for p in (p_a, p_b)])

    return Model(basis(2), draw, math.sqrt(p_a * p_b))


def simulate_pair(n: int, rho: float, *, alpha: float = 3.0, shift: float = 0.0, seed: Seed = 0) -> Sample:
    """n days of the paper's main model, and its true coefficient.

    X = Z1 φ1 + N1 φ2 + N2 φ3 and Y = w Z1 φ1 + sqrt(1 - w²) Z2 φ2 + N3 φ3, with symmetric Pareto(alpha) Z and
    normal N. The weight w is set so that the coefficient is `rho`. `shift` then delays Y by that part of
    the day, which lowers the true coefficient. That is the paper's value, which step 4 alone estimates. Unless
    alpha is 3, the whole recipe estimates another; rho_stable always does.

    >>> curves, true = simulate_pair(500, 0.7)
    >>> curves.shape, true
    ((2, 500, 100), 0.7)
    """
    return linear_model(rho, alpha, shift).sample(n, seed)


def simulate_random_weights(n: int, p_a: float, p_b: float, *, alpha: float = 3.0, seed: Seed = 0) -> Sample:
    """X takes each of two shared heavy-tailed terms with chance p_a, and Y with p_b; else they take noise.

    The true coefficient is sqrt(p_a p_b).
    """
    return weights_model(p_a, p_b, alpha).sample(n, seed)


def simulate_orthogonal(n: int, *, alpha: float = 3.0, seed: Seed = 0) -> Sample:
    """X = Z φ1 + N1 φ2 and Y = Z φ2 + N2 φ1: extreme on the same days, yet with a true coefficient of 0."""
    _check_alpha(alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, shape), rng.normal(0, NOISE_SD, (2, *shape))
        return np.stack([np.stack([z, noise[0]], axis=-1), np.stack([noise[1], z], axis=-1)])

    return Model(basis(2), draw, 0.0).sample(n, seed)

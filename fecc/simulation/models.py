"""The paper's models. Each curve is a few random coefficients times basis functions."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from fecc.errors import BadKey
from fecc.stats.conventions import DIMS

GRID = np.arange(1, 101) / 100
NOISE_SD = 0.5  # the paper's text calls it a variance, but its tables need a standard deviation
Seed = int | np.random.Generator
Shape = tuple[int, ...]


class Sample(NamedTuple):
    """Simulated curves with their true coefficient."""

    curves: xr.DataArray  # synthetic, with the series X and Y
    rho: float  # the true coefficient


@dataclass(frozen=True)
class Model:
    """A way to draw two series of curves whose true coefficient is known."""

    basis: np.ndarray  # (term, t)
    draw: Callable[[np.random.Generator, Shape], np.ndarray]  # coefficients (series, *shape, term)
    rho: float

    def sample(self, days: int, seed: Seed) -> Sample:
        """Draw the two series' curves for this many days."""
        values = self.draw(np.random.default_rng(seed), (days,)) @ self.basis
        coords = {"series": ["X", "Y"], "day": np.arange(days), "t": GRID}
        return Sample(xr.DataArray(values, coords, DIMS, attrs={"long_name": "synthetic curve"}), self.rho)

    def short_curves(self, rng: np.random.Generator, shape: Shape) -> np.ndarray:
        """Draw curves with one point for each term, which have the same inner products as the full curves."""
        weights, vectors = np.linalg.eigh(self.basis @ self.basis.T / len(GRID))
        return np.einsum("...i,ij->...j", self.draw(rng, shape), vectors * np.sqrt(weights.clip(0) * len(weights)))


def basis(terms: int, shift: float = 0.0) -> np.ndarray:
    """Return the paper's sine functions (term, t), delayed by `shift` of the day."""
    return math.sqrt(2) * np.sin(np.outer(np.arange(terms) + 0.5, np.pi * (GRID - shift).clip(0)))


def symmetric_pareto(rng: np.random.Generator, alpha: float, shape: Shape) -> np.ndarray:
    """Draw Pareto values of tail index `alpha`, each with a random sign."""
    return (1 + rng.pareto(alpha, shape)) * rng.choice([-1.0, 1.0], shape)


def _check(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise BadKey(f"{name} must lie from {low:g} to {high:g}, not {value!r}.")


def _check_alpha(alpha: float) -> None:
    if not 2 < alpha < math.inf:
        raise BadKey(f"The coefficient needs a tail index above 2, not alpha={alpha!r}.")


def _true_value(weight: float, alpha: float, of_y: np.ndarray) -> float:
    """Return the main model's true coefficient, if Y has this weight and the basis functions `of_y`."""
    of_x = basis(3)
    first, second = np.sqrt((of_y[:2] ** 2).mean(axis=1) / (of_x[:2] ** 2).mean(axis=1))
    overlap = (of_x[0] * of_y[0]).mean() / (of_x[0] ** 2).mean()
    return weight * overlap / math.sqrt((weight * first) ** 2 + (math.sqrt(1 - weight**2) * second) ** alpha)


def weight_for(rho: float, alpha: float) -> float:
    """Return the main model's weight w that gives the true coefficient `rho`."""
    if not 0 < abs(rho) < 1:
        return rho
    return brentq(lambda weight: _true_value(weight, alpha, basis(3)) - rho, -1, 1, xtol=1e-14)


def linear_model(rho: float, alpha: float, shift: float = 0.0) -> Model:
    """Return the paper's main model, which `simulate_pair` describes."""
    _check("rho", rho, -1, 1)
    _check("shift", shift, 0, 0.9)
    _check_alpha(alpha)
    of_x, of_y = basis(3), basis(3, shift)
    weight = weight_for(rho, alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, (2, *shape)), rng.normal(0, NOISE_SD, (3, *shape))
        x = [z[0], noise[0], noise[1]]
        y = [weight * z[0], math.sqrt(1 - weight**2) * z[1], noise[2]]
        unused = [np.zeros(shape)] * 3 if shift else []  # a delayed Y has three basis functions of its own
        return np.stack([np.stack(x + unused, axis=-1), np.stack(unused + y, axis=-1)])

    if shift:
        return Model(np.vstack([of_x, of_y]), draw, _true_value(weight, alpha, of_y))
    return Model(of_x, draw, rho)


def weights_model(p_a: float, p_b: float, alpha: float) -> Model:
    """Return the model that `simulate_random_weights` describes."""
    _check("p_a", p_a, 0.001, 1)
    _check("p_b", p_b, 0.001, 1)
    _check_alpha(alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, (*shape, 2)), rng.normal(0, NOISE_SD, (*shape, 2))
        return np.stack([np.where(rng.random(z.shape) < p, z, noise) for p in (p_a, p_b)])

    return Model(basis(2), draw, math.sqrt(p_a * p_b))


def simulate_pair(n: int, rho: float, *, alpha: float = 3.0, shift: float = 0.0, seed: Seed = 0) -> Sample:
    """Simulate two series of daily curves from the paper's main model, with a known extremal correlation.

    X = Z1 φ1 + N1 φ2 + N2 φ3 and Y = w Z1 φ1 + sqrt(1 - w²) Z2 φ2 + N3 φ3. The φ are sine functions, the Z are
    symmetric Pareto(alpha), and the N are normal. The weight w is set so that the coefficient is `rho`.

    Args:
        n: the number of days.
        rho: the true coefficient before any shift, from -1 to 1.
        alpha: the tail index, above 2. The lower it is, the heavier are the tails.
        shift: the part of the day by which Y is delayed, from 0 to 0.9. A delay lowers the true coefficient.
        seed: a whole number or a numpy Generator. The same number gives the same curves.

    Returns:
        A named tuple of `curves` and `rho`. `curves` is a synthetic DataArray of the series X and Y, with `n` days of
        100 points. `rho` is the true coefficient after the shift. That is the paper's value, which is estimated with no
        rescaling (`target_alpha=None`). Unless alpha is 3, the default rescaling estimates another value, and
        rho_stable always does.

    Raises:
        FeccError: if `rho`, `alpha` or `shift` is out of its range.

    Example:
        >>> curves, true = simulate_pair(500, 0.7)
        >>> curves.shape, true
        ((2, 500, 100), 0.7)
    """
    return linear_model(rho, alpha, shift).sample(n, seed)


def simulate_random_weights(n: int, p_a: float, p_b: float, *, alpha: float = 3.0, seed: Seed = 0) -> Sample:
    """Simulate two series of daily curves that share their heavy-tailed terms on some days only.

    Each day has two symmetric Pareto(alpha) terms. Each series takes each term by chance, and else normal noise.

    Args:
        n: the number of days.
        p_a: the chance that X takes a heavy-tailed term, from 0.001 to 1.
        p_b: the same chance for Y.
        alpha: the tail index, above 2. The lower it is, the heavier are the tails.
        seed: a whole number or a numpy Generator. The same number gives the same curves.

    Returns:
        A named tuple of `curves` and `rho`. `curves` is a synthetic DataArray of the series X and Y, with `n` days of
        100 points. `rho` is the true coefficient, sqrt(p_a p_b).

    Raises:
        FeccError: if `p_a`, `p_b` or `alpha` is out of its range.

    Example:
        >>> curves, true = simulate_random_weights(200, 0.25, 1.0)
        >>> curves.shape, true
        ((2, 200, 100), 0.5)
    """
    return weights_model(p_a, p_b, alpha).sample(n, seed)


def simulate_orthogonal(n: int, *, alpha: float = 3.0, seed: Seed = 0) -> Sample:
    """Simulate two series of daily curves that are extreme on the same days, but with unrelated shapes.

    X = Z φ1 + N1 φ2 and Y = Z φ2 + N2 φ1. The φ are orthogonal sine functions, Z is symmetric Pareto(alpha), and the
    N are normal.

    Args:
        n: the number of days.
        alpha: the tail index, above 2. The lower it is, the heavier are the tails.
        seed: a whole number or a numpy Generator. The same number gives the same curves.

    Returns:
        A named tuple of `curves` and `rho`. `curves` is a synthetic DataArray of the series X and Y, with `n` days of
        100 points. `rho` is the true coefficient, which is 0.

    Raises:
        FeccError: if `alpha` is not above 2.

    Example:
        >>> curves, true = simulate_orthogonal(200)
        >>> curves.shape, true
        ((2, 200, 100), 0.0)
    """
    _check_alpha(alpha)

    def draw(rng: np.random.Generator, shape: Shape) -> np.ndarray:
        z, noise = symmetric_pareto(rng, alpha, shape), rng.normal(0, NOISE_SD, (2, *shape))
        return np.stack([np.stack([z, noise[0]], axis=-1), np.stack([noise[1], z], axis=-1)])

    return Model(basis(2), draw, 0.0).sample(n, seed)

"""Estimate a model's coefficient in many independent samples."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from fecc.simulation.models import NOISE_SD, Model, basis, simulate_orthogonal, simulate_pair, symmetric_pareto
from fecc.stats.evidence.chi import chi
from fecc.stats.margins import fit_margins
from fecc.stats.recipe.centering import center_values
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs, paper_estimates
from fecc.stats.recipe.rescaling import unscaled

_BATCH_DAYS = 100_000


def generator_for(seed: int, *cell: object) -> np.random.Generator:
    """Return a table cell's own random stream, so that neither the cores nor the other cells change its numbers."""
    return np.random.default_rng([seed, zlib.crc32(repr(cell).encode())])


def batches(model: Model, days: int, count: int, rng: np.random.Generator) -> Iterator[tuple[np.ndarray, Pairs]]:
    """Yield batches of samples: an array (series, day, t), and the pair of its series that each sample forms."""
    size = max(1, _BATCH_DAYS // days)
    for start in range(0, count, size):
        samples = np.arange(min(size, count - start))
        yield np.concatenate(model.short_curves(rng, (len(samples), days))), (samples, samples + len(samples))


def step_four(
    model: Model, days: int, count: int, selectors: Sequence[str], rng: np.random.Generator
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Return each selector's estimates and k in `count` samples, with no centring or rescaling, as in the paper."""
    found: dict[str, list[dict[str, np.ndarray]]] = {selector: [] for selector in selectors}
    for curves, pairs in batches(model, days, count, rng):
        plain = center_values(curves, Recipe(center=None))
        for selector in found:
            found[selector].append(paper_estimates(plain, unscaled(plain.norm), pairs, selector))
    return {
        selector: (np.concatenate([part["rho"] for part in parts]), np.concatenate([part["k"] for part in parts]))
        for selector, parts in found.items()
    }


def angular_samples(seed: int) -> np.ndarray:
    """Return three samples (sample, day, t) of nine terms. In sample j only term j is heavy-tailed."""
    rng = generator_for(seed, "angular")
    coefficients = rng.normal(0, NOISE_SD, (3, 100, 9))
    for term in range(3):
        coefficients[term, :, term] = np.abs(symmetric_pareto(rng, 3.0, (100,)))
    return coefficients @ basis(9)


def chi_examples(seed: int) -> dict[str, xr.Dataset]:
    """Return chi and chi-bar of the norms in five samples of 1,000 days, by title."""
    samples = {
        f"true rho = {rho:g}": simulate_pair(1000, rho, seed=generator_for(seed, "chi", rho))
        for rho in (0, 0.4, 0.7, 1)
    }
    samples["orthogonal, true rho = 0"] = simulate_orthogonal(1000, seed=generator_for(seed, "orthogonal"))
    return {title: chi(*fit_margins(sample.curves, center=None)["norm"].values) for title, sample in samples.items()}

"""The samples behind the paper's figures of angular measures and of chi."""

import numpy as np
import xarray as xr

from fecc.simulation.models import NOISE_SD, basis, simulate_orthogonal, simulate_pair, symmetric_pareto
from fecc.simulation.replication import generator_for
from fecc.stats.evidence.chi import chi
from fecc.stats.margins import fit_margins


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

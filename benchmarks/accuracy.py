"""The root mean square error of each estimate against its own target, on the paper's main model."""

import math

import numpy as np
from models import LONG_RECORD, stable_by_sample

from fecc.simulation.models import linear_model, weight_for
from fecc.simulation.replication import batches, generator_for
from fecc.stats.recipe.centering import center_values
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import paper_estimates
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, unscaled

REPLICATIONS = 500
SIZES = (100, 500, 2000)


def limits(rho: float, alpha: float) -> tuple[float, float, float]:
    """What step 4 alone, the whole recipe and rho_stable tend to, where the paper's true value is `rho`."""
    weight = abs(weight_for(rho, alpha))
    rest = (1 - weight**2) ** (alpha / 2)
    p = weight**alpha / (weight**alpha + rest)
    whole = weight ** (alpha / 3) / math.sqrt(weight ** (2 * alpha / 3) + rest)
    return rho, math.copysign(whole, rho), math.copysign(p ** (1 / 3) / math.sqrt(p ** (2 / 3) + 1 - p), rho)


def estimates(alpha: float, n: int, rho: float) -> np.ndarray:
    """(step 4 alone, whole recipe, rho_stable) by sample."""
    found = []
    for curves, pairs in batches(linear_model(rho, alpha), n, REPLICATIONS, generator_for(0, alpha, n, rho)):
        centered, raw = center_values(curves, Recipe()), center_values(curves, Recipe(center=None))
        whole = paper_estimates(centered, power_sizes(centered, fit_tails(centered)[1], 3.0), pairs, "mindist")
        alone = paper_estimates(raw, unscaled(raw.norm), pairs, "mindist")
        (stable,) = stable_by_sample(curves.reshape(2, -1, *curves.shape[1:]), [math.isqrt(n) / n])
        found.append([alone["rho"], whole["rho"], stable.value])
    return np.concatenate(found, axis=1)


def squared_errors(alpha: float, rho: float) -> np.ndarray:
    """By size: each estimate against its limit, and rho_stable against the value at its share."""
    record = linear_model(rho, alpha).short_curves(generator_for(1, alpha, rho), (1, LONG_RECORD))
    rows = []
    for n, at_share in zip(SIZES, stable_by_sample(record, [math.isqrt(n) / n for n in SIZES]), strict=True):
        targets = np.array([*limits(rho, alpha), at_share.value[0]])
        rows.append(((estimates(alpha, n, rho)[[0, 1, 2, 2]] - targets[:, np.newaxis]) ** 2).mean(axis=1))
    return np.array(rows)


if __name__ == "__main__":
    print(
        "| tail index | n | step 4 alone | whole recipe | rho_stable, its limit | rho_stable, the value at its share |"
    )
    for alpha in (3, 4, 5):
        errors = np.sqrt(np.mean([squared_errors(alpha, tenths / 10) for tenths in range(-10, 11)], axis=0))
        for n, row in zip(SIZES, errors, strict=True):
            print(f"| {alpha} | {n:,} | {' | '.join(f'{error:.3f}' for error in row)} |", flush=True)

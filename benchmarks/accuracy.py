"""The root mean square error of rho and rho_stable on the paper's model, over true values from -1 to 1."""

from itertools import product

import numpy as np

from fecc.simulation.models import linear_model
from fecc.simulation.replication import batches, generator_for
from fecc.stats.recipe.centering import center_values
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import paper_estimates, stable_estimate
from fecc.stats.recipe.rescaling import fit_tails, power_sizes, unscaled

REPLICATIONS = 500


def errors(alpha: float, n: int, rho: float) -> np.ndarray:
    """(whole recipe, step 4 alone, rho_stable) by sample."""
    found = []
    for curves, pairs in batches(linear_model(rho, alpha), n, REPLICATIONS, generator_for(0, alpha, n, rho)):
        centered, raw = center_values(curves, Recipe()), center_values(curves, Recipe(center=None))
        whole = paper_estimates(centered, power_sizes(centered, fit_tails(centered)[1], 3.0), pairs, "mindist")
        alone = paper_estimates(raw, unscaled(raw.norm), pairs, "mindist")
        found.append([whole["rho"], alone["rho"], stable_estimate(centered, pairs)])
    return np.concatenate(found, axis=1) - rho


if __name__ == "__main__":
    print(
        "| tail index | n | rho, whole recipe | rho, step 4 alone | rho_stable | rho_stable beats the whole recipe at |"
    )
    truths = np.arange(-10, 11) / 10
    for alpha, n in product((3, 4, 5), (100, 500, 2000)):
        squares = np.array([(errors(alpha, n, rho) ** 2).mean(axis=1) for rho in truths.tolist()])
        whole, alone, stable = np.sqrt(squares.mean(axis=0))
        wins = " ".join(f"{rho:g}" for rho in truths[(squares[:, 2] < squares[:, 0]) & (truths >= 0)])
        print(f"| {alpha} | {n:,} | {whole:.3f} | {alone:.3f} | {stable:.3f} | {wins} |", flush=True)

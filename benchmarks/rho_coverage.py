"""How often rho's bootstrap interval holds the whole recipe's limit, on the paper's model."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
from accuracy import limits

import fecc
from fecc.simulation.models import linear_model
from fecc.simulation.replication import generator_for

SAMPLES, RESAMPLES = 200, 200
TRUTHS = (0.0, 0.3, 0.5, 0.7, 0.9)


def coverage(alpha: float, n: int, rho: float) -> str:
    model, rng, held = linear_model(rho, alpha), generator_for(0, alpha, n, rho), []
    for seed in range(SAMPLES):
        result = fecc.extremal_correlation(model.short_curves(rng, (n,)), bootstrap=RESAMPLES, seed=seed, threads=1)
        held.append(result["rho_lower"][0, 1] <= limits(rho, alpha)[1] <= result["rho_upper"][0, 1])
    return f"{100 * np.mean(held):.0f}"


if __name__ == "__main__":
    print(f"| tail index | n | {' | '.join(map(str, TRUTHS))} |")
    with ThreadPoolExecutor(2) as pool:
        for alpha, n in product((3, 4, 5), (100, 500, 2000)):
            cells = pool.map(coverage, *zip(*product([alpha], [n], TRUTHS), strict=True))
            print(f"| {alpha} | {n:,} | {' | '.join(cells)} |", flush=True)

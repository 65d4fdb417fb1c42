"""How often the 95% intervals hold the true value, on the paper's model."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np

import fecc
from fecc.simulation.models import linear_model
from fecc.simulation.replication import generator_for

SAMPLES, RESAMPLES = 300, 500
TRUTHS = (0.0, 0.3, 0.5, 0.7, 0.9)


def coverage(alpha: float, n: int, rho: float) -> str:
    model, rng, held = linear_model(rho, alpha), generator_for(0, alpha, n, rho), []
    for seed in range(SAMPLES):
        result = fecc.extremal_correlation(model.short_curves(rng, (n,)), bootstrap=RESAMPLES, seed=seed, threads=1)
        held.append(
            [result[f"{name}_lower"][0, 1] <= rho <= result[f"{name}_upper"][0, 1] for name in ("rho", "rho_stable")]
        )
    return "{:.0f} / {:.0f}".format(*100 * np.mean(held, axis=0))


if __name__ == "__main__":
    print(f"| tail index | n | {' | '.join(map(str, TRUTHS))} |  (percent: rho / rho_stable)")
    with ThreadPoolExecutor() as pool:
        for alpha, n in product((3, 4, 5), (100, 500, 2000)):
            cells = pool.map(coverage, *zip(*product([alpha], [n], TRUTHS), strict=True))
            print(f"| {alpha} | {n:,} | {' | '.join(cells)} |", flush=True)

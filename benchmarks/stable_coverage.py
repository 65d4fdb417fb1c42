"""How often rho_stable's 95% interval holds the value at its share, and how wide it is."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from models import FAMILIES, LEVELS, LONG_RECORD, stable_by_sample

from fecc.simulation.replication import generator_for

SIZES = (100, 365, 1000, 3650)
SAMPLES, BATCH = 2000, 250


def cells(family: str, level: float) -> list[tuple[float, float, float]]:
    """By size: the coverage, the median width against the ideal, and the share of intervals from -1 to 1."""
    model, rng, rows = FAMILIES[family], generator_for(0, family, level), []
    shares = [math.isqrt(n) / n for n in SIZES]
    for n, share, truth in zip(
        SIZES, shares, stable_by_sample(model(rng, (1, LONG_RECORD), level), shares), strict=True
    ):
        batches = [stable_by_sample(model(rng, (BATCH, n), level), [share])[0] for _ in range(SAMPLES // BATCH)]
        value, lower, upper = np.concatenate([list(batch.named().values()) for batch in batches], axis=1)
        held, width = (lower <= truth.value) & (truth.value <= upper), upper - lower
        rows.append((100 * held.mean(), np.median(width) / (3.92 * value.std()), 100 * np.mean(width == 2)))
    return rows


if __name__ == "__main__":
    print(f"| model | {' | '.join(f'{n:,} days' for n in SIZES)} | median width | from -1 to 1, at 100 days |")
    every = []
    with ThreadPoolExecutor(2) as pool:
        for family in FAMILIES:
            every.append(found := np.array(list(pool.map(partial(cells, family), LEVELS))))
            ranges = " | ".join(f"{column.min():.1f} to {column.max():.1f}" for column in found[..., 0].T)
            print(
                f"| {family} | {ranges} | {np.median(found[..., 1]):.2f} | {found[:, 0, 2].mean():.0f}% |", flush=True
            )
    coverage, width, _ = np.reshape(every, (-1, 3)).T
    print(f"{len(coverage)} cells: least {coverage.min():.1f}%, mean {coverage.mean():.1f}%")
    print(f"median width {np.median(width):.2f}, largest {width.max():.1f}")

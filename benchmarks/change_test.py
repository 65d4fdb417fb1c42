"""How often `compare` finds a change: when there is none, and when there is one."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from models import FAMILIES, LEVELS, LONG_RECORD, stable_by_sample

from fecc.analyses.change.statistics import difference
from fecc.simulation.replication import generator_for

LENGTHS = ((112, 112), (112, 1000), (500, 500), (365, 3650), (2000, 2000))
STEPS = ((0.3, 0.6), (0.6, 0.8))
SAMPLES = 1000


def compared(family: str, levels: tuple[float, float], lengths: tuple[int, int]) -> dict[str, np.ndarray]:
    rng, share = generator_for(0, family, levels, lengths), math.isqrt(min(lengths)) / min(lengths)
    return difference(
        *(
            stable_by_sample(FAMILIES[family](rng, (SAMPLES, n), level), [share])[0]
            for level, n in zip(levels, lengths, strict=True)
        )
    )


def false_alarms(lengths: tuple[int, int]) -> str:
    rates = [
        np.mean(compared(family, (level, level), lengths)["change_p"] < 0.05)
        for family in FAMILIES
        for level in LEVELS[::2]
    ]
    return f"{np.mean(rates):.1%} | {np.max(rates):.1%}"


def power(levels: tuple[float, float], lengths: tuple[int, int]) -> str:
    """Over the models: the median share of changes found, and the least coverage of the true change."""
    share, found, held = math.isqrt(min(lengths)) / min(lengths), [], []
    for family, model in FAMILIES.items():
        before, after = (
            stable_by_sample(model(generator_for(1, level), (1, LONG_RECORD // 4), level), [share])[0].value
            for level in levels
        )
        result = compared(family, levels, lengths)
        found.append(np.mean(result["change_p"] < 0.05))
        held.append(np.mean((result["change_lower"] <= after - before) & (after - before <= result["change_upper"])))
    return f"{np.median(found):.0%} ({np.min(found):.0%} to {np.max(found):.0%}) | {np.min(held):.0%}"


def row(lengths: tuple[int, int]) -> str:
    return (
        "| {:,} and {:,} | ".format(*lengths)
        + " | ".join([false_alarms(lengths), *(power(step, lengths) for step in STEPS)])
        + " |"
    )


if __name__ == "__main__":
    print(
        "| days | false alarms, mean | worst | "
        + " | ".join(f"found, {a} to {b} | least coverage" for a, b in STEPS)
        + " |"
    )
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(row, LENGTHS):
            print(line, flush=True)

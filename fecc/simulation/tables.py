"""The paper's simulation tables."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from itertools import product

import pandas as pd

from fecc.simulation.models import linear_model, weights_model
from fecc.simulation.replication import generator_for, step_four

TOLERANCE = 0.03
PHASE_SHIFT = 0.3
_CHANCES = (0.2, 0.4, 0.6, 0.8, 1.0)
Row = dict[str, object]


def _beside(ours: pd.DataFrame, name: str, keys: list[str]) -> pd.DataFrame:
    """Add to our table the columns of the paper's table `name`, matching rows by `keys`."""
    with files("fecc.simulation").joinpath(name).open() as stream:
        paper = pd.read_csv(stream)
    floats = dict.fromkeys({"alpha", "rho"} & set(keys), float)
    return ours.astype(floats).merge(paper.astype(floats), "left", keys, suffixes=("", "_paper"))


def beside_bias_tables(ours: pd.DataFrame) -> pd.DataFrame:
    """Add `abs_bias_paper`, `sd_paper` and `mean_k_paper`, which are NaN for a cell that the paper lacks."""
    return _beside(ours, "paper_tables.csv", ["selector", "alpha", "n", "rho"])


def beside_phase_shift(ours: pd.DataFrame) -> pd.DataFrame:
    """Add the paper's values to our table of the phase shift."""
    return _beside(ours, "paper_phase_shift.csv", ["rho"])


def agreement(both: pd.DataFrame) -> dict[str, float]:
    """Return how many cells the paper has too, how many of them agree, and the largest relative gap in mean k."""
    shared = both.dropna(subset="sd_paper")
    bias, sd = ((shared[name] - shared[f"{name}_paper"]).abs() <= TOLERANCE for name in ("abs_bias", "sd"))
    k_gap = (shared["mean_k"] / shared["mean_k_paper"] - 1).abs().max()
    return {"cells": len(shared), "agree": int((bias & sd).sum()), "k_gap": k_gap}


def _table(
    rows_of: Callable[..., list[Row]], cells: Sequence[tuple], threads: int, done: Callable[[float], None]
) -> pd.DataFrame:
    """Gather the rows of all cells in a table, on several threads. `done` is told the share that is finished."""
    rows: list[Row] = []
    with ThreadPoolExecutor(threads) as pool:
        for count, found in enumerate(pool.map(lambda cell: rows_of(*cell), cells), 1):
            rows += found
            done(count / len(cells))
    return pd.DataFrame(rows)


def bias_table(
    alphas: Sequence[float],
    sizes: Sequence[int],
    rhos: Sequence[float],
    selectors: Sequence[str],
    replications: int,
    seed: int,
    threads: int = 1,
    done: Callable[[float], None] = lambda share: None,
) -> pd.DataFrame:
    """Return the estimates' bias and spread for each selector, tail index, size and true value.

    As in the paper, `mean_k` is one mean over all true values.
    """

    def rows_of(alpha: float, n: int, rho: float) -> list[Row]:
        rng = generator_for(seed, "bias", float(alpha), n, float(rho))
        found = step_four(linear_model(rho, alpha), n, replications, selectors, rng)
        cell = {"alpha": alpha, "n": n, "rho": rho}
        return [
            {"selector": name, **cell, "abs_bias": abs(x.mean() - rho), "sd": x.std(ddof=1), "mean_k": k.mean()}
            for name, (x, k) in found.items()
        ]

    table = _table(rows_of, list(product(alphas, sizes, rhos)), threads, done)
    table["mean_k"] = table.groupby(["selector", "alpha", "n"])["mean_k"].transform("mean")
    return pd.concat([table[table["selector"] == name] for name in selectors], ignore_index=True)


def phase_shift_table(rhos: Sequence[float], replications: int, seed: int, threads: int = 1) -> pd.DataFrame:
    """Return the mean estimates at tail index 3 and n = 100, with Y as it is and delayed. Both use the same draws."""

    def rows_of(rho: float) -> list[Row]:
        row: Row = {"rho": rho}
        for name, shift in (("plain", 0.0), ("shifted", PHASE_SHIFT)):
            model, rng = linear_model(rho, 3.0, shift), generator_for(seed, "shift", float(rho))
            row[name] = step_four(model, 100, replications, ["mindist"], rng)["mindist"][0].mean()
        return [row | {"shifted_true": model.rho}]

    return _table(rows_of, [(rho,) for rho in rhos], threads, lambda share: None)


def random_weights_table(n: int, replications: int, seed: int, threads: int = 1) -> pd.DataFrame:
    """Return the mean estimates at tail index 3 beside the closed form sqrt(p_a p_b)."""

    def rows_of(p_a: float, p_b: float) -> list[Row]:
        model, rng = weights_model(p_a, p_b, 3.0), generator_for(seed, "weights", p_a, p_b)
        x, _ = step_four(model, n, replications, ["mindist"], rng)["mindist"]
        return [{"p_a": p_a, "p_b": p_b, "n": n, "rho": model.rho, "mean": x.mean(), "sd": x.std(ddof=1)}]

    return _table(rows_of, [(a, b) for a, b in product(_CHANCES, repeat=2) if a <= b], threads, lambda share: None)

"""The values that Kim and Kokoszka printed, set beside ours."""

from importlib.resources import files

import pandas as pd

TOLERANCE = 0.03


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

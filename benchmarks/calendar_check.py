"""Does the check of the calendar warn where a shared pattern makes false links, and does its cure end them?"""

import argparse
import itertools
import warnings
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from models import FAMILIES

import fecc
from fecc.simulation.replication import generator_for

SERIES = 30  # give a case's false links; the check sees a study of the first few
STUDY = 6
MODELS = ("Gaussian", "Student's t", "AR(1) at 0.75", "paper, tail index 3", "rain on 30% of days")
SIZES = {"none": (112, 365, 1825, 7300), "weekend": (112, 365, 1825), "Friday": (112, 365, 1825)}
SIZES |= {"trend": (1825, 7300, 21_900), "undated season": (365, 1825), "undated": (112, 365, 1825)}
KEYS: tuple[dict[str, Any], ...] = ({}, {"center": "seasonal"}, {"extremes": "high"})
STRENGTHS = (0.3, 0.6, 1.0, 2.0)  # in standard deviations of a day's level
WARNINGS = {"trend", "weekdays", "drift"}


def unrelated(model: str, pattern: str, strength: float, size: int, seed: int) -> xr.DataArray:
    """Return independent series that share a pattern. It shifts other models, and scales rain."""
    rng, days = generator_for(seed, model, pattern, strength, size), pd.date_range("1961-01-01", periods=size)
    values = FAMILIES[model](rng, (SERIES, size), 0.0)[0]
    shapes = {"trend": np.linspace(0, 1, size), "Friday": days.day_of_week == 4, "weekend": days.day_of_week > 4}
    shapes["undated season"] = np.cos(2 * np.pi * np.arange(size) / 365.25)
    shift = strength * np.asarray(shapes.get(pattern, np.zeros(size)))[:, np.newaxis]
    values = values * np.exp(shift / 2) if model.startswith("rain") else values + shift * values[..., 0].std()
    return xr.DataArray(values, {} if pattern.startswith("undated") else {"day": days}, ("series", "day", "t"))


def false_links(curves: xr.DataArray, keys: dict[str, Any]) -> float:
    with warnings.catch_warnings(action="ignore"):
        return 100 * float(
            (fecc.extremal_correlation(curves, **keys).link_p.values[np.triu_indices(SERIES, 1)] < 0.05).mean()
        )


def warnings_of(curves: xr.DataArray, keys: dict[str, Any]) -> list[Any]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        fecc.extremal_correlation(curves, **keys)
    return [each.message for each in caught if getattr(each.message, "code", "") in WARNINGS]


def cases(seed: int) -> pd.DataFrame:
    rows = []
    for (pattern, sizes), model, keys in itertools.product(SIZES.items(), MODELS, KEYS):
        if pattern.startswith("undated") and "center" in keys:
            continue
        for size, strength in itertools.product(sizes, STRENGTHS):
            curves = unrelated(model, pattern, strength, size, seed)
            told = [warnings_of(curves[first : first + STUDY], keys) for first in range(0, SERIES, STUDY)]
            cure = next((each.cure for found in told for each in found if each.cure), None)
            cured = false_links(curves, keys | cure) if cure else np.nan
            warned = 100 * np.mean(list(map(bool, told)))
            rows.append((pattern, model, str(keys), size, strength, false_links(curves, keys), warned, cured))
    return pd.DataFrame(rows, columns=["pattern", "model", "keys", "days", "strength", "false", "warned", "cured"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    table = cases(parser.parse_args().seed)
    table["band"] = pd.cut(
        table["false"], [-1, 8, 15, 25, 100], labels=["up to 8%", "8 to 15%", "15 to 25%", "over 25%"]
    )
    print("| pattern | false links | cases | studies warned | false links after the cure, mean | worst |")
    for (pattern, band), group in table.groupby(["pattern", "band"], observed=True, sort=True):
        cured = f"{group.cured.mean():.1f}% | {group.cured.max():.1f}%" if group.cured.notna().any() else " | "
        print(f"| {pattern} | {band} | {len(group)} | {group.warned.mean():.0f}% | {cured} |")

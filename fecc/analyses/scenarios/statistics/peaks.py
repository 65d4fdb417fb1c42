"""Each series' worst point in a scenario, and how the total's peak compares with those of its parts."""

import numpy as np
import xarray as xr

from fecc.stats.conventions import TOTAL


def has_total(result: xr.Dataset) -> bool:
    """Tell whether a scenario has weights, and so a last series that is their total."""
    return bool(result["weight"].any())


def place_of_given(result: xr.Dataset) -> int:
    return list(map(str, result["series"].values)).index(result["given"].item())


def directions(result: xr.Dataset) -> np.ndarray:
    """Return for each series 1 if it is expected above its usual curve, and else -1. The given one has its side."""
    leaning = np.where((result["expected"] - result["usual"]).values.mean(axis=1) < 0, -1, 1)
    leaning[place_of_given(result)] = 1 if result["side"].item() == "high" else -1
    return leaning


def worst_points(result: xr.Dataset) -> np.ndarray:
    """Return the position of each series' highest expected point, or of its lowest if it is expected low."""
    return np.nan_to_num(directions(result)[:, np.newaxis] * result["expected"].values).argmax(axis=1)


def by_effect(result: xr.Dataset) -> np.ndarray:
    """Return the series that have a result: the given one, any total, and then the rest from the most affected.

    The effect is the expected curve's distance from the usual one, in units of the series' own spread.
    """
    distance = np.sqrt(np.square((result["expected"] - result["usual"]).values).mean(axis=1))
    effect = distance / np.where(result["spread"].values > 0, result["spread"].values, np.inf)
    first = [place_of_given(result), *([len(effect) - 1] if has_total(result) else [])]
    order = dict.fromkeys([*first, *np.argsort(-effect, kind="stable").tolist()])
    return np.fromiter(filter(result["spells"].values.__getitem__, order), int)


def peaks_of_total(result: xr.Dataset) -> tuple[float, float]:
    """Return the total's expected peak, and the weighted sum of its parts' peaks, each at its own time."""
    direction, weights = directions(result)[-1], result["weight"].values
    parts = direction * weights[weights != 0, np.newaxis] * result["expected"].values[weights != 0]
    whole = direction * result["expected"].sel(series=TOTAL).values
    return direction * float(whole.max()), direction * float(parts.max(axis=1).sum())

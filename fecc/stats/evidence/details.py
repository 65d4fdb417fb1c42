"""The evidence behind a pair's estimate: its extreme days, its path over k, and chi."""

from collections import defaultdict

import numpy as np
import xarray as xr

from fecc.stats.evidence.chi import chi_paths, default_levels, uniform
from fecc.stats.labels import PAIR_DIMS, labelled
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs, paper_estimates
from fecc.stats.recipe.rescaling import Sizes, fit_tails, power_sizes

SHOWN_DAYS = 5


def _radii(size: Sizes, a: int, b: int) -> np.ndarray:
    ((lift_a, lift_b),) = size.lift(np.array([a]), np.array([b]))
    return np.maximum(size.values[a] * lift_a, size.values[b] * lift_b)


def pair_details(curves: xr.DataArray, pairs: Pairs, recipe: Recipe) -> xr.Dataset:
    """The variables along `extreme` list all extreme days, pair by pair, the most extreme first."""
    centered, days = center_checked(curves, recipe), curves.sizes["day"]
    size = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)
    chosen = paper_estimates(centered, size, pairs, recipe.k)["k"]
    path_k = np.unique(np.geomspace(1, max(days // 4, chosen.max()), 60).round().astype(int))
    rho_by_k = [paper_estimates(centered, size, pairs, int(k))["rho"] for k in path_k]

    values, margins, q = centered.curves(), uniform(centered.norm), default_levels(days)
    level = values.mean(axis=2)
    shown = np.full((2, len(chosen), SHOWN_DAYS, values.shape[2]), np.nan, np.float32)
    listed, chis = defaultdict(list), defaultdict(list)
    for pair, (a, b, k) in enumerate(zip(*pairs, chosen, strict=True)):
        radius = _radii(size, a, b)
        order = np.argsort(-radius, kind="stable")
        extreme = order[radius[order] >= radius[order[k - 1]]]
        squares = (radius[extreme] / radius.max()) ** 2
        columns = {
            "extreme_pair": np.full(len(extreme), pair),
            "extreme_day": curves["day"].values[extreme],
            "place": np.arange(1, len(extreme) + 1),
            "share": squares / squares.sum(),
            "level_a": level[a, extreme],
            "level_b": level[b, extreme],
        }
        for name, column in columns.items():
            listed[name].append(column)
        for name, path in chi_paths(margins[[a, b]], q).items():
            chis[name].append(path)
        shown[:, pair, : len(extreme)] = values[np.ix_([a, b], extreme[:SHOWN_DAYS])]

    variables = {
        "rho_by_k": (("pair", "path_k"), np.transpose(rho_by_k)),
        "curve_a": (("pair", "shown", "t"), shown[0]),
        "curve_b": (("pair", "shown", "t"), shown[1]),
        **{name: ("extreme", np.concatenate(columns)) for name, columns in listed.items()},
        **{name: (("pair", "q"), np.array(paths)) for name, paths in chis.items()},
    }
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    coords = {"path_k": path_k, "q": q, "shown": np.arange(1, SHOWN_DAYS + 1), **names}
    details = xr.Dataset(variables, coords).assign_coords(curves["t"].coords)
    return labelled(details, curves.attrs.get("units", "1"))


def pair_of(details: xr.Dataset, pair: int) -> xr.Dataset:
    return details.isel(pair=pair, extreme=details["extreme_pair"].values == pair)


def high_or_low(level: np.ndarray) -> np.ndarray:
    """A day is high or low by the mean of its centred curve."""
    return np.array(["low", "flat", "high"])[np.sign(level).astype(int) + 1]

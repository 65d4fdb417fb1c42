"""The evidence behind a pair's estimate: its extreme days, its path over k, and chi."""

import numpy as np
import xarray as xr

from fecc.stats.evidence.chi import chi_paths, default_levels, uniform
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.products import centered_curves
from fecc.stats.labels import PAIR_DIMS, labelled
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs, paper_estimates
from fecc.stats.recipe.rescaling import Sizes, fit_tails, power_sizes

SHOWN_DAYS = 5
Variables = dict[str, tuple[str | tuple[str, ...], np.ndarray]]


def _radii(size: Sizes, a: int, b: int) -> np.ndarray:
    ((lift_a, lift_b),) = size.lift(np.array([a]), np.array([b]))
    return np.maximum(size.values[a] * lift_a, size.values[b] * lift_b)


def _extreme_days(radius: np.ndarray, k: int) -> np.ndarray:
    """The days at or above the k-th largest radius, the most extreme first."""
    order = np.argsort(-radius, kind="stable")
    return order[radius[order] >= radius[order[k - 1]]]


def _listed_days(curves: xr.DataArray, values: np.ndarray, pairs: Pairs, extremes: list[np.ndarray]) -> Variables:
    """All extreme days along `extreme`, pair by pair, and the curves of each pair's first few."""
    pair = np.repeat(np.arange(len(extremes)), list(map(len, extremes)))
    day, place = np.concatenate(extremes), np.concatenate([np.arange(len(days)) for days in extremes])
    listed: Variables = {
        "extreme_pair": ("extreme", pair),
        "extreme_day": ("extreme", curves["day"].values[day]),
        "place": ("extreme", place + 1),
    }
    level, first = values.mean(axis=2), place < SHOWN_DAYS
    for side, rows in zip("ab", pairs, strict=True):
        shown = np.full((len(extremes), SHOWN_DAYS, values.shape[2]), np.nan, np.float32)
        shown[pair[first], place[first]] = values[rows[pair[first]], day[first]]
        listed[f"level_{side}"] = "extreme", level[rows[pair], day]
        listed[f"curve_{side}"] = ("pair", "shown", "t"), shown
    return listed


def _paper_evidence(curves: xr.DataArray, centered: Centered, pairs: Pairs, recipe: Recipe) -> Variables:
    size = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)
    chosen = paper_estimates(centered, size, pairs, recipe.k)["k"]
    path_k = np.unique(np.geomspace(1, max(curves.sizes["day"] // 4, chosen.max()), 60).round().astype(int))
    path = [paper_estimates(centered, size, pairs, int(k))["rho"] for k in path_k]
    extremes, shares = [], []
    for a, b, k in zip(*pairs, chosen, strict=True):
        radius = _radii(size, a, b)
        extremes.append(_extreme_days(radius, k))
        squares = (radius[extremes[-1]] / radius.max()) ** 2
        shares.append(squares / squares.sum())
    return _listed_days(curves, centered_curves(centered), pairs, extremes) | {
        "share": ("extreme", np.concatenate(shares)),
        "rho_by_k": (("pair", "path_k"), np.transpose(path)),
        "path_k": ("path_k", path_k),
    }


def _chi_evidence(centered: Centered, pairs: Pairs) -> Variables:
    margins, q = uniform(centered.norm), default_levels(centered.norm.shape[1])
    paths = [chi_paths(margins[[a, b]], q) for a, b in zip(*pairs, strict=True)]
    return {"q": ("q", q)} | {name: (("pair", "q"), np.array([path[name] for path in paths])) for name in paths[0]}


def pair_details(curves: xr.DataArray, pairs: Pairs, recipe: Recipe) -> xr.Dataset:
    centered = center_checked(curves, recipe)
    variables = _paper_evidence(curves, centered, pairs, recipe) | _chi_evidence(centered, pairs)
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    details = xr.Dataset(variables, {"shown": np.arange(1, SHOWN_DAYS + 1), **names}).assign_coords(curves["t"].coords)
    return labelled(details, curves.attrs.get("units", "1"))


def pair_of(details: xr.Dataset, pair: int) -> xr.Dataset:
    return details.isel(pair=pair, extreme=details["extreme_pair"].values == pair)


def high_or_low(level: np.ndarray) -> np.ndarray:
    """A day is high or low by the mean of its centred curve."""
    return np.array(["low", "flat", "high"])[np.sign(level).astype(int) + 1]

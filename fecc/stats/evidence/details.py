"""The evidence behind a pair's estimate: its extreme days, its path over k, and chi."""

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.evidence.chi import chi_paths, default_levels, uniform
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.products import centered_curves
from fecc.stats.labels import ESTIMATES, PAIR_DIMS, STABLE, labelled
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import Pairs, coefficient, paper_estimates
from fecc.stats.recipe.rescaling import Sizes, fit_tails, power_sizes, rank_sizes
from fecc.stats.recipe.stable import stable_estimate, timeline_of

SHOWN_DAYS = 5
Extremes = list[tuple[np.ndarray, np.ndarray]]  # each pair's days, and their weights
Variables = dict[str, tuple[str | tuple[str, ...], np.ndarray]]


def _extreme_days(size: Sizes, a: int, b: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """The days at or above the pair's R(k), the most extreme first, and their R against the largest."""
    ((lift_a, lift_b),) = size.lift(np.array([a]), np.array([b]))
    radius = np.maximum(size.values[a] * lift_a, size.values[b] * lift_b)
    days = np.flatnonzero((radius >= np.partition(radius, -k)[-k]) & (radius > 0))
    days = days[np.argsort(-radius[days], kind="stable")]
    return days, radius[days] / radius[days[0]]


def _listed_days(
    curves: xr.DataArray, values: np.ndarray, pairs: Pairs, extremes: Extremes, prefix: str = ""
) -> Variables:
    """All extreme days in one list, pair by pair, and the curves of each pair's first few."""
    pair = np.repeat(np.arange(len(extremes)), [len(days) for days, _ in extremes])
    day, place = np.concatenate([days for days, _ in extremes]), np.arange(len(pair)) - np.searchsorted(pair, pair)
    columns = {
        "extreme_pair": pair,
        "extreme_day": curves["day"].values[day],
        "place": place + 1,
        "share": np.concatenate([weights / weights.sum() for _, weights in extremes]),
        "likeness": np.concatenate(
            [_cosines(values[a, days], values[b, days]) for a, b, (days, _) in zip(*pairs, extremes, strict=True)]
        ),
    }
    listed: Variables = {}
    level, first = values.mean(axis=2), place < SHOWN_DAYS
    for side, rows in zip("ab", pairs, strict=True):
        shown = np.full((len(extremes), SHOWN_DAYS, values.shape[2]), np.nan, np.float32)
        shown[pair[first], place[first]] = values[rows[pair[first]], day[first]]
        columns[f"level_{side}"] = level[rows[pair], day]
        listed[f"{prefix}curve_{side}"] = ("pair", "shown", "t"), shown
    return listed | {prefix + name: (f"{prefix}extreme", column) for name, column in columns.items()}


def _cosines(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return coefficient((x * y).sum(axis=1), (x * x).sum(axis=1), (y * y).sum(axis=1))


def _paper_evidence(curves: xr.DataArray, centered: Centered, pairs: Pairs, recipe: Recipe) -> Variables:
    size, days = power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha), curves.sizes["day"]
    chosen = paper_estimates(centered, size, pairs, recipe.k)["k"]
    path_k = np.unique(np.geomspace(1, max(days // 4, chosen.max(), recipe.stable_k(days)), 60).round().astype(int))
    path = [paper_estimates(centered, size, pairs, int(k))["rho"] for k in path_k]
    found = (_extreme_days(size, a, b, k) for a, b, k in zip(*pairs, chosen, strict=True))
    listed = _listed_days(curves, centered_curves(centered), pairs, [(own, radius**2) for own, radius in found])
    return listed | {"rho_by_k": (("pair", "path_k"), np.transpose(path)), "path_k": ("path_k", path_k)}


def _stable_evidence(curves: xr.DataArray, centered: Centered, pairs: Pairs, k: int, path_k: np.ndarray) -> Variables:
    size, timeline = rank_sizes(centered), timeline_of(curves)
    path = [stable_estimate(centered, size, pairs, timeline, int(each)).named("rho_stable_by_k") for each in path_k]
    found = (_extreme_days(size, a, b, k)[0] for a, b in zip(*pairs, strict=True))
    listed = _listed_days(curves, centered_curves(centered), pairs, [(own, np.ones(len(own))) for own in found], STABLE)
    return listed | {name: (("pair", "path_k"), np.transpose([point[name] for point in path])) for name in path[0]}


def _chi_evidence(centered: Centered, pairs: Pairs) -> Variables:
    margins, q = uniform(centered.norm), default_levels(centered.norm.shape[1])
    paths = [chi_paths(margins[[a, b]], q) for a, b in zip(*pairs, strict=True)]
    return {"q": ("q", q)} | {name: (("pair", "q"), np.array([path[name] for path in paths])) for name in paths[0]}


def pair_details(curves: xr.DataArray, pairs: Pairs, recipe: Recipe) -> xr.Dataset:
    centered = center_checked(curves, recipe)
    variables = _paper_evidence(curves, centered, pairs, recipe) | _chi_evidence(centered, pairs)
    k = recipe.stable_k(curves.sizes["day"])
    variables |= _stable_evidence(curves, centered, pairs, k, variables["path_k"][1])
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    details = xr.Dataset(variables, {"shown": np.arange(1, SHOWN_DAYS + 1), **names}).assign_coords(curves["t"].coords)
    return labelled(details, curves.attrs.get("units", "1"))


def evidence_for(details: xr.Dataset, estimate: str) -> xr.Dataset:
    """The details with one estimate's days and curves under the plain names."""
    if estimate not in ESTIMATES:
        raise FeccError(f"estimate must be rho or rho_stable, not {estimate!r}.")
    stable = {str(name): str(name).removeprefix(STABLE) for name in details if str(name).startswith(STABLE)}
    if estimate == "rho":
        return details.drop_vars(stable)
    return details.drop_vars(stable.values()).rename(stable | {f"{STABLE}extreme": "extreme"})


def pair_of(details: xr.Dataset, pair: int) -> xr.Dataset:
    return details.isel(pair=pair, extreme=details["extreme_pair"].values == pair)


def high_or_low(level: np.ndarray) -> np.ndarray:
    """A day is high or low by the mean of its centred curve."""
    return np.array(["low", "flat", "high"])[np.sign(level).astype(int) + 1]

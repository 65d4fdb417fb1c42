"""The evidence behind a pair's estimate: its extreme days, its path over k, and chi."""

import re
from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.stats.evidence.chi import chi_paths, default_levels, uniform
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.products import centered_curves
from fecc.stats.labels import ESTIMATES, PAIR_DIMS, STABLE, labelled
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.chance import chance_levels, partners_for
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.lags import by_lag, day_steps
from fecc.stats.recipe.pairs import Pairs, coefficient, paper_estimates
from fecc.stats.recipe.rescaling import Sizes, fit_tails, power_sizes, rank_sizes
from fecc.stats.recipe.stable import stable_estimate, timeline_of

SHOWN_DAYS = 5
LAGS = range(-5, 6)
Variables = dict[str, tuple[str | tuple[str, ...], np.ndarray]]


class Extreme(NamedTuple):
    days: np.ndarray  # the most extreme first
    sizes: np.ndarray  # (side, day): the norms with which the curves enter the estimate


def _extreme_days(size: Sizes, a: int, b: int, k: int, polar: bool) -> Extreme:
    """The days at or above the pair's R(k). With `polar`, each is divided by its R, as for rho_stable."""
    both = size.values[[a, b]] * size.lift(np.array([a]), np.array([b])).T
    radius = both.max(axis=0)
    days = np.flatnonzero((radius >= np.partition(radius, -k)[-k]) & (radius > 0))
    days = days[np.argsort(-radius[days], kind="stable")]
    return Extreme(days, both[:, days] / (radius[days] if polar else radius[days[0]]))


def _level_part(curves: np.ndarray, sizes: np.ndarray) -> float:
    """<x, y> is the product of the two means plus that of the shapes around them, so an estimate has two parts."""
    norms = np.sqrt(np.square(curves).mean(axis=2))
    levels = np.divide(curves.mean(axis=2) * sizes, norms, out=np.zeros_like(norms), where=norms > 0)
    return float(coefficient(levels[:1] @ levels[1], *np.square(sizes).sum(axis=1, keepdims=True))[0])


def _listed_days(
    curves: xr.DataArray, values: np.ndarray, pairs: Pairs, extremes: list[Extreme], prefix: str = ""
) -> Variables:
    """All extreme days in one list, pair by pair, and the curves of each pair's first few."""
    pair = np.repeat(np.arange(len(extremes)), [len(days) for days, _ in extremes])
    day, place = np.concatenate([days for days, _ in extremes]), np.arange(len(pair)) - np.searchsorted(pair, pair)
    columns = {
        "extreme_pair": pair,
        "extreme_day": curves["day"].values[day],
        "place": place + 1,
        "share": np.concatenate([(squares := sizes.max(axis=0) ** 2) / squares.sum() for _, sizes in extremes]),
        "likeness": np.concatenate(
            [_cosines(values[a, days], values[b, days]) for a, b, (days, _) in zip(*pairs, extremes, strict=True)]
        ),
    }
    parts = [
        _level_part(values[np.ix_([a, b], days)], sizes) for a, b, (days, sizes) in zip(*pairs, extremes, strict=True)
    ]
    listed: Variables = {f"{prefix}level_part": ("pair", np.array(parts))}
    level, first = values.mean(axis=2), place < SHOWN_DAYS
    level[np.abs(level) < 1e-12 * np.abs(values).max(axis=2)] = 0.0  # rounding is neither high nor low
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
    found = [_extreme_days(size, a, b, k, polar=False) for a, b, k in zip(*pairs, chosen, strict=True)]
    listed = _listed_days(curves, centered_curves(centered), pairs, found)
    return listed | {"rho_by_k": (("pair", "path_k"), np.transpose(path)), "path_k": ("path_k", path_k)}


def _stable_evidence(curves: xr.DataArray, centered: Centered, pairs: Pairs, k: int, path_k: np.ndarray) -> Variables:
    size, timeline = rank_sizes(centered), timeline_of(curves)
    path = [stable_estimate(centered, size, pairs, timeline, int(each)).named("rho_stable_by_k") for each in path_k]
    found = [_extreme_days(size, a, b, k, polar=True) for a, b in zip(*pairs, strict=True)]
    listed = _listed_days(curves, centered_curves(centered), pairs, found, STABLE)
    chance = chance_levels(centered, size, pairs, partners_for(curves, len(curves)), path_k.tolist())
    listed["rho_chance_by_k"] = ("pair", "path_k"), chance
    return listed | {name: (("pair", "path_k"), np.transpose([point[name] for point in path])) for name in path[0]}


def _chi_evidence(centered: Centered, pairs: Pairs) -> Variables:
    margins, q = uniform(centered.norm), default_levels(centered.norm.shape[1])
    paths = [chi_paths(margins[[a, b]], q) for a, b in zip(*pairs, strict=True)]
    return {"q": ("q", q)} | {name: (("pair", "q"), np.array([path[name] for path in paths])) for name in paths[0]}


def _lag_evidence(curves: xr.DataArray, pairs: Pairs, recipe: Recipe) -> Variables:
    found = by_lag(curves, pairs, LAGS, recipe)
    lagged: Variables = {
        re.sub("rho_stable|rho_chance", r"\g<0>_by_lag", name): (("pair", "lag"), own.T) for name, own in found.items()
    }
    return lagged | {"lag": ("lag", np.array(LAGS))}


def pair_details(curves: xr.DataArray, pairs: Pairs, recipe: Recipe) -> xr.Dataset:
    centered = center_checked(curves, recipe)
    variables = _paper_evidence(curves, centered, pairs, recipe) | _chi_evidence(centered, pairs)
    k = recipe.stable_k(curves.sizes["day"])
    variables |= _stable_evidence(curves, centered, pairs, k, variables["path_k"][1])
    variables |= _lag_evidence(curves, pairs, recipe)
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    details = xr.Dataset(variables, {"shown": np.arange(1, SHOWN_DAYS + 1), **names}).assign_coords(curves["t"].coords)
    return labelled(details.assign_attrs(lag_unit=day_steps(curves)[1]), curves.attrs.get("units", "1"))


def chance_without_calendar(pair: xr.DataArray, recipe: Recipe) -> float:
    """Return the chance level of two series if any day could stand in for any other. The rest is due to the season."""
    centered, k = center_checked(pair, recipe), recipe.stable_k(pair.sizes["day"])
    partners, both = partners_for(pair.drop_vars("day"), 2), (np.array([0]), np.array([1]))
    return chance_levels(centered, rank_sizes(centered), both, partners, [k]).item()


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

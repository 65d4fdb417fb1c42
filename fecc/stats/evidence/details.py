"""The evidence behind a pair's estimate: its extreme days, its path over k, and chi."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from fecc.errors import BadKey
from fecc.stats.conventions import ESTIMATES, PAIR_DIMS, STABLE, Pairs, Values
from fecc.stats.evidence.chi import chi_paths, default_levels, uniform
from fecc.stats.evidence.long_names import EVIDENCE_NAMES, IN_DATA_UNITS
from fecc.stats.inputs.checks import as_curves
from fecc.stats.inputs.pairwise import by_pairs, require_a_pair
from fecc.stats.inputs.samples import Sample, Selection, on_shared_days, present_days, sample_of
from fecc.stats.kernels.arrays import Centered
from fecc.stats.kernels.products import centered_curves
from fecc.stats.labelling import labelled
from fecc.stats.recipe.centering import center_checked
from fecc.stats.recipe.chance import chance_levels, partners_of
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.pairs import coefficient, paper_estimates
from fecc.stats.recipe.rescaling import Sizes, fit_tails, power_sizes, rank_sizes
from fecc.stats.recipe.stable import stable_estimate, timeline

SHOWN_DAYS = 5
Variables = dict[str, tuple[str | tuple[str, ...], np.ndarray]]


class Extreme(NamedTuple):
    """The extreme days of one pair."""

    days: np.ndarray  # the most extreme first
    sizes: np.ndarray  # (side, day): the norms with which the curves enter the estimate


def _extreme_days(size: Sizes, a: int, b: int, k: int, polar: bool) -> Extreme:
    """Return the days at or above the pair's R(k). With `polar`, each is divided by its R, as for rho_stable."""
    both = size.values[[a, b]] * size.lift(np.array([a]), np.array([b])).T
    radius = both.max(axis=0)
    days = np.flatnonzero((radius >= np.partition(radius, -k)[-k]) & (radius > 0))
    days = days[np.argsort(-radius[days], kind="stable")]
    return Extreme(days, both[:, days] / (radius[days] if polar else radius[days[0]]))


def _level_part(curves: np.ndarray, sizes: np.ndarray) -> float:
    """Return the part of an estimate that comes from the curves' own means.

    <x, y> is the product of the two means plus that of the shapes around them, so an estimate has two parts.
    """
    norms = np.sqrt(np.square(curves).mean(axis=2))
    levels = np.divide(curves.mean(axis=2) * sizes, norms, out=np.zeros_like(norms), where=norms > 0)
    return float(coefficient(levels[:1] @ levels[1], *np.square(sizes).sum(axis=1, keepdims=True))[0])


def _listed_days(sample: Sample, values: np.ndarray, pairs: Pairs, extremes: list[Extreme], prefix: str = "") -> Values:
    """Return by (..., pair) the curves of the first few extreme days, and as `days` a table of them all."""
    level = values.mean(axis=2)
    level[np.abs(level) < 1e-12 * np.abs(values).max(axis=2)] = 0.0  # rounding is neither high nor low
    tables, parts = np.empty(len(extremes), object), np.empty(len(extremes))
    shown = np.full((2, SHOWN_DAYS, values.shape[2], len(extremes)), np.nan, np.float32)
    for pair, (a, b, (days, sizes)) in enumerate(zip(*pairs, extremes, strict=True)):
        curves, squares = values[np.ix_([a, b], days)], sizes.max(axis=0) ** 2
        parts[pair], shown[:, : len(days), :, pair] = _level_part(curves, sizes), curves[:, :SHOWN_DAYS]
        tables[pair] = {
            "extreme_day": sample.labels[sample.calendar[a], days],
            "place": np.arange(1, len(days) + 1),
            "share": squares / squares.sum(),
            "likeness": _cosines(*curves),
            "level_a": level[a, days],
            "level_b": level[b, days],
        }
    listed = {"level_part": parts, "curve_a": shown[0], "curve_b": shown[1], "days": tables}
    return {prefix + name: by_pair for name, by_pair in listed.items()}


def _in_one_list(tables: np.ndarray, prefix: str) -> Variables:
    """Return the extreme days of all pairs, one pair after another."""
    columns = {"extreme_pair": np.repeat(np.arange(len(tables)), [len(table["place"]) for table in tables])}
    columns |= {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    return {prefix + name: (f"{prefix}extreme", column) for name, column in columns.items()}


def _cosines(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return coefficient((x * y).sum(axis=1), (x * x).sum(axis=1), (y * y).sum(axis=1))


def _paper_sizes(centered: Centered, recipe: Recipe) -> Sizes:
    return power_sizes(centered, fit_tails(centered)[1], recipe.target_alpha)


def _paper_evidence(sample: Sample, centered: Centered, pairs: Pairs, recipe: Recipe, path_k: list[int]) -> Values:
    """Return rho's extreme days and its path over k."""
    size = _paper_sizes(centered, recipe)
    chosen = paper_estimates(centered, size, pairs, recipe.k)["k"]
    found = [_extreme_days(size, a, b, k, polar=False) for a, b, k in zip(*pairs, chosen, strict=True)]
    path = [paper_estimates(centered, size, pairs, k)["rho"] for k in path_k]
    return _listed_days(sample, centered_curves(centered), pairs, found) | {"rho_by_k": np.array(path)}


def _stable_evidence(sample: Sample, centered: Centered, pairs: Pairs, recipe: Recipe, path_k: list[int]) -> Values:
    """Return rho_stable's extreme days, and its path over k with the interval and the chance level."""
    size, spell_rule = rank_sizes(centered), timeline(sample.numbers, sample.calendar)
    path = [stable_estimate(centered, size, pairs, spell_rule, k).named("rho_stable_by_k") for k in path_k]
    chance = chance_levels(centered, size, pairs, partners_of(sample.strata, sample.calendar), path_k)
    found = [_extreme_days(size, a, b, recipe.stable_k(sample.days), polar=True) for a, b in zip(*pairs, strict=True)]
    listed = _listed_days(sample, centered_curves(centered), pairs, found, STABLE)
    by_k = {name: np.array([point[name] for point in path]) for name in path[0]}
    return listed | by_k | {"rho_chance_by_k": chance.T}


def _chi_evidence(centered: Centered, pairs: Pairs, q: np.ndarray) -> Values:
    """Return chi and chi-bar of each pair's norms, with their bands, as (q, pair)."""
    margins = uniform(centered.norm)
    paths = [chi_paths(margins[[a, b]], q) for a, b in zip(*pairs, strict=True)]
    return {name: np.transpose([path[name] for path in paths]) for name in paths[0]}


def _evidence(sample: Sample, pairs: Pairs, recipe: Recipe, path_k: np.ndarray, q: np.ndarray) -> Values:
    """Return all evidence but the lags by (..., pair). A path is NaN where k is beyond the sample's days."""
    centered = center_checked(sample, recipe)
    possible = path_k[path_k <= sample.days].tolist()
    found = _paper_evidence(sample, centered, pairs, recipe, possible) | _chi_evidence(centered, pairs, q)
    found |= _stable_evidence(sample, centered, pairs, recipe, possible)
    beyond = (0, len(path_k) - len(possible)), (0, 0)
    return found | {name: np.pad(found[name], beyond, constant_values=np.nan) for name in found if "_by_k" in name}


def _path_of_k(whole: Sample, present: np.ndarray, pairs: Pairs, recipe: Recipe) -> np.ndarray:
    """Return the numbers of days at which the paths are taken. They go up to every k that was used."""

    def chosen_k(selection: Selection, among: Pairs, _: int) -> Values:
        centered = center_checked(whole.take(selection), recipe)
        return paper_estimates(centered, _paper_sizes(centered, recipe), among, recipe.k)

    found, pair_days = by_pairs(present, pairs, chosen_k)
    require_a_pair(pair_days)
    days = int(pair_days.max())
    return np.unique(np.geomspace(1, max(days // 4, found["k"].max(), recipe.stable_k(days)), 60).round().astype(int))


def _by_pair_first(name: str, values: np.ndarray) -> tuple[tuple[str, ...], np.ndarray]:
    """Return a variable of the evidence with its dimensions, and with `pair` in front."""
    others = {1: (), 2: ("path_k" if "_by_k" in name else "q",), 3: ("shown", "t")}[values.ndim]
    return ("pair", *others), np.moveaxis(values, -1, 0)


def pair_details(curves: xr.DataArray, pairs: Pairs, recipe: Recipe, threads: int = 1) -> xr.Dataset:
    """Return the evidence for the listed pairs, none of which may be empty."""
    whole = sample_of(curves)
    present = present_days(whole)
    path_k, q = _path_of_k(whole, present, pairs, recipe), default_levels(whole.days)
    found, _ = by_pairs(
        present, pairs, lambda selection, among, _: _evidence(whole.take(selection), among, recipe, path_k, q), threads
    )
    variables: Variables = {"path_k": ("path_k", path_k), "q": ("q", q)}
    for prefix in ("", STABLE):
        variables |= _in_one_list(found.pop(f"{prefix}days"), prefix)
    variables |= {name: _by_pair_first(name, values) for name, values in found.items()}
    names = {dim: ("pair", curves["series"].values[side]) for dim, side in zip(PAIR_DIMS, pairs, strict=True)}
    details = xr.Dataset(variables, {"shown": np.arange(1, SHOWN_DAYS + 1), **names}).assign_coords(curves["t"].coords)
    return labelled(details, EVIDENCE_NAMES, curves.attrs.get("units", "1"), IN_DATA_UNITS)


def chance_without_calendar(pair: xr.DataArray, recipe: Recipe) -> float:
    """Return the chance level of two series if any day could stand in for any other. The rest is due to the season."""
    sample = sample_of(on_shared_days(pair))
    centered, both = center_checked(sample, recipe), (np.array([0]), np.array([1]))
    partners = partners_of(np.zeros_like(sample.strata), sample.calendar)
    return chance_levels(centered, rank_sizes(centered), both, partners, [recipe.stable_k(sample.days)]).item()


def evidence_for(details: xr.Dataset, estimate: str) -> xr.Dataset:
    """Return the details with one estimate's days and curves under the names that have no prefix."""
    if estimate not in ESTIMATES:
        raise BadKey(f"estimate must be rho or rho_stable, not {estimate!r}.")
    stable = {str(name): str(name).removeprefix(STABLE) for name in details if str(name).startswith(STABLE)}
    if estimate == "rho":
        return details.drop_vars(stable)
    return details.drop_vars(stable.values()).rename(stable | {f"{STABLE}extreme": "extreme"})


def detailed_pairs(details: xr.Dataset, curves: xr.DataArray | xr.Dataset) -> Pairs:
    """Return the pairs that have details, by their series' positions among the curves."""
    a, b = (curves.indexes["series"].get_indexer(details[dim].values) for dim in PAIR_DIMS)
    return a, b


def curves_of_pairs(curves: xr.DataArray, pairs: Pairs) -> tuple[xr.DataArray, Pairs]:
    """Load only the series of some pairs from curves that may lie on disk, and return the pairs among those."""
    rows, places = np.unique(pairs, return_inverse=True)
    a, b = places.reshape(2, -1)
    return as_curves(curves.isel(series=rows)), (a, b)


def pair_of(details: xr.Dataset, pair: int) -> xr.Dataset:
    """Return the details of the pair at this position, with only its extreme days."""
    return details.isel(pair=pair, extreme=details["extreme_pair"].values == pair)

"""Lay the values of pairs out as matrices, and record how they were estimated."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from fecc.machine import require_memory
from fecc.stats.conventions import PAIR_DIMS, Pairs, Values
from fecc.stats.labelling import labelled
from fecc.stats.pairs.long_names import PAIR_NAMES
from fecc.stats.recipe.choices import Recipe

_PAIR_BYTES = 350  # while its estimates are made and laid out as matrices


def every_pair(series: int) -> Pairs:
    """Return every pair of so many series once, and each series with itself. Raise FeccError if they cannot fit."""
    advice = "For one series against all, pass `reference` to extremal_correlation."
    require_memory(_PAIR_BYTES * series * (series + 1) // 2, f"The pairs of {series:,} series", advice)
    a, b = np.triu_indices(series)
    return np.ascontiguousarray(a), np.ascontiguousarray(b)


def symmetric_matrices(series: int, pairs: Pairs, found: Values, *leading: str) -> dict[str, xr.Variable]:
    """Return the values (..., pair) of every pair as matrices. `leading` names the dimensions before the pair's."""
    a, b = pairs
    place = np.empty((series, series), np.intp)
    place[a, b] = place[b, a] = np.arange(len(a))
    return {name: xr.Variable((*leading, *PAIR_DIMS), values.take(place, axis=-1)) for name, values in found.items()}


def series_coords(curves: xr.DataArray | xr.Dataset) -> dict[str, xr.Variable]:
    """Return the series' names and whatever else labels them, such as `lat` and `lon`."""
    return {
        str(name): xr.Variable("series", coord.values, coord.attrs)
        for name, coord in curves.coords.items()
        if coord.dims == ("series",)
    }


def pair_coords(curves: xr.DataArray | xr.Dataset, reference: int | None = None) -> dict[str, xr.Variable]:
    """Return the series' coordinates for both axes of a matrix: `series_a` and `lat_a`, `series_b` and `lat_b`."""
    rows = slice(None) if reference is None else [reference]
    coords = {}
    for name, coord in series_coords(curves).items():
        coords[f"{name}_a"] = xr.Variable("series_a", coord.values[rows], dict(coord.attrs))
        coords[f"{name}_b"] = xr.Variable("series_b", coord.values, dict(coord.attrs))
    return coords


def as_matrices(curves: xr.DataArray, pairs: Pairs, found: Values) -> xr.Dataset:
    """Return the values of every pair of these curves as a labelled Dataset of matrices."""
    matrices = symmetric_matrices(len(curves), pairs, found)
    return labelled(xr.Dataset(matrices, series_coords(curves) | pair_coords(curves)), PAIR_NAMES)


def described(result: xr.Dataset, recipe: Recipe, **attrs: Any) -> xr.Dataset:
    """Return the result with the recipe and `attrs` as its attributes."""
    # NetCDF holds neither None nor booleans.
    choices = {name: "none" if value is None else value for name, value in asdict(recipe).items()}
    choices["adjust"] = ", ".join(recipe.adjust or ["none"])
    choices["shape_only"] = int(recipe.shape_only)
    return result.assign_attrs(choices | attrs)


def day_counts(dim: str, days: Sequence[int], recipe: Recipe) -> dict[str, xr.Variable]:
    """Return the variables `days` and `stable_k` of a result that has several samples along `dim`."""
    return {"days": xr.Variable(dim, days), "stable_k": xr.Variable(dim, [recipe.stable_k(count) for count in days])}


def share_attrs(recipe: Recipe, days: int) -> dict[str, float]:
    """Return the attributes that tell on how many of these days rho_stable is taken."""
    return {"days": days, "stable_k": recipe.stable_k(days), "extreme_share": recipe.stable_k(days) / days}

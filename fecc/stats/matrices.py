"""Lay the values of pairs out as matrices, with the series' coordinates on both axes."""


import numpy as np
import xarray as xr

from fecc.stats.labels import PAIR_DIMS, Pairs, labelled


def every_pair(series: int) -> Pairs:
    a, b = np.triu_indices(series)
    return np.ascontiguousarray(a), np.ascontiguousarray(b)


def symmetric(series: int, pairs: Pairs, values: np.ndarray) -> np.ndarray:
    """(..., series, series) from the values (..., pair) of every pair."""
    (a, b), matrix = pairs, np.empty((*values.shape[:-1], series, series), values.dtype)
    matrix[..., a, b] = matrix[..., b, a] = values
    return matrix


def series_coords(curves: xr.DataArray | xr.Dataset) -> dict[str, xr.Variable]:
    """Return the series' names and whatever else labels them, such as `lat` and `lon`."""
    return {
        str(name): xr.Variable("series", coord.values, coord.attrs)
        for name, coord in curves.coords.items()
        if coord.dims == ("series",)
    }


def pair_coords(curves: xr.DataArray | xr.Dataset, reference: int | None = None) -> dict[str, xr.Variable]:
    """Return the series' coordinates for both axes of a matrix: `series_a` and `lat_a`, `series_b` and `lat_b`."""
    coords, rows = {}, slice(None) if reference is None else [reference]
    for name, coord in series_coords(curves).items():
        coords[f"{name}_a"] = xr.Variable("series_a", coord.values[rows], dict(coord.attrs))
        coords[f"{name}_b"] = xr.Variable("series_b", coord.values, dict(coord.attrs))
    return coords


def as_matrices(curves: xr.DataArray, pairs: Pairs, found: dict[str, np.ndarray]) -> xr.Dataset:
    matrices = {name: (PAIR_DIMS, symmetric(len(curves), pairs, values)) for name, values in found.items()}
    return labelled(xr.Dataset(matrices, series_coords(curves) | pair_coords(curves)))

"""Apply the key `where` to labelled data, where it picks one level of a grid."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from fecc.errors import FeccError, listing, undecided

Labelled = TypeVar("Labelled", xr.DataArray, xr.Dataset)


def matching(labels: np.ndarray, value: str) -> np.ndarray:
    """Mark the labels that are `value`, as text or as a number."""
    cells = pd.Series(labels.astype(str) if labels.dtype.kind == "S" else labels)
    texts = cells.astype(str).where(cells.notna(), "").str.strip()
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(float)
    return (texts == value).to_numpy(bool) | np.isclose(numbers, pd.to_numeric(value, errors="coerce"), 1e-7, 0)


def at_level(data: Labelled, where: Mapping[str, str], source: str) -> Labelled:
    """Keep what `where` picks. A dimension with no labels counts from 0."""
    for name, value in where.items():
        present = [str(each) for each in dict.fromkeys([*data.dims, *data.coords]) if data[each].ndim <= 1]
        if name not in present:
            raise FeccError(f"{source}: `where` names {name}, but it has only {listing(present)}.")
        labels = np.atleast_1d(data[name].values)
        places = np.flatnonzero(matching(labels, value))
        if not len(places):
            raise FeccError(f"{source}: `where` asks for {name} {value!r}, but it has {listing(labels, 40)}.")
        if data[name].ndim:
            data = data.isel({data[name].dims[0]: places})
    return data


def several_levels(data: xr.DataArray, dim: str, where: Mapping[str, str], source: str) -> FeccError:
    """Return the error for a grid that still varies along `dim`, with a cure for each of its first levels."""
    labels = data[dim].values
    levels = labels.tolist() if labels.dtype.kind in "fiu" else labels.astype(str).tolist()
    choices = {f"you want {level}": {"where": {**where, dim: level}} for level in levels[:6]}
    afterword = f"The others are {listing(levels[6:], 40)}." if levels[6:] else ""
    return undecided("several-levels", f"{source}: {data.name} also varies along {dim}.", choices, afterword)

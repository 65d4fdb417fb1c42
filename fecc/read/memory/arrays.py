"""Read an xarray variable with a time dimension. Each place along its other dimensions is a series."""

import math
from collections.abc import Hashable, Iterator, Mapping
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fecc.credits import era5_credit
from fecc.errors import FeccError, listing
from fecc.notes import Note
from fecc.read.claims import Claim
from fecc.read.grids.coordinates import find_coordinate, fixed_axis, station_names
from fecc.read.grids.times import is_from_ecmwf, stamps_of, time_claims, times_of
from fecc.read.series.parts import Part, claims_of
from fecc.world.places import place_name, wrapped
from fecc.world.times import INSTANT, Interval

_BLOCK_VALUES = 8_000_000
_WITH_OFFSET = r"\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-]\d\d:?\d\d)"


class Array(NamedTuple):
    """An array whose last dimension is time, with the name and the place of each of its series in order."""

    data: xr.DataArray
    time: xr.DataArray
    names: list[str]
    places: list[tuple[float, float] | None]
    claims: dict[str, Claim]
    is_grid: bool
    notes: list[Note]
    zone: tzinfo | None  # that the times carry


def _flat(coordinate: xr.DataArray, sizes: Mapping[Hashable, int]) -> list[Any]:
    """Return a coordinate's value for each series."""
    return coordinate.variable.set_dims(dict(sizes)).values.ravel().tolist()


def _names(
    data: xr.DataArray,
    sizes: Mapping[Hashable, int],
    places: list[Any],
    along: set[Hashable],
    stations: xr.DataArray | None,
) -> list[str]:
    """Name each series after its station, or else after its coordinates and its labels on the other dimensions."""
    if stations is not None and set(stations.dims) == set(sizes):
        columns = [_flat(stations, sizes)]
    else:
        is_labelled = len(along) == 1 and all(dim in data.coords and data[dim].dtype.kind != "f" for dim in along)
        by_place = all(places) and not is_labelled
        columns = [_flat(data[dim], sizes) for dim in sizes if not (by_place and dim in along)]
        if by_place:
            columns.append([place_name(*place) for place in places])
    names = [
        " ".join(label.decode() if isinstance(label, bytes) else str(label) for label in row)
        for row in zip(*columns, strict=True)
    ]
    return names or [str(data.name)]


def as_numbers(data: xr.DataArray) -> xr.DataArray:
    """Turn nullable and object values into floats. Plain numbers stay as they are, and so stay lazy."""
    if not data.size:
        raise FeccError(f"The data is empty: its sizes are {dict(data.sizes)}. Check how it was selected.")
    if isinstance(data.dtype, np.dtype) and data.dtype.kind in "fiub":
        return data
    cells = pd.Series(np.asarray(data.values, object).ravel(), dtype=object)
    numbers = pd.to_numeric(cells.where(cells.notna(), np.nan), errors="coerce")
    unreadable = cells[numbers.isna() & cells.notna()]
    if data.dtype.kind in "cmM" or len(unreadable):
        found = repr(unreadable.iloc[0]) if len(unreadable) else f"values of the type {data.dtype}"
        raise FeccError(f"The data must hold real numbers, with NaN for a missing one, but it holds {found}.")
    values = numbers.to_numpy(float).reshape(data.shape)
    return xr.DataArray(values, data.coords, data.dims, data.name, data.attrs)


def _stamps_in(index: pd.Index) -> pd.DatetimeIndex | None:
    """Find the times of an index that numpy cannot hold as it is: periods, and times with a zone or an offset."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.inferred_type == "string" and index.str.fullmatch(_WITH_OFFSET).all():
        return pd.to_datetime(index, utc=True, format="ISO8601", errors="coerce")
    return index if getattr(index, "tz", None) else None


def _places(
    dataset: xr.Dataset, data: xr.DataArray, time: xr.DataArray, sizes: Mapping[Hashable, int]
) -> tuple[list[Any], set[Hashable]]:
    """Return each series' latitude and longitude, or None, and the dimensions along which those vary."""
    lat, lon = find_coordinate(dataset, data, "latitude", "lat"), find_coordinate(dataset, data, "longitude", "lon")
    if lat is None or lon is None:
        return [None] * math.prod(sizes.values()), set()
    lat, lon = (fixed_axis(axis, data, time, "The data") for axis in (lat, lon))
    lats = _flat(lat.astype(float).round(4), sizes)
    lons = wrapped(_flat(lon, sizes)).round(4).tolist()
    return list(zip(lats, lons, strict=True)), {*lat.dims, *lon.dims}


def layout_of(data: xr.DataArray) -> Array:
    """Find an array's times, and the names and places of its series."""
    data = as_numbers(data)
    stamps = {name: found for name, index in data.indexes.items() if (found := _stamps_in(index)) is not None}
    zoned = {name: index.tz_convert(None) if index.tz else index for name, index in stamps.items()}
    dataset = data.assign_coords(zoned).to_dataset(name="values")
    data = dataset["values"].rename(data.name)
    time = times_of(dataset, data, "The data")
    if time.ndim > 1:
        raise FeccError(f"The times run along {listing(time.dims)}. Stack those into one dimension.")
    sizes = {dim: size for dim, size in data.sizes.items() if dim != time.dims[0]}
    places, along = _places(dataset, data, time, sizes)
    from_ecmwf = is_from_ecmwf(dataset, data)
    claims = time_claims(dataset, data, time, from_ecmwf) | {"timezone": Claim("UTC", "as bare times in xarray are")}
    names = _names(data, sizes, places, along, station_names(dataset, data, time))
    if len(set(names)) < len(names):
        raise FeccError(f"Series names must be unique, but some of these repeat: {listing(names)}.")
    notes = [era5_credit()] if from_ecmwf else []
    zone = next((index.tz for index in stamps.values() if index.tz), None)
    return Array(data.transpose(*sizes, ...), time, names, places, claims, len(along) > 1, notes, zone)


def _blocks(data: xr.DataArray) -> Iterator[np.ndarray]:
    """Yield the values as (series, time), a few series at a time, so that a lazy array is never loaded whole."""
    rows = _BLOCK_VALUES // max(math.prod(data.shape[1:]), 1)
    if data.ndim == 1 or data.size <= _BLOCK_VALUES:
        yield data.variable.compute().values.reshape(-1, data.shape[-1])
    else:
        for start in range(0, len(data), rows or 1):
            yield from _blocks(data[start : start + rows] if rows else data[start])


def array_parts(layout: Array, period: Interval, unit: str | None, by_bounds: bool) -> Iterator[Part]:
    """Yield a part for each series. The part has no rows if the series has no data."""
    time = layout.time.values.astype(INSTANT)
    inside = np.flatnonzero((time >= period[0]) & (time <= period[1]))
    steps = slice(inside[0], inside[-1] + 1) if len(inside) else slice(0, 2)
    stamps = stamps_of(layout.data, layout.time, steps, by_bounds)
    span = (np.nanmin(time), np.nanmax(time))
    claims = layout.claims | claims_of(units=Claim(unit, "as its attrs say") if unit else None)
    series = (values for block in _blocks(layout.data[..., steps]) for values in block)
    for name, place, values in zip(layout.names, layout.places, series, strict=True):
        held = np.isfinite(values)
        yield Part(
            f"the series {name}",
            stamps if held.all() else stamps.take(held),
            {"value": values[held].astype(float)},
            [*layout.notes, *stamps.notes],
            claims,
            place=place,
            span=span,
        )

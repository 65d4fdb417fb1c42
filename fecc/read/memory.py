"""Let data in memory enter where files do: a DataFrame as a table, and a DataArray as a grid."""

import io
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import xarray as xr

from fecc.errors import BadData
from fecc.read.faults import Empty
from fecc.read.files.archives import Member
from fecc.read.grids.grid import Grid
from fecc.read.grids.times import CARRIED_ZONE
from fecc.read.tables.table import Table
from fecc.world.places import place_name
from fecc.world.zone_names import find_zone, zone_name

_WITH_OFFSET = r"\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d:?\d\d)"


def label_text(label: object) -> str:
    """Return any label of pandas or xarray as text. Those of several levels are joined."""
    if isinstance(label, tuple):
        return " ".join(map(label_text, label))
    return label.decode() if isinstance(label, bytes) else str(label)


def _as_text(values: pd.Series | pd.Index) -> pa.ChunkedArray:
    return pa.chunked_array([[None if pd.isna(cell) else str(cell) for cell in values]], pa.string())


def _column(values: pd.Series | pd.Index) -> pa.ChunkedArray:
    """Convert a pandas column to Arrow, as text if its cells are of mixed types."""
    if isinstance(values.dtype, pd.PeriodDtype):
        values = pd.PeriodIndex(values).to_timestamp()
    if values.dtype == object and len({getattr(cell, "tzinfo", None) for cell in values}) > 1:
        return _as_text(values)  # Arrow would give all stamps the offset of the first
    try:
        plain = values.astype(object) if values.dtype == "category" else values
        return pa.chunked_array([pa.array(plain, from_pandas=True)])
    except pa.ArrowException:
        return _as_text(values)


def _index_columns(index: pd.Index) -> list[tuple[str, pd.Index]]:
    """Return the levels of an index with their labels, but for any that merely numbers the rows."""
    levels = []
    for level in map(index.get_level_values, range(index.nlevels)):
        is_symbol = index.nlevels > 1 and level.dtype.kind != "M"
        if level.name is not None:
            levels.append((str(level.name), level))
        elif is_symbol or not pd.api.types.is_numeric_dtype(level):
            levels.append(("symbol" if is_symbol else "time", level))
    return levels


def table_member(frame: pd.DataFrame, source: str) -> Member:
    """Return a DataFrame as a file that holds one table, whose first columns are its index."""
    if frame.empty:
        return Member(source, "", "frame", io.BytesIO(), None, Empty(f"{source} is empty."))
    columns = [*_index_columns(frame.index), *((label_text(label), values) for label, values in frame.items())]
    table = Table(source, "", [label for label, _ in columns], [_column(values) for _, values in columns])
    if units := frame.attrs.get("units"):
        table.facts["units"] = str(units)
    return Member(source, "", "frame", io.BytesIO(), None, table)


def as_numbers(data: xr.DataArray) -> xr.DataArray:
    """Turn nullable and object values into floats. Plain numbers stay as they are, and so stay lazy."""
    if not data.size:
        raise BadData(f"The data is empty: its sizes are {dict(data.sizes)}. Check how it was selected.")
    if isinstance(data.dtype, np.dtype) and data.dtype.kind in "fiu":
        return data
    cells = pd.Series(np.asarray(data.values, object).ravel(), dtype=object)
    numbers = pd.to_numeric(cells.where(cells.notna(), np.nan), errors="coerce")
    unreadable = cells[numbers.isna() & cells.notna()]
    if data.dtype.kind in "cmM" or len(unreadable):
        found = repr(unreadable.iloc[0]) if len(unreadable) else f"values of the type {data.dtype}"
        raise BadData(f"The data must hold real numbers, with NaN for a missing one, but it holds {found}.")
    return xr.DataArray(numbers.to_numpy(float).reshape(data.shape), data.coords, data.dims, data.name, data.attrs)


def _plain_times(index: pd.Index) -> tuple[pd.DatetimeIndex, dict[str, Any]] | None:
    """Return periods, or times with a zone or an offset, as NumPy can hold them, with attributes that keep the zone."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp(), {}
    if index.inferred_type == "string" and index.str.fullmatch(_WITH_OFFSET).all():
        instants = pd.to_datetime(index, utc=True, format="ISO8601", errors="coerce")
        if len(offsets := index.str.extract(_WITH_OFFSET, expand=False).unique()) > 1:  # they do not tell the zone
            return instants.tz_convert(None), {}
        index = instants.tz_convert(find_zone(offsets[0]))
    return (index.tz_convert(None), {CARRIED_ZONE: zone_name(index.tz)}) if getattr(index, "tz", None) else None


def grid_member(data: xr.DataArray | xr.Dataset, source: str) -> Member:
    """Return a DataArray or a Dataset as a gridded file, whose title says which of the two it was."""
    title = type(data).__name__
    if isinstance(data, xr.DataArray):
        data = as_numbers(data).to_dataset(name="values" if data.name in data.coords else str(data.name))
    for name, index in data.indexes.items():
        if times := _plain_times(index):
            data = data.assign_coords({name: (data[name].dims, *times)})
    return Member(source, title, "array", io.BytesIO(), None, data)


def series_names(grid: Grid, picked: Collection[str]) -> list[str]:
    """Name each cell after its station, or else by its labels and its place. `picked` dimensions have one label."""
    data, sizes = grid.data, dict(grid.lat.sizes)
    if grid.names:
        return grid.names
    lats, lons = (axis.ravel() for axis in grid.centres)
    along = set(grid.place_dims)
    is_labelled = len(along) == 1 and all(dim in data.coords and data[dim].dtype.kind != "f" for dim in along)
    by_place = not np.isnan(lats).any() and not is_labelled
    naming = [dim for dim in sizes if not (by_place and dim in along) and not (dim in picked and sizes[dim] == 1)]
    columns = [data[dim].variable.set_dims(sizes).values.ravel().tolist() for dim in naming]
    if by_place:
        columns.append(list(map(place_name, lats.tolist(), lons.tolist())))
    return list(map(label_text, zip(*columns, strict=True))) or [str(data.name)]

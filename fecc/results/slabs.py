"""Write the results that may be too large for memory, a slab at a time."""

import pickle
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import netCDF4
import numpy as np
import xarray as xr

from fecc.atomic import atomic, flushed_as_it_grows
from fecc.results.netcdf import small_cache
from fecc.stats.labels import PAIR_DIMS, labelled
from fecc.stats.pairs.firmness import firm_limits, firm_matrices
from fecc.stats.pairs.lists import is_square
from fecc.stats.pairs.tiles import Tile, span_slice, spans

_CHUNK_ROWS = 16  # few, since matrices are read by rows
_FIRM_ROWS = 16 * _CHUNK_ROWS


class Slab(NamedTuple):
    """A part of a result, with the place in the file where it begins."""

    starts: dict[str, int]  # along the dimensions that it does not fill
    data: xr.Dataset


def _write(file: netCDF4.Dataset, slab: Slab) -> None:
    """Write a slab into an open file, and create its variables if they are new."""
    for name, variable in slab.data.data_vars.items():
        if name not in file.variables:
            chunks = [
                {"series_a": min(size, _CHUNK_ROWS), "period": 1}.get(str(dim), size)
                for dim, size in variable.sizes.items()
            ]
            layout = {"chunksizes": chunks} if "series_a" in variable.dims else {"contiguous": True}
            dtype, attrs = variable.dtype, variable.attrs
            if dtype.kind == "b":  # NetCDF has no booleans, and this is how xarray marks them
                dtype, attrs = np.dtype("i1"), attrs | {"dtype": "bool"}
            file.createVariable(str(name), dtype, list(map(str, variable.dims)), fill_value=False, **layout)  # type: ignore[call-overload]
            file[str(name)].setncatts(attrs)
        starts = (slab.starts.get(str(dim), 0) for dim in variable.dims)
        region = tuple(slice(start, start + size) for start, size in zip(starts, variable.shape, strict=True))
        file[str(name)][region] = variable.values


def _firm_slabs(file: netCDF4.Dataset) -> Iterator[Slab]:
    """Yield which links and changes are firm, which can be told only when all their p-values are in the file."""
    written = xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_timedelta=False, cache=False)
    if limits := firm_limits(written):
        for rows in spans(range(written.sizes["series_a"]), _FIRM_ROWS):
            yield Slab({"series_a": rows.start}, firm_matrices(written.isel(series_a=span_slice(rows)), limits))


def write_slabs(frame: xr.Dataset, slabs: Iterable[Slab], path: str, attrs: Mapping[str, Any]) -> None:
    """Write `frame`, which has the coordinates and all that is small, then each slab, and last any firmness."""
    with atomic(path) as part:
        frame.drop_encoding().assign_attrs(attrs).to_netcdf(part, engine="netcdf4")
        with flushed_as_it_grows(part), small_cache(), netCDF4.Dataset(part, "a") as file:
            for slab in slabs:
                _write(file, slab)
            for slab in _firm_slabs(file):
                _write(file, slab)


def tile_slabs(tiles: Iterable[Tile], frame: xr.Dataset) -> Iterator[Slab]:
    """Yield each tile as a slab, and its mirror image below the diagonal."""
    for tile in tiles:
        row, column = tile.rows.start if is_square(frame) else 0, tile.columns.start
        matrices = {name: (("period", *PAIR_DIMS)[-values.ndim :], values) for name, values in tile.matrices.items()}
        by_series = {name: ("series", values) for name, values in tile.by_column.items()}
        data = labelled(xr.Dataset(matrices | by_series))
        yield Slab({"series_a": row, "series_b": column, "series": column}, data)
        if is_square(frame) and row != column and matrices:
            mirrored = data[list(matrices)].rename(series_a="series_b", series_b="series_a").transpose(..., *PAIR_DIMS)
            yield Slab({"series_a": column, "series_b": row}, mirrored)


def save_tile(tile: Tile, path: str) -> None:
    """Write a tile to a temporary file."""
    with atomic(path) as part, part.open("wb") as stream:
        pickle.dump(tile, stream, pickle.HIGHEST_PROTOCOL)


def saved_tiles(paths: Iterable[str]) -> Iterator[Tile]:
    """Yield the saved tiles one at a time."""
    for path in paths:
        with open(path, "rb") as stream:
            yield pickle.load(stream)

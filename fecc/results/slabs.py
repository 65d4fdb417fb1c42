"""Write the results that may be too large for memory, a slab at a time."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import netCDF4
import numpy as np
import xarray as xr

from fecc.atomic import StrPath, atomic, flushed_as_it_grows
from fecc.results.netcdf import small_cache
from fecc.stats.conventions import PAIR_DIMS
from fecc.stats.labelling import labelled
from fecc.stats.pairs.firmness import firm_limits, firm_matrices
from fecc.stats.pairs.lists import is_square
from fecc.stats.pairs.tiles import Tile, span_slice, spans

_CHUNK_ROWS = 16  # few, since matrices are read by rows
_FIRM_ROWS = 16 * _CHUNK_ROWS


class Slab(NamedTuple):
    """A part of a result, with the place in the file where it begins."""

    starts: dict[str, int]  # along the dimensions that it does not fill
    data: xr.Dataset


def _write(file: netCDF4.Dataset, slab: Slab, long_names: Mapping[str, str]) -> None:
    """Write a slab into an open file, and create its variables if they are new."""
    for name, variable in labelled(slab.data, long_names).data_vars.items():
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


def write_slabs(
    frame: xr.Dataset, slabs: Iterable[Slab], path: StrPath, attrs: Mapping[str, Any], long_names: Mapping[str, str]
) -> None:
    """Write `frame`, which has the coordinates and all that is small, then each slab, and last any firmness.

    `long_names` are for the variables that have none yet.
    """
    with atomic(path) as part:
        labelled(frame, long_names).drop_encoding().assign_attrs(attrs).to_netcdf(part, engine="netcdf4")
        with flushed_as_it_grows(part), small_cache(), netCDF4.Dataset(part, "a") as file:
            for slab in slabs:
                _write(file, slab, long_names)
            for slab in _firm_slabs(file):
                _write(file, slab, long_names)


def tile_slabs(tiles: Iterable[Tile], frame: xr.Dataset) -> Iterator[Slab]:
    """Yield each tile as a slab, and its mirror image below the diagonal."""
    for tile in tiles:
        row, column = tile.rows.start if is_square(frame) else 0, tile.columns.start
        matrices = {name: (("period", *PAIR_DIMS)[-values.ndim :], values) for name, values in tile.matrices.items()}
        by_series = {name: ("series", values) for name, values in tile.by_column.items()}
        data = xr.Dataset(matrices | by_series)
        yield Slab({"series_a": row, "series_b": column, "series": column}, data)
        if is_square(frame) and row != column and matrices:
            mirrored = data[list(matrices)].rename(series_a="series_b", series_b="series_a").transpose(..., *PAIR_DIMS)
            yield Slab({"series_a": column, "series_b": row}, mirrored)

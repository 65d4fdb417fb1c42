"""Open a NetCDF, GRIB or Zarr file, and find its variable, its times and its cells."""

import os
import re
import shlex
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np
import xarray as xr

from fecc.errors import CannotRun, FeccError, NotFound, listing, undecided
from fecc.read.faults import Absent
from fecc.read.files.archives import MAX_PACKED_GRID_BYTES, Member, naming_damage
from fecc.read.grids.coordinates import places_of
from fecc.read.grids.grid import Grid
from fecc.read.grids.times import is_from_ecmwf, time_claims, times_of, with_bounds
from fecc.read.tables.rows import matching
from fecc.world.era5 import names_present

_SMALL_GRIB = 30_000_000  # bytes
_TEMPERATURES = ("t2m", "2t", "var_2t", "tas", "t2", "air", "temperature_2m", "2m_temperature", "temperature", "temp")


def _installing(packages: str) -> str:
    """Say how to install packages beside this Python. After `make run`, a bare pip is another environment's."""
    return f"Install it with `{shlex.quote(sys.executable)} -m pip install {packages}`."


def is_temperature(variable: str) -> bool:
    """Tell whether a variable has one of the usual names of air temperature."""
    return variable.lower() in _TEMPERATURES


def _quantities(dataset: xr.Dataset) -> list[str]:
    """List the numeric variables that are neither bounds nor coordinates."""
    numeric = {str(name): v for name, v in dataset.data_vars.items() if v.ndim and v.dtype.kind in "fiu"}
    return [
        name
        for name, v in numeric.items()
        if not name.lower().endswith(("bnds", "bounds")) and not re.match("degrees?_[ne]", str(v.attrs.get("units")))
    ]


def _variable(dataset: xr.Dataset, source: str, wanted: str | None, temperature: bool) -> xr.DataArray:
    """Return the variable that is wanted, or else the temperature, or else the only one."""
    present = {name.lower(): name for name in _quantities(dataset)}
    names = []
    if wanted:
        names = [wanted.lower()]
    elif temperature:
        names = list(_TEMPERATURES)
    elif len(present) == 1:
        names = list(present)
    for name in names:
        if name in present:
            return dataset[present[name]]
    missing = f"no variable {wanted or 't2m'!r}" if wanted or temperature else "several variables"
    raise Absent(f"{source} has {missing}. It holds: {listing(present.values(), 30)}. Set `variable:` to one of them.")


def series_variables(dataset: xr.Dataset) -> list[str]:
    """List the variables of a Dataset in memory that may be studied, whatever the type of their values."""
    bounds = {time.attrs.get("bounds") or time.encoding.get("bounds") for time in dataset.coords.values()}
    along = {dim for name, coord in dataset.coords.items() if coord.dtype.kind in "MO" for dim in coord.dims}
    return [str(name) for name, each in dataset.items() if name not in bounds and along.intersection(each.dims)]


def _at_level(dataset: xr.Dataset, where: Mapping[str, str], source: str) -> xr.Dataset:
    """Keep what `where` picks. A dimension with no labels counts from 0."""
    for name, value in where.items():
        present = [str(each) for each in dict.fromkeys([*dataset.dims, *dataset.coords]) if dataset[each].ndim <= 1]
        if name not in present:
            raise NotFound(f"{source}: `where` names {name}, but it has only {listing(present)}.")
        labels = np.atleast_1d(dataset[name].values).astype(str).tolist()
        if not (places := matching(labels, value)):
            raise NotFound(f"{source}: `where` asks for {name} {value!r}, but it has {listing(labels, 40)}.")
        if dataset[name].ndim:
            dataset = dataset.isel({dataset[name].dims[0]: places})
    return dataset


def _several_levels(data: xr.DataArray, dim: str, where: Mapping[str, str], source: str) -> FeccError:
    """Return the error for a grid that still varies along `dim`, with a cure for each of its first levels."""
    labels = data[dim].values
    levels = labels.tolist() if labels.dtype.kind in "fiu" else labels.astype(str).tolist()
    choices = {f"you want {level}": {"where": {**where, dim: level}} for level in levels[:6]}
    afterword = f"The others are {listing(levels[6:], 40)}." if levels[6:] else ""
    return undecided("several-levels", f"{source}: {data.name} also varies along {dim}.", choices, afterword)


def _describe(
    dataset: xr.Dataset, member: Member, variable: str | None, temperature: bool, where: Mapping[str, str]
) -> Grid:
    """Find the variable at the level that `where` picks, with its times and its cells."""
    source, is_array = member.source, member.kind == "array"
    dataset = _at_level(dataset, where, source)
    if member.data is not None and not variable:  # the only one was left in it
        variable = series_variables(dataset)[0] if len(dataset) > 1 else str(*dataset)
    data = _variable(dataset, source, variable, temperature)
    time = times_of(dataset, data, source)
    data = with_bounds(dataset, data)
    lat, lon, names = places_of(dataset, data, time, source, need_places=not is_array)
    place_dims = tuple({*lat.dims, *lon.dims})
    others = [str(dim) for dim in data.dims if dim not in (*time.dims, *place_dims, "expver")]
    if is_array:
        sizes = {dim: size for dim, size in data.sizes.items() if dim in (*others, *place_dims)}
        lat, lon = (xr.DataArray(axis.variable.set_dims(sizes)) for axis in (lat, lon))
        names, others = names if lat.size == len(names) else [], []
    if several := [dim for dim in others if data.sizes[dim] > 1]:
        raise _several_levels(data, several[0], where, source)
    from_ecmwf = is_from_ecmwf(dataset, data)
    claims = time_claims(dataset, data, time, from_ecmwf)
    return Grid(source, data.isel(dict.fromkeys(others, 0)), time, lat, lon, from_ecmwf, claims, names, place_dims)


@lru_cache(maxsize=2)
def _scanned(cfgrib: Any, path: str, changed: int, size: int) -> list[xr.Dataset]:
    """Open one version of a GRIB file. Each look at it decodes every message, so a small one is loaded and kept."""
    with tempfile.TemporaryDirectory() as folder:
        keys = {"indexpath": f"{folder}/{{short_hash}}.idx", "errors": "raise"}
        datasets = cfgrib.open_datasets(path, backend_kwargs=keys, cache=False)
    return [each.load() for each in datasets] if size < _SMALL_GRIB else datasets


def _open(path: str, member: Member) -> list[xr.Dataset]:
    """Open a file with the library for its format. A GRIB file may give several datasets."""
    if member.kind == "zarr":
        if not find_spec("zarr"):
            raise CannotRun(f"{member.source} is Zarr, which needs an optional package. {_installing('zarr')}")
        return [xr.open_dataset(path, engine="zarr", cache=False, decode_timedelta=False, consolidated=False)]
    if member.kind != "grib":
        # The NetCDF library fills a classic file that was cut short with zeros; SciPy's reader notices.
        engine = "scipy" if member.kind == "classic" else "netcdf4"
        return [xr.open_dataset(path, engine=engine, cache=False, decode_timedelta=False)]
    try:
        import cfgrib
    except (ImportError, RuntimeError):
        raise CannotRun(
            f"{member.source} is GRIB, which needs an optional package. {_installing('cfgrib eccodes')}"
        ) from None
    return _scanned(cfgrib, os.path.abspath(path), os.stat(path).st_mtime_ns, os.stat(path).st_size)


@contextmanager
def _datasets(member: Member) -> Iterator[list[xr.Dataset]]:
    """Keep a file's datasets open for a `with` block, after unpacking the file if it is packed."""
    if member.data is not None:
        yield [member.data]
        return
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # cfgrib's use of xarray
        path = member.path
        with naming_damage(member.source, Exception):
            if path is None:
                path = f"{stack.enter_context(tempfile.TemporaryDirectory())}/grid"
                with open(path, "wb") as unpacked:
                    unpacked.writelines(member.chunks(MAX_PACKED_GRID_BYTES))
            datasets = [stack.enter_context(dataset) for dataset in _open(path, member)]
        yield datasets


def variables_in(member: Member) -> list[str]:
    """List the variables of a gridded file that could be studied."""
    with _datasets(member) as datasets:
        return [name for dataset in datasets for name in _quantities(dataset)]


@contextmanager
def open_grid(
    member: Member, variable: str | None, temperature: bool, where: Mapping[str, str] | None = None
) -> Iterator[Grid]:
    """Open a variable, or raise Absent if the file lacks it. A plain name such as wind_speed opens one component."""
    with _datasets(member) as datasets:
        present = {name.lower() for dataset in datasets for name in _quantities(dataset)}
        if variable:
            variable = names_present(variable, present.__contains__)[0]
        wanted = {variable.lower()} if variable else set(_TEMPERATURES)
        if not datasets:
            raise Absent(f"{member.source} holds no data.")
        dataset = max(datasets, key=lambda each: not wanted.isdisjoint(str(name).lower() for name in each))
        with naming_damage(member.source, RuntimeError):
            yield _describe(dataset, member, variable, temperature, where or {})

"""Open a NetCDF or GRIB file, and find its variable, its times and its cells."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from fecc.errors import FeccError, listing
from fecc.read.faults import Absent
from fecc.read.files.archives import MAX_PACKED_GRID_BYTES, Member, naming_damage
from fecc.world.places import wrapped

_TEMPERATURES = ("t2m", "2t", "var_2t", "tas", "t2", "air", "temperature_2m", "2m_temperature", "temperature", "temp")
ERA5_SPACING = 0.25


@dataclass(frozen=True)
class Grid:
    source: str
    data: xr.DataArray  # not loaded
    time: xr.DataArray  # over one dimension, or two in a file of forecast steps
    lat: xr.DataArray
    lon: xr.DataArray
    from_ecmwf: bool

    @property
    def space(self) -> tuple[str, ...]:
        return tuple(str(dim) for dim in dict.fromkeys((*self.lat.dims, *self.lon.dims)))

    @cached_property
    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's latitude and longitude, over `space`. Rounding removes the noise of float32."""
        lat, lon = xr.broadcast(self.lat.reset_coords(drop=True), self.lon.reset_coords(drop=True))
        return np.round(lat.values.astype(float), 4), np.round(wrapped(lon.transpose(*lat.dims).values), 4)

    @cached_property
    def _reach(self) -> tuple[float, float]:
        """Half a cell in latitude and in longitude."""
        steps = []
        for axis in self.centres:
            along = [np.abs(wrapped(np.diff(axis, axis=i))) for i in range(axis.ndim) if axis.shape[i] > 1]
            steps.append(sum(float(np.median(step)) for step in along) if axis.ndim == 2 else 0.0)
        return (steps[0] or steps[1] or ERA5_SPACING) / 2 + 1e-4, (steps[1] or steps[0] or ERA5_SPACING) / 2 + 1e-4

    def cell_at(self, lat: float, lon: float) -> tuple[int, ...] | None:
        """The nearest cell, or None if the place lies outside the grid."""
        lats, lons = self.centres
        if self.lat.ndim == self.lon.ndim == 1 and lats.ndim == 2:
            cell: tuple = (np.abs(lats[:, 0] - lat).argmin(), np.abs(wrapped(lons[0] - lon)).argmin())
        else:
            squares = (lats - lat) ** 2 + (wrapped(lons - lon) * np.cos(np.radians(lat))) ** 2
            cell = np.unravel_index(np.nanargmin(squares), lats.shape)
        inside = abs(lats[cell] - lat) <= self._reach[0] and abs(wrapped(lons[cell] - lon)) <= self._reach[1]
        return tuple(map(int, cell)) if inside else None

    def extent(self) -> str:
        lats, lons = self.centres
        return f"latitudes {lats.min():g} to {lats.max():g} and longitudes {lons.min():g} to {lons.max():g}"


def _variable(dataset: xr.Dataset, source: str, wanted: str | None, temperature: bool) -> xr.DataArray:
    present = {str(name).lower(): name for name, v in dataset.data_vars.items() if v.ndim and v.dtype.kind in "fiu"}
    present = {low: name for low, name in present.items() if not low.endswith(("bnds", "bounds"))}
    names = [wanted.lower()] if wanted else _TEMPERATURES if temperature else present if len(present) == 1 else []
    for name in names:
        if name in present:
            return dataset[present[name]]
    missing = f"no variable {wanted or 't2m'!r}" if wanted or temperature else "several variables"
    raise Absent(f"{source} has {missing}. It holds: {listing(present.values(), 30)}. Set `variable:` to one of them.")


def _coordinate(dataset: xr.Dataset, source: str, *names: str) -> xr.DataArray:
    for name, variable in dataset.variables.items():
        if str(name).lower() in names or variable.attrs.get("standard_name") == names[0]:
            return dataset[name]
    raise FeccError(f"{source} has no {names[0]} coordinate. It holds: {listing(dataset.variables)}.")


def _describe(dataset: xr.Dataset, source: str, variable: str | None, temperature: bool) -> Grid:
    data = _variable(dataset, source, variable, temperature)
    dated = [str(name) for name, coordinate in data.coords.items() if coordinate.dtype.kind == "M"]
    if not dated:
        raise FeccError(f"{source} has no time coordinate on the standard calendar.")
    time = data["valid_time" if "valid_time" in dated else max(dated, key=lambda name: data[name].ndim)]
    if not time.ndim:
        raise FeccError(f"{source} is too coarse for daily curves: it holds a single time.")
    lat, lon = _coordinate(dataset, source, "latitude", "lat"), _coordinate(dataset, source, "longitude", "lon")
    others = set(data.dims) - {*time.dims, *lat.dims, *lon.dims, "expver"}
    if several := [dim for dim in others if data.sizes[dim] > 1]:
        raise FeccError(f"{source}: {data.name} also varies along {listing(several)}. Save one of those alone.")
    lat, lon = (axis.squeeze([dim for dim in axis.dims if dim not in data.dims]) for axis in (lat, lon))
    origin = f"{dataset.attrs} {data.attrs}".lower()
    return Grid(source, data.isel(dict.fromkeys(others, 0)), time, lat, lon, "ecmwf" in origin or "ecmf" in origin)


def _open(path: str, member: Member) -> list[xr.Dataset]:
    if member.kind != "grib":
        # The NetCDF library fills a classic file that was cut short with zeros; SciPy's reader notices.
        engine = "scipy" if member.kind == "classic" else "netcdf4"
        return [xr.open_dataset(path, engine=engine, cache=False, decode_timedelta=False)]
    try:
        import cfgrib
    except (ImportError, RuntimeError):
        raise FeccError(
            f"{member.source} is GRIB, which needs an extra. Install it with `pip install cfgrib eccodes`."
        ) from None
    return cfgrib.open_datasets(path, backend_kwargs={"indexpath": "", "errors": "raise"}, cache=False)


@contextmanager
def open_grid(member: Member, variable: str | None, temperature: bool) -> Iterator[Grid]:
    """Raises Absent if the file lacks the variable."""
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # cfgrib's use of xarray
        path = member.path
        with naming_damage(member.source, Exception):
            if path is None:
                path = f"{stack.enter_context(tempfile.TemporaryDirectory())}/grid"
                with open(path, "wb") as unpacked:
                    unpacked.writelines(member.chunks(MAX_PACKED_GRID_BYTES))
            datasets = [stack.enter_context(dataset) for dataset in _open(path, member)]
        wanted = {variable.lower()} if variable else set(_TEMPERATURES)
        if not datasets:
            raise Absent(f"{member.source} holds no data.")
        dataset = max(datasets, key=lambda each: not wanted.isdisjoint(str(name).lower() for name in each))
        with naming_damage(member.source, RuntimeError):
            yield _describe(dataset, member.source, variable, temperature)

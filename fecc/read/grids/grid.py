"""One variable of a gridded file, with its times and its cells."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from fecc.read.claims import Claim
from fecc.world.places import wrapped

ERA5_SPACING = 0.25


@dataclass(frozen=True)
class Grid:
    """One variable of an open file, whose values are read only when they are needed."""

    source: str
    data: xr.DataArray  # not loaded
    time: xr.DataArray  # over one dimension, or two in a file of forecast steps
    lat: xr.DataArray
    lon: xr.DataArray
    from_ecmwf: bool
    claims: dict[str, Claim]  # what the file says, by reading key
    names: list[str]  # of its stations, if it has any
    place_dims: tuple[Hashable, ...]  # along which its coordinates vary

    @property
    def space(self) -> tuple[str, ...]:
        """The dimensions along which the cells lie."""
        return tuple(str(dim) for dim in dict.fromkeys((*self.lat.dims, *self.lon.dims)))

    @cached_property
    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """The latitude and the longitude of each cell, over `space`. Rounding removes the noise of float32."""
        lat, lon = xr.broadcast(self.lat.reset_coords(drop=True), self.lon.reset_coords(drop=True))
        return np.round(lat.values.astype(float), 4), np.round(wrapped(lon.transpose(*lat.dims).values), 4)

    @cached_property
    def _half_cell(self) -> tuple[float, float]:
        """The size of half a cell, in degrees of latitude and of longitude."""
        steps = []
        for axis in self.centres:
            along = [np.abs(wrapped(np.diff(axis, axis=i))) for i in range(axis.ndim) if axis.shape[i] > 1]
            steps.append(sum(float(np.median(step)) for step in along) if axis.ndim == 2 else 0.0)
        height = steps[0] or steps[1] or ERA5_SPACING
        width = steps[1] or steps[0] or ERA5_SPACING
        return height / 2 + 1e-4, width / 2 + 1e-4

    def cell_at(self, lat: float, lon: float) -> tuple[int, ...] | None:
        """Return the nearest cell, or None if the place lies outside the grid."""
        lats, lons = self.centres
        if self.lat.ndim == self.lon.ndim == 1 and lats.ndim == 2:
            cell: tuple = (np.abs(lats[:, 0] - lat).argmin(), np.abs(wrapped(lons[0] - lon)).argmin())
        else:
            squares = (lats - lat) ** 2 + (wrapped(lons - lon) * np.cos(np.radians(lat))) ** 2
            cell = np.unravel_index(np.nanargmin(squares), lats.shape)
        inside = abs(lats[cell] - lat) <= self._half_cell[0] and abs(wrapped(lons[cell] - lon)) <= self._half_cell[1]
        return tuple(map(int, cell)) if inside else None

    def extent(self) -> str:
        """Say in words which latitudes and longitudes the grid covers."""
        lats, lons = self.centres
        return f"latitudes {lats.min():g} to {lats.max():g} and longitudes {lons.min():g} to {lons.max():g}"

"""Find where a gridded variable's cells lie, and what they are called."""

import re

import numpy as np
import xarray as xr

from fecc.errors import NotReadable, listing


def _coordinate(dataset: xr.Dataset, data: xr.DataArray, standard_name: str, short: str) -> xr.DataArray | None:
    """Find the latitude or the longitude by its name, or else by its unit, as WRF's XLAT needs."""
    units = "degrees?_?n(orth)?" if short == "lat" else "degrees?_?e(ast)?"
    named = [
        name
        for name, v in dataset.variables.items()
        if str(name).lower() in (standard_name, short) or v.attrs.get("standard_name") == standard_name
    ]
    by_unit = [
        name
        for name, v in dataset.variables.items()
        if re.fullmatch(units, str(v.attrs.get("units", "")).lower()) and set(v.dims) <= set(data.dims)
    ]
    return next((dataset[name] for name in (*named, *by_unit)), None)


def _station_names(dataset: xr.Dataset, data: xr.DataArray, time: xr.DataArray) -> xr.DataArray | None:
    """Find the variable that names the stations, or return None."""
    along = [
        dataset[name]
        for name, v in dataset.variables.items()
        if v.ndim == 1 and v.dims[0] in set(data.dims) - {*time.dims, "expver"}
    ]
    texts = [each for each in along if each.dtype.kind in "OSU"]
    identifiers = [each for each in along if each.attrs.get("cf_role") == "timeseries_id"]
    names = [each for each in texts if "name" in str(each.name).lower()]
    return next(iter(names or identifiers or texts), None)


def places_of(
    dataset: xr.Dataset, data: xr.DataArray, time: xr.DataArray, source: str, need_places: bool
) -> tuple[xr.DataArray, xr.DataArray, list[str]]:
    """Return the cells' latitudes and longitudes, which are NaN if unknown, and their names if they are stations."""
    lat, lon = _coordinate(dataset, data, "latitude", "lat"), _coordinate(dataset, data, "longitude", "lon")
    stations = _station_names(dataset, data, time)
    if lat is None or lon is None:
        if stations is None and need_places:
            raise NotReadable(
                f"{source} has no latitude and longitude, and names no stations. It holds: "
                f"{listing(dataset.variables)}."
            )
        lat = lon = xr.DataArray(np.nan) if stations is None else xr.full_like(stations, np.nan, float)
    lat, lon = (_fixed_axis(axis, data, time, source) for axis in (lat, lon))
    if stations is None or not stations.dims == lat.dims == lon.dims:
        return lat, lon, []
    return lat, lon, [(n.decode(errors="replace") if isinstance(n, bytes) else str(n)).strip() for n in stations.values]


def _fixed_axis(axis: xr.DataArray, data: xr.DataArray, time: xr.DataArray, source: str) -> xr.DataArray:
    """Return a coordinate without the time along which some models repeat it. Raise an error if it changes."""
    repeated = [dim for dim in axis.dims if dim in time.dims]
    first, last = (axis.isel(dict.fromkeys(repeated, end), drop=True) for end in (0, -1))
    if repeated and not np.array_equal(first, last):
        raise NotReadable(f"{source}: its cells move over time, so no cell is one place.")
    return first.squeeze([dim for dim in first.dims if dim not in data.dims])

"""A gridded variable's times, and what the file says about them."""

import re

import numpy as np
import pandas as pd
import xarray as xr

from fecc.errors import FeccError
from fecc.read.claims import USUAL, Claim
from fecc.world.times import ALL_TIME, INSTANT

_UNREAL_CALENDARS = ("360_day", "julian")


def _real_dates(time: xr.DataArray, source: str) -> xr.DataArray:
    """Model calendars such as noleap name real dates, but for a 29 February that some years lack."""
    if (calendar := time.values.flat[0].calendar) in _UNREAL_CALENDARS:
        raise FeccError(
            f"{source} has the calendar {calendar}, whose days are no real dates. "
            "Convert it with xarray's convert_calendar."
        )
    dates = pd.to_datetime([each.isoformat() for each in time.values.flat], format="ISO8601", errors="coerce")
    dates = dates.where((dates >= ALL_TIME[0]) & (dates < ALL_TIME[1]))
    if dates.isna().all():
        raise FeccError(f"{source} has times from {time.values.flat[0]}, but dates must lie from 1800 to 2199.")
    return time.copy(data=dates.to_numpy(INSTANT).reshape(time.shape))


def _as_times(variable: xr.DataArray, source: str) -> xr.DataArray | None:
    if variable.dtype.kind == "M":
        return variable
    if variable.dtype.kind not in "OSU" or not variable.size or variable.ndim > 2:
        return None
    if hasattr(first := variable.values.flat[0], "calendar"):
        return _real_dates(variable, source)
    if (
        variable.ndim == 1
        and isinstance(first, str | bytes)
        and re.fullmatch(r"\d{4}-\d\d-\d\d[_T ]\d\d:[\d:]+", text := str(np.array(first).astype(str)))
    ):
        spelled = np.char.replace(variable.values.astype(str), text[10], " ")  # as WRF writes them
        return variable.copy(data=pd.to_datetime(spelled, errors="coerce").to_numpy(INSTANT))
    return None


def times_of(dataset: xr.Dataset, data: xr.DataArray, source: str) -> xr.DataArray:
    along = [name for name, variable in dataset.variables.items() if set(variable.dims) <= set(data.dims)]
    times = {name: time for name in along if (time := _as_times(dataset[name], source)) is not None}
    if not times:
        raise FeccError(
            f"{source} has no time coordinate for {data.name}. Its units must be like `hours since 2020-01-01`."
        )
    time = times[
        "valid_time"
        if "valid_time" in times
        else max(times, key=lambda name: (times[name].ndim, name in data.dims, name in data.coords))
    ]
    if not time.ndim:
        raise FeccError(f"{source} is too coarse for daily curves: it holds a single time.")
    return time


def _ends_its_bounds(dataset: xr.Dataset, time: xr.DataArray) -> bool:
    bounds = dataset.variables.get(time.attrs.get("bounds") or time.encoding.get("bounds", ""))
    if bounds is None or bounds.dtype.kind != "M" or bounds.shape != (*time.shape, 2):
        return False
    return bool(bounds.values[0, 0] < bounds.values[0, 1] == time.values[0])


def is_from_ecmwf(dataset: xr.Dataset, data: xr.DataArray) -> bool:
    return bool(re.search("ecmwf|ecmf", f"{dataset.attrs} {data.attrs}".lower()))


def time_claims(dataset: xr.Dataset, data: xr.DataArray, time: xr.DataArray, from_ecmwf: bool) -> dict[str, Claim]:
    zoned = re.search(r"(?i)(:\d\d(\.\d+)? ?[+-]\d[\d:]*|z|utc|gmt)$", str(time.encoding.get("units", "")).strip())
    if zoned or from_ecmwf or time.name == "valid_time":
        claims = {"timezone": Claim("UTC", "as the unit of time says" if zoned else "as ECMWF's files have them")}
    else:
        claims = {"timezone": Claim("UTC", "as is usual in NetCDF", USUAL)}
    step_type = data.attrs.get("GRIB_stepType")
    if step_type in ("accum", "avg", "max", "min"):
        claims["stamp"] = Claim("end", f"as its GRIB step type {step_type} says")
    elif _ends_its_bounds(dataset, time) and "point" not in str(data.attrs.get("cell_methods")):
        claims["stamp"] = Claim("end", "as the time's bounds say")
    if step_type == "accum":
        claims["accumulated"] = Claim(True, "as the file says and its values show")
    return claims

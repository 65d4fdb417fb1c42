"""Find a gridded variable's times, and what the file says about them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from fecc.errors import TooCoarse, UnreadableStamps
from fecc.notes import decided
from fecc.read.claims import USUAL, Claim, era5_claims
from fecc.read.options import Options
from fecc.read.stamps.spellings import Stamps, uniform_stamps
from fecc.world.era5 import VARIABLES
from fecc.world.times import ALL_TIME, INSTANT, ZERO, is_possible
from fecc.world.zone_names import zone_named
from fecc.world.zones import wall_times

CARRIED_ZONE = "zone_of_times"  # the attribute that keeps the zone of times in memory, which are turned to UTC
_UNREAL_CALENDARS = ("360_day", "julian")
_SINCE_START, _LENGTH = "time_since_start_of_period", "length_of_period"
_MEASURES = {"point": "instant", "accum": "sum", "avg": "mean", "max": "maximum", "min": "minimum"}
_MEASURES |= {name: name for name in ("sum", "mean", "maximum", "minimum")}


def _real_dates(time: xr.DataArray, source: str) -> xr.DataArray:
    """Convert the times of a model calendar such as noleap, whose dates are real but may lack 29 February."""
    if (calendar := time.values.flat[0].calendar) in _UNREAL_CALENDARS:
        raise UnreadableStamps(
            f"{source} has the calendar {calendar}, whose days are no real dates. "
            "Convert it with xarray's convert_calendar."
        )
    dates = pd.to_datetime([each.isoformat() for each in time.values.flat], format="ISO8601", errors="coerce")
    dates = dates.where((dates >= ALL_TIME[0]) & (dates < ALL_TIME[1]))
    if dates.isna().all():
        raise UnreadableStamps(f"{source} has times from {time.values.flat[0]}, but dates must lie from 1800 to 2199.")
    return time.copy(data=dates.to_numpy(INSTANT).reshape(time.shape))


def _as_times(variable: xr.DataArray, source: str) -> xr.DataArray | None:
    """Return a variable as times, or None if it holds something else."""
    if variable.dtype.kind == "M":
        return variable if variable.dtype == INSTANT else variable.where(is_possible(variable.values))
    if variable.dtype.kind not in "OSU" or not variable.size or variable.ndim > 2:
        return None
    if hasattr(first := variable.values.flat[0], "calendar"):
        return _real_dates(variable, source)
    if variable.ndim != 1 or not isinstance(first, str | bytes):
        return None
    text = str(np.array(first).astype(str))
    if not re.fullmatch(r"\d{4}-\d\d-\d\d[_T ]\d\d:[\d:]+", text):  # as WRF writes them
        return None
    spelled = np.char.replace(variable.values.astype(str), text[10], " ")
    return variable.copy(data=pd.to_datetime(spelled, errors="coerce").to_numpy(INSTANT))


def times_of(dataset: xr.Dataset, data: xr.DataArray, source: str) -> xr.DataArray:
    """Return the times at which a variable's values hold. Raise an error unless it has several."""
    along = [name for name, variable in dataset.variables.items() if set(variable.dims) <= set(data.dims)]
    times = {name: time for name in along if (time := _as_times(dataset[name], source)) is not None}
    if not times:
        raise UnreadableStamps(
            f"{source} has no time coordinate for {data.name}. Its units must be like `hours since 2020-01-01`."
        )
    likeliest = max(times, key=lambda name: (times[name].ndim, name in data.dims, name in data.coords))
    time = times.get("valid_time", times[likeliest])
    if not time.ndim:
        raise TooCoarse(f"{source} is too coarse for daily curves: it holds a single time.")
    return time


def with_bounds(dataset: xr.Dataset, data: xr.DataArray) -> xr.DataArray:
    """Attach the time's bounds as coordinates, which stay with the variable wherever it goes."""
    for name, time in data.coords.items():
        bounds = dataset.variables.get(time.attrs.get("bounds") or time.encoding.get("bounds", ""))
        if bounds is not None and time.ndim == 1 and set(bounds.dims) > set(time.dims) and bounds.size == 2 * time.size:
            times, edges = (
                _as_times(xr.DataArray(each), str(name)) for each in (time.variable, bounds.transpose(*time.dims, ...))
            )
            if times is not None and edges is not None:
                start, end = np.sort(edges.values.astype(INSTANT)).T
                spans = {_SINCE_START: times.values.astype(INSTANT) - start, _LENGTH: end - start}
                return data.assign_coords({key: (time.dims, span) for key, span in spans.items()})
    return data


def _cell_method(data: xr.DataArray, time: xr.DataArray) -> str | None:
    """Return what CF's `cell_methods` say each value is over time, such as "mean", or None."""
    found = re.search(
        rf"\b(?:time|{re.escape(str(time.name))}): *(?:\w+: *)*(\w+)", str(data.attrs.get("cell_methods"))
    )
    return _MEASURES.get(found[1]) if found else None


def stamps_of(data: xr.DataArray, time: xr.DataArray, steps: slice, options: Options) -> Stamps:
    """Give the stamps of some steps. With no key `stamp`, they are the bounds' slots, unless those overlap."""
    wall = time.values[steps].astype(INSTANT).ravel()
    if zone := time.attrs.get(CARRIED_ZONE):
        return (
            uniform_stamps(wall_times(wall, zone_named(zone)), "")
            if options.ignore_offsets
            else uniform_stamps(wall, "UTC")
        )
    if not options.stamp and _LENGTH in data.coords and _cell_method(data, time) != "instant":
        start, length = wall - data[_SINCE_START].values[steps], data[_LENGTH].values[steps]
        if (length > ZERO).all() and (np.diff(np.sort(start)) >= length[np.argsort(start)][:-1]).all():
            note = decided(
                "stamp", "start", "Each value stands at the start of its time slot, as the time's bounds say."
            )
            return replace(uniform_stamps(start, "", note), length=length)
    return uniform_stamps(wall, "")


def is_from_ecmwf(dataset: xr.Dataset, data: xr.DataArray) -> bool:
    """Tell whether the attributes name ECMWF."""
    return bool(re.search("ecmwf|ecmf", f"{dataset.attrs} {data.attrs}".lower()))


def time_claims(dataset: xr.Dataset, data: xr.DataArray, time: xr.DataArray, from_ecmwf: bool) -> dict[str, Claim]:
    """Return what the file says about the zone of its times and the slots of its values."""
    zoned = re.search(r"(?i)(:\d\d(\.\d+)? ?[+-]\d[\d:]*|z|utc|gmt)$", str(time.encoding.get("units", "")).strip())
    if CARRIED_ZONE in time.attrs:
        claims = {}
    elif zoned or from_ecmwf or time.name == "valid_time":
        claims = {"timezone": Claim("UTC", "as the unit of time says" if zoned else "as ECMWF's files have them")}
    else:
        claims = {"timezone": Claim("UTC", "as is usual in NetCDF and xarray", USUAL)}
    return claims | _slot_claims(data, time, from_ecmwf)


def _slot_claims(data: xr.DataArray, time: xr.DataArray, from_ecmwf: bool) -> dict[str, Claim]:
    """Say what the values are: by ERA5's habits, GRIB's step type, and CF's `cell_methods`, which beat both."""
    claims, name, step_type = {}, str(data.name), str(data.attrs.get("GRIB_stepType"))
    if step_type in ("accum", "avg", "max", "min"):
        why = f"as its GRIB step type {step_type} says"
        claims = {"stamp": Claim("end", why), "measure": Claim(_MEASURES[step_type], why)}
    if name in VARIABLES and (from_ecmwf or data.attrs.get("units") == VARIABLES[name].units):
        claims = era5_claims(name) | claims
    if "measure" in claims and claims["measure"].value == "sum":
        claims["accumulated"] = Claim(True, "as the file says and its values show")
    if method := _cell_method(data, time):
        claims["measure"] = Claim(method, "as its `cell_methods` say")
    if _LENGTH in data.coords and method != "instant" and data[_SINCE_START][0] == data[_LENGTH][0] > ZERO:
        claims["stamp"] = Claim("end", "as the time's bounds say")
    return claims

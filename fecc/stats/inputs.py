"""Checks on the curves and samples that come in."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fecc.errors import FeccError, listing
from fecc.stats.labels import DIMS, MIN_DAYS

Curves = xr.DataArray | xr.Dataset | Mapping[Any, Any] | ArrayLike
_FROM_VALUES = "For time-stamped values, call daily_curves or return_curves first."


def as_floats(values: ArrayLike, what: str) -> np.ndarray:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise FeccError(f"{what} must be an array of real numbers: {error}") from None


def as_sample(values: Any, what: str) -> np.ndarray:
    """A finite, one-dimensional sample."""
    sample = as_floats(values, what)
    if sample.ndim != 1:
        raise FeccError(f"{what} must have one dimension, not the shape {sample.shape}.")
    if (bad := np.flatnonzero(~np.isfinite(sample))).size:
        raise FeccError(f"{what} holds NaN or infinity, first at position {bad[0]}. Leave those values out.")
    return sample


def holds_curves(data: object) -> bool:
    """Whether these are plainly curves, and not a result or a sample."""
    if isinstance(data, xr.Dataset):
        return "curve" in data
    return isinstance(data, Mapping) or (isinstance(data, xr.DataArray) and set(data.dims) == set(DIMS))


def _day_labels(curves: object) -> pd.Index | None:
    if isinstance(curves, xr.DataArray):
        return curves.indexes.get(curves.dims[0])
    return curves.index if isinstance(curves, pd.DataFrame) else None


def _from_mapping(curves: Mapping[Any, Any]) -> xr.DataArray:
    """Rows are matched by position, so those that are labelled must have the same labels."""
    held = {
        name: own.transpose("day", ...) if "day" in getattr(own, "dims", ()) else own for name, own in curves.items()
    }
    arrays = [as_floats(own, f"curves[{name!r}]") for name, own in held.items()]
    if len({own.shape for own in arrays}) != 1 or arrays[0].ndim != 2:
        shapes = listing(f"{name} {own.shape}" for name, own in zip(held, arrays, strict=True))
        raise FeccError(f"Each series must be an array (day, t) of one shape, not {shapes}. {_FROM_VALUES}")
    days = [labels for own in held.values() if (labels := _day_labels(own)) is not None]
    if not all(own.equals(days[0]) for own in days):
        raise FeccError("The series have different days. Keep those that all of them have, in one order.")
    coords = {"series": list(held)} | ({"day": days[0].to_numpy()} if days else {})
    return xr.DataArray(np.stack(arrays), coords, DIMS)


def _labelled_curves(curves: Curves) -> xr.DataArray:
    if isinstance(curves, xr.Dataset):
        if "curve" not in curves:
            raise FeccError(f"The Dataset has no variable `curve`. {_FROM_VALUES}")
        curves = curves["curve"]
    if isinstance(curves, Mapping):
        return _from_mapping(curves)
    if isinstance(curves, xr.DataArray):
        if set(curves.dims) != set(DIMS):
            raise FeccError(f"curves must have the dimensions {DIMS}, not {curves.dims}. {_FROM_VALUES}")
        array = curves.transpose(*DIMS)
        return array.copy(deep=False, data=as_floats(array.values, "curves"))
    values = curves.to_numpy() if isinstance(curves, pd.DataFrame) else as_floats(curves, "curves")
    if values.ndim != 3:
        raise FeccError(f"curves must have the shape (series, day, t), not {values.shape}. {_FROM_VALUES}")
    return xr.DataArray(values, dims=DIMS)


def as_curves(curves: Curves) -> xr.DataArray:
    """A float64 DataArray (series, day, t) with unique series and enough days."""
    array = _labelled_curves(curves)
    if array["day"].dtype == object and all(isinstance(day, date) for day in array["day"].values):
        array = array.assign_coords(day=np.array([day.isoformat()[:10] for day in array["day"].values], "M8[ns]"))
    series, days, points = array.shape
    if days < MIN_DAYS:
        raise FeccError(f"Too few days: there are {days}, and the method needs at least {MIN_DAYS}.")
    if not series or not points:
        raise FeccError(f"curves is empty: its shape is {array.shape}.")
    array = array.assign_coords({dim: array[dim] for dim in DIMS if dim not in array.coords})
    names = array.indexes["series"]
    if not names.is_unique:
        raise FeccError(f"Series names must be unique, but these repeat: {listing(names[names.duplicated()])}.")
    return array


def day_label(curves: xr.DataArray, position: int) -> str:
    day = curves["day"].values[position]
    return str(day.astype("datetime64[D]") if isinstance(day, np.datetime64) else day)

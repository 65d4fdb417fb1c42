"""Checks on the curves and samples that come in."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from fecc.errors import BadData, BadKey, TooFewDays, listing
from fecc.stats.conventions import DIMS, MIN_DAYS
from fecc.stats.inputs.aligning import FROM_VALUES, stacked_series
from fecc.stats.inputs.axes import DAY_NUMBER, in_time_order, order_along

Curves = xr.DataArray | xr.Dataset | Mapping[Any, Any] | ArrayLike
Result = TypeVar("Result", xr.DataArray, xr.Dataset)


def as_floats(values: ArrayLike, what: str) -> np.ndarray:
    """Return the values as float64, with NaN for masked ones. `what` names them in an error."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        if (array := np.asarray(values)).dtype == object:  # pandas' nullable numbers come as objects
            array = np.where(pd.isna(array), np.nan, array)
        return np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise BadData(f"{what} must be an array of real numbers: {error}") from None


def as_sample(values: Any, what: str) -> np.ndarray:
    """Return the values as a one-dimensional array, and raise FeccError unless all are finite."""
    sample = as_floats(values, what)
    if sample.ndim != 1:
        raise BadData(f"{what} must have one dimension, not the shape {sample.shape}.")
    if (bad := np.flatnonzero(~np.isfinite(sample))).size:
        raise BadData(f"{what} holds NaN or infinity, first at position {bad[0]}. Leave those values out.")
    return sample


def on_present_days(*samples: Any) -> list[Any]:
    """Leave out the days that any of these lacks. Only values along `day`, such as norms, can lack one."""
    if not all(isinstance(each, xr.DataArray) and each.dims == ("day",) for each in samples):
        return list(samples)
    if len({each.size for each in samples}) > 1:
        return list(samples)
    present = np.all([each.notnull().values for each in samples], axis=0)
    return [each[present] for each in samples]


def holds_curves(data: object) -> bool:
    """Tell whether the data are plainly curves, and not a result or a sample."""
    if isinstance(data, xr.Dataset):
        return "curve" in data
    return isinstance(data, Mapping) or (isinstance(data, xr.DataArray) and set(data.dims) == set(DIMS))


def _labelled_or_floats(curves: Any, name: object) -> Any:
    return curves if isinstance(curves, xr.DataArray | pd.DataFrame) else as_floats(curves, f"curves[{name!r}]")


def curves_as_given(curves: Curves) -> xr.DataArray:
    """Return the curves as a float64 DataArray (series, day, t), with the caller's own labels and order."""
    if isinstance(curves, xr.Dataset):
        if "curve" not in curves:
            raise BadData(f"The Dataset has no variable `curve`. {FROM_VALUES}")
        curves = curves["curve"]
    if isinstance(curves, Mapping):
        curves = stacked_series({name: _labelled_or_floats(each, name) for name, each in curves.items()})
    if isinstance(curves, xr.DataArray):
        if set(curves.dims) != set(DIMS):
            raise BadData(f"curves must have the dimensions {DIMS}, not {curves.dims}. {FROM_VALUES}")
        array = curves.transpose(*DIMS)
        return array.copy(deep=False, data=as_floats(array.values, "curves"))
    values = curves.to_numpy() if isinstance(curves, pd.DataFrame) else as_floats(curves, "curves")
    if values.ndim != 3:
        raise BadData(f"curves must have the shape (series, day, t), not {values.shape}. {FROM_VALUES}")
    return xr.DataArray(values, dims=DIMS)


def as_curves(curves: Curves) -> xr.DataArray:
    """Return a float64 DataArray (series, day, t) in time order, with unique series and enough days."""
    array = curves_as_given(curves)
    series, days, points = array.shape
    if days < MIN_DAYS:
        raise TooFewDays(f"Too few days: there are {days}, and the method needs at least {MIN_DAYS}.")
    if not series or not points:
        raise BadData(f"curves is empty: its shape is {array.shape}.")
    array = array.assign_coords({dim: array[dim] for dim in DIMS if dim not in array.coords})
    names = array.indexes["series"]
    if not names.is_unique:
        raise BadData(f"Series names must be unique, but these repeat: {listing(names[names.duplicated()])}.")
    return in_time_order(array)


def labelled_as_given(result: Result, curves: Curves) -> Result:
    """Give a result for each day the caller's own order and labels back, so that it lines up with their curves."""
    given = curves_as_given(curves)
    for dim in {"day", "t"} & set(given.indexes):
        order = order_along(given, dim)
        if (np.diff(order) < 0).any():
            result = result.isel({dim: np.argsort(order)})
        if given.indexes[dim].inferred_type != "date":
            result = result.assign_coords({dim: given[dim].variable})
    return result.drop_vars(DAY_NUMBER, errors="ignore")


def series_place(names: pd.Index, name: object, argument: str) -> int:
    """Return the position of a series. The number 101 and the text "101" name the same one."""
    if isinstance(name, xr.DataArray) and name.size == 1:
        name = name.item()
    if isinstance(name, Hashable) and name in names:
        return int(names.get_indexer([name])[0])
    texts = [str(each) for each in names]
    if str(name) not in texts:
        raise BadKey(f"{argument} must be one of the series ({listing(names, 5)}), not {name!r}.")
    return texts.index(str(name))


def day_label(curves: xr.DataArray, position: int) -> str:
    """Return the label of the day at this position as text, with no time of day."""
    day = curves["day"].values[position]
    return str(day.astype("datetime64[D]") if isinstance(day, np.datetime64) else day)

"""Match separate arrays by their labels, never by position alone."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fecc.errors import BadData, FeccError, listing
from fecc.stats.conventions import DIMS
from fecc.stats.inputs.axes import dates_in

FROM_VALUES = "For time-stamped values, call daily_curves or return_curves first."
_DAY_NAMES = {"day", "days", "date", "dates", "dayofyear", "session"}
_POINT_NAMES = {"t", "hour", "hours", "minute", "minutes", "step", "clock", "time_of_day"}


def _comparable(labels: pd.Index) -> pd.Index:
    """Return the labels as dates if they spell dates, so that two spellings of a day match."""
    dates = None if isinstance(labels, xr.CFTimeIndex) else dates_in(labels)
    return labels if dates is None else dates


def positions_of(wanted: pd.Index, present: pd.Index) -> np.ndarray | None:
    """Return where each wanted label lies among those present, or None unless both are the same labels."""
    wanted, present = _comparable(wanted), _comparable(present)
    if wanted.equals(present):
        return np.arange(len(present))
    if len(wanted) != len(present) or not (wanted.is_unique and present.is_unique):
        return None
    positions = present.get_indexer(wanted)
    return positions if (positions >= 0).all() else None


def _sample_labels(sample: object) -> pd.Index | None:
    """Return the labels of a one-dimensional DataArray or Series, or None if there are none."""
    if isinstance(sample, xr.DataArray) and sample.ndim == 1:
        return sample.indexes.get(sample.dims[0])
    return sample.index if isinstance(sample, pd.Series) else None


def matched_to(first: object, second: Any, what: str) -> Any:
    """Return the one-dimensional `second` in the order of `first`, if both are labelled."""
    wanted, present = _sample_labels(first), _sample_labels(second)
    if wanted is None or present is None:
        return second
    positions = positions_of(wanted, present)
    if positions is None:
        raise BadData(
            f"{what} have different labels. Keep those that both have, each once, as xarray.align does; "
            "or pass their `.values` to match them by position."
        )
    return second.iloc[positions] if isinstance(second, pd.Series) else second[positions]


def _looks_like_days(array: xr.DataArray, dim: object) -> int:
    """Return a score of how likely a dimension is the days. Dates count most, and then its name."""
    dates = dates_in(array.indexes[dim]) if dim in array.indexes else None
    has_dates = dates is not None and 2 * dates.normalize().nunique() > len(dates) > 1
    name = str(dim).lower()
    score = 3 if has_dates else 0
    if name in _DAY_NAMES:
        score += 1
    if name in _POINT_NAMES:
        score -= 1
    return score


def _day_by_point(curves: Any) -> xr.DataArray:
    """Return one series' curves as (day, t). Where nothing tells the two apart, the first dimension is the days."""
    if isinstance(curves, pd.DataFrame):
        rows, columns = str(curves.index.name or "rows"), str(curves.columns.name or "columns")
        if rows == columns:
            columns += " across"
        labels = [curves.index.to_flat_index().rename(rows), curves.columns.to_flat_index().rename(columns)]
        curves = xr.DataArray(curves.to_numpy(), labels)
    array = curves if isinstance(curves, xr.DataArray) else xr.DataArray(curves)
    day, point = sorted(array.dims, key=lambda dim: -_looks_like_days(array, dim))
    array = array.transpose(day, point).drop_vars({*DIMS} - {day, point}, errors="ignore")
    return array.rename({day: "_day", point: "_t"}).rename(_day="day", _t="t")


def _aligned(arrays: dict[Any, xr.DataArray], dim: str, what: str) -> dict[Any, xr.DataArray]:
    """Put each labelled array in the order of the first that has labels along `dim`."""
    labelled = [name for name, array in arrays.items() if dim in array.indexes]
    aligned = dict(arrays)
    for name in labelled[1:]:
        positions = positions_of(arrays[labelled[0]].indexes[dim], arrays[name].indexes[dim])
        if positions is None:
            raise BadData(
                f"The series {labelled[0]} and {name} have different {what}. Keep those that all of them have."
            )
        aligned[name] = arrays[name].isel({dim: positions})
    return aligned


def _joint_coords(arrays: dict[Any, xr.DataArray]) -> dict[Any, Any]:
    """Return the first labels of the days and points, and by series each scalar coordinate that all series have."""
    coords: dict[Any, Any] = {"series": list(arrays)}
    for array in arrays.values():
        for name, coord in array.coords.items():
            if coord.ndim == 1:
                coords.setdefault(name, coord.variable)
            elif name not in coords and all(name in each.coords and not each[name].ndim for each in arrays.values()):
                coords[name] = "series", [each[name].item() for each in arrays.values()], coord.attrs
    return coords


def stacked_series(curves: Mapping[Any, Any]) -> xr.DataArray:
    """Join two-dimensional arrays by name into curves (series, day, t)."""
    if not curves or any(np.ndim(array) != 2 for array in curves.values()):
        raise _wrong_shapes(curves)
    arrays = {name: _day_by_point(array) for name, array in curves.items()}
    arrays = _aligned(_aligned(arrays, "day", "days"), "t", "points of the day")
    if len({array.shape for array in arrays.values()}) != 1:
        raise _wrong_shapes(arrays)
    first, *others = arrays.values()
    attrs = {
        key: value
        for key, value in first.attrs.items()
        if key in ("units", "long_name") and all(other.attrs.get(key) == value for other in others)
    }
    return xr.DataArray(np.stack([array.values for array in arrays.values()]), _joint_coords(arrays), DIMS, attrs=attrs)


def _wrong_shapes(curves: Mapping[Any, Any]) -> FeccError:
    """Return the error for series that are not all two-dimensional and of one shape."""
    shapes = listing(f"{name} {np.shape(array)}" for name, array in curves.items())
    return BadData(f"Each series must be an array (day, t) of one shape, not {shapes}. {FROM_VALUES}")

"""Give curves in any form what curves.nc has, so that the same steps can follow."""

import json
from typing import Any

import numpy as np
import xarray as xr

from fecc.building.blocks import CURVE_NAMES
from fecc.curves.suspects import suspect_table
from fecc.errors import BadData, listing
from fecc.stats.conventions import DIMS
from fecc.stats.inputs.axes import DAY_NUMBER
from fecc.stats.inputs.checks import Curves, as_curves
from fecc.stats.inputs.samples import are_returns

_KNOWN_COORDS = {
    "series": ("lat", "lon", "timezone", "series_units"),
    "day": ("session", DAY_NUMBER),
    "t": ("clock",),
}


def _axis(curves: xr.DataArray, dim: str, kinds: str) -> xr.Variable:
    """Return the labels of the days or of the points, or their positions if a file cannot hold them as numbers."""
    labels = curves[dim].variable
    if labels.dtype.kind not in kinds:
        return xr.Variable(dim, np.arange(labels.size), {"long_name": f"position along {dim}", "units": "1"})
    return xr.Variable(dim, labels.values, {"long_name": dim, **labels.attrs})


def _coordinates(curves: xr.DataArray) -> dict[str, Any]:
    """Return the coordinates that a study knows, with the series' names as text."""
    names = [str(name) for name in curves["series"].values.tolist()]
    if len(set(names)) < len(names):
        raise BadData(f"The series' names must differ as text too: {listing(names)}.")
    coords = {
        "series": xr.Variable("series", np.array(names), {"long_name": "series", "units": "1"}),
        "day": _axis(curves, "day", "Miu"),
        "t": _axis(curves, "t", "fiu"),
    }
    for dim, known in _KNOWN_COORDS.items():
        coords |= {
            name: curves[name].variable for name in known if name in curves.coords and curves[name].dims == (dim,)
        }
    if not all(name in coords and coords[name].notnull().all() for name in ("lat", "lon")):
        coords = {name: coord for name, coord in coords.items() if name not in ("lat", "lon")}
    return coords


def _rows_about(record: xr.Dataset, dim: str, curves: xr.Dataset) -> xr.Dataset:
    """Return the rows of a table of dropped or suspect days that concern these curves, which may be a selection."""
    days, first, last = record[f"{dim}_day"].values, *curves["day"].values[[0, -1]]
    is_kept = np.isin(record[f"{dim}_series"].values, curves["series"].values) & (days >= first) & (days <= last)
    return record[[name for name in record.data_vars if record[name].dims == (dim,)]].isel({dim: is_kept})


def _with_record(curves: xr.Dataset, given: xr.Dataset) -> xr.Dataset:
    """Add what reading noted and dropped, as far as it concerns these series."""
    names = set(curves["series"].values.tolist())
    notes = [
        note | {"series": [name for name in note["series"] if name in names]}
        for note in json.loads(given.attrs["notes"])
        if not note["series"] or names.intersection(note["series"])
    ]
    beside = {name: given[name].variable for name in ("first_day", "last_day") if name in given}
    if "overnight" in given:
        beside["overnight"] = given["overnight"].sel(day=curves["day"].values).transpose("series", "day").variable
    curves = curves.assign(beside).assign_attrs(notes=json.dumps(notes, ensure_ascii=False))
    return curves.assign(_rows_about(given, "dropped", curves)).assign(_rows_about(given, "suspect", curves))


def _with_empty_record(curves: xr.Dataset) -> xr.Dataset:
    """Add the record of curves that fecc did not read, and of which it so knows nothing."""
    types = {"series": str, "day": "M8[ns]", "reason": str}
    dropped = {f"dropped_{name}": ("dropped", np.empty(0, kind)) for name, kind in types.items()}
    return curves.assign(dropped | suspect_table([])).assign_attrs(notes="[]")


def kind_of(curves: xr.Dataset) -> str:
    """Return the key `kind` that curves show by themselves."""
    if are_returns(curves):
        return "prices"
    return "temperature" if curves["curve"].attrs["long_name"] == CURVE_NAMES["temperature"] else "series"


def as_study_curves(given: Curves) -> xr.Dataset:
    """Return curves as a Dataset like curves.nc. If fecc built them, they keep their notes and their dropped days."""
    array = as_curves(given)
    attrs = {"long_name": str(array.attrs.get("long_name", "value")), "units": str(array.attrs.get("units", "1"))}
    if "since" in array.attrs:
        attrs["since"] = str(array.attrs["since"])
    curves = xr.Dataset({"curve": (DIMS, array.values, attrs)}, _coordinates(array))
    has_record = isinstance(given, xr.Dataset) and "notes" in given.attrs and {"dropped", "suspect"} <= set(given.dims)
    if isinstance(given, xr.Dataset) and has_record and curves["day"].dtype.kind == "M":
        return _with_record(curves, given)
    return _with_empty_record(curves)

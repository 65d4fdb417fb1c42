"""Several scenarios as one Dataset along `scenario`, and one of them back out of it."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from fecc.analyses.scenarios.statistics.peaks import has_total
from fecc.stats.conventions import TOTAL

_COUNTS = dict.fromkeys(("days", "spells", "weight"), 0)


def stacked(results: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Join scenarios by their names. `size` is NaN on the days of the others, and so is a total that one lacks."""
    widest = max(results.values(), key=lambda result: result.sizes["series"])
    beside = [name for name in widest.coords if name != "series" and widest[name].dims == ("series",)]
    days = np.unique(np.concatenate([result["day"].values for result in results.values()]))
    alike = [
        result.drop_vars(beside).reindex(series=widest["series"].values, day=days, fill_value=_COUNTS)
        for result in results.values()
    ]
    names = xr.Variable("scenario", np.array(list(results)), {"long_name": "scenario", "units": "1"})
    joined = xr.concat(alike, "scenario", data_vars="all", coords="minimal", compat="override", join="override")
    units = np.array([result["series_units"].values[-1] for result in results.values()])
    joined["total_units"] = "scenario", units.astype(str), {"long_name": "unit of the total", "units": "1"}
    return joined.assign_coords({"scenario": names, **{name: widest[name].variable for name in beside}})


def each_of(scenarios: xr.Dataset) -> dict[str, xr.Dataset]:
    """Return each scenario by its name, as the function `scenario` gives it."""
    return {str(name): as_given(scenarios.sel(scenario=name)) for name in scenarios["scenario"].values}


def as_given(result: xr.Dataset) -> xr.Dataset:
    """Take from one scenario of scenarios.nc the days and the total that belong to the others."""
    if "total_units" not in result:
        return result
    sizes = result["size"].values * (1 if result["side"].item() == "high" else -1)
    result = result.isel(day=np.argsort(-sizes, kind="stable")[: np.count_nonzero(~np.isnan(sizes))])
    if has_total(result):
        units = [*result["series_units"].values[:-1], result["total_units"].item()]
        result = result.assign_coords(series_units=result["series_units"].copy(data=np.array(units)))
    elif result["series"].values[-1] == TOTAL and not result["days"].values[-1]:
        result = result.isel(series=slice(-1))
    return result.drop_vars(["total_units", "scenario"], errors="ignore")

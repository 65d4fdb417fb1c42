"""Make a result describe itself. Each result keeps its own long names, so that a new one repeats no other job."""

from collections.abc import Collection, Mapping

import xarray as xr

_OF_SERIES = {"series": "series", "series_a": "first series of the pair", "series_b": "second series of the pair"}


def labelled(
    result: xr.Dataset, long_names: Mapping[str, str], units: str = "1", with_units: Collection[str] = ()
) -> xr.Dataset:
    """Give the named variables their long names. Those in `with_units` get `units`, and the others have no unit."""
    for name, long_name in {**_OF_SERIES, **long_names}.items():
        if (variable := result.variables.get(name)) is None:
            continue
        variable.attrs["long_name"] = long_name
        if variable.dtype.kind != "M":
            variable.attrs["units"] = units if name in with_units else "1"
    return result

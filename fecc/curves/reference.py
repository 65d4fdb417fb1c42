"""Choose the series that a study's maps, or with `pairs: reference` all its pairs, start from."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from fecc.errors import BadKey
from fecc.world.places import distance_km

Wish = str | int | dict[str, float] | None  # the key `reference`


def reference_of(curves: xr.Dataset, wish: Wish) -> int:
    """Return the position of the series named, or nearest to the place given; else a region's middle, or the first."""
    if isinstance(wish, str | int):
        names = [str(name) for name in curves.indexes["series"]]
        if str(wish) not in names:
            raise BadKey(f"reference: {wish} holds no data or no usable day, so it was left out. Choose another.")
        return names.index(str(wish))
    if not wish and "region" not in json.loads(curves.attrs["settings"]):
        return 0
    if "lat" not in curves.coords:
        raise BadKey("reference: not every series has coordinates. Give the name of one.")
    lat, lon = curves["lat"].values, curves["lon"].values
    if wish and wish.get("lat") is not None:
        return int(distance_km(wish["lat"], wish["lon"], lat, lon).argmin())
    if np.ptp(lon) > 180:  # the mean longitude of such a region may lie outside it
        return len(lat) // 2
    return int(distance_km(lat.mean(), lon.mean(), lat, lon).argmin())


def sole_row(curves: xr.Dataset, keys: Mapping[str, Any]) -> tuple[int | None, dict[str, Any]]:
    """Return the reference's position, or None if all pairs are estimated; and the keys as a result records them."""
    others = {name: value for name, value in keys.items() if name not in ("pairs", "reference")}
    if keys["pairs"] == "all":
        return None, others
    reference = reference_of(curves, keys["reference"])
    return reference, others | {"pairs": "reference", "reference": str(curves["series"].values[reference])}

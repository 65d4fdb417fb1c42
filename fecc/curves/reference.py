"""Which series a study's maps, or with `pairs: reference` all its pairs, start from."""

import numpy as np
import xarray as xr

from fecc.errors import FeccError
from fecc.world.places import distance_km

Wish = str | int | dict[str, float] | None  # the key `reference`


def reference_of(curves: xr.Dataset, wish: Wish, is_region: bool) -> int:
    """The series that is named, or nearest to the place given. By default a region's middle, or the first series."""
    if isinstance(wish, str | int):
        names = [str(name) for name in curves.indexes["series"]]
        if str(wish) not in names:
            raise FeccError(f"reference: {wish} holds no data or no usable day, so it was left out. Choose another.")
        return names.index(str(wish))
    if not wish and not is_region:
        return 0
    if "lat" not in curves.coords:
        raise FeccError("reference: not every series has coordinates. Give the name of one.")
    lat, lon = curves["lat"].values, curves["lon"].values
    if wish and wish.get("lat") is not None:
        return int(distance_km(wish["lat"], wish["lon"], lat, lon).argmin())
    return len(lat) // 2 if np.ptp(lon) > 180 else int(distance_km(lat.mean(), lon.mean(), lat, lon).argmin())

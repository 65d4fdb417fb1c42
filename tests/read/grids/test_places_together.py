"""In every layout of grid, any set of locations reads the same together as one by one, and as was written."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from fecc.read.grids import cells
from fecc.read.observations.reading import read_observations
from fecc.read.options import Wanted

TIME = pd.date_range("2021-01-01", periods=36, freq="h")


def one_point(data):
    return data.isel(lat=0, lon=0)


def stations(data):
    return data.stack(station=("lat", "lon")).reset_index("station")


def curvilinear(data):
    lat, lon = xr.broadcast(data.lat, data.lon)
    return xr.DataArray(
        data.values,
        {"time": data.time, "lat": (("y", "x"), lat.values), "lon": (("x", "y"), lon.values.T)},
        ("time", "y", "x"),
    )


def forecast_steps(data):
    parted = data.coarsen(time=6).construct(time=("run", "step"))
    return parted.rename(time="valid_time")


def two_versions(data):
    early = data.time < TIME[20]
    return xr.concat([data.where(early), data.where(~early)], xr.Variable("expver", [1, 5]))


SPACES = {
    "box": lambda data: data,
    "point": one_point,
    "box of one cell": lambda data: data.isel(lat=[0], lon=[0]),
    "row": lambda data: data.isel(lat=0),
    "column": lambda data: data.isel(lon=0),
    "stations": stations,
    "curvilinear": curvilinear,
}
TIMES = {"plain": lambda data: data, "forecast steps": forecast_steps, "two versions": two_versions}


def field(rng, size):
    coords = {"time": TIME, "lat": 50 - np.arange(size) / 4, "lon": 10 + np.arange(size + 1) / 4}
    return xr.DataArray(rng.uniform(1, 9, (len(TIME), size, size + 1)), coords)


def read(places, first):
    wanted = [Wanted(name, ("a.nc",), lat=lat, lon=lon, timezone="UTC") for name, (lat, lon) in places.items()]
    period = TIME.values[first], TIME.values[-1]
    return [each.value[each.time >= period[0]] for each in read_observations(wanted, list(places), False, period)]


def check(rng, truth, stored, count):
    stored.transpose(*rng.permutation(stored.dims).tolist()).to_dataset(name="flow").to_netcdf("a.nc")
    lats, lons = (axis.values.ravel() for axis in xr.broadcast(stored.lat, stored.lon))
    chosen, first = rng.integers(len(lats), size=count), rng.integers(12)
    places = {f"P{i}": (lats[cell] + rng.uniform(-0.1, 0.1), lons[cell]) for i, cell in enumerate(chosen)}
    written = [truth.sel(lat=lats[cell], lon=lons[cell]).values[first:] for cell in chosen]
    np.testing.assert_array_equal(read(places, first), written)
    np.testing.assert_array_equal([read({name: place}, first)[0] for name, place in places.items()], written)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("space", SPACES)
def test_every_layout(space, times, here, monkeypatch):
    rng = np.random.default_rng(list(f"{space} {times}".encode()))
    for slab_values in (7, 10**6):
        monkeypatch.setattr(cells, "_SLAB_VALUES", slab_values)
        truth = field(rng, 2)
        check(rng, truth, TIMES[times](SPACES[space](truth)), rng.integers(2, 6))


def test_places_so_far_apart_that_the_box_is_split(rng, here):
    truth = field(rng, 150)
    check(rng, truth, truth, 9)

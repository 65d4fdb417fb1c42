import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fecc

STARTS = pd.date_range("2021-03-01", periods=24 * 30, freq="h", tz="UTC")


@pytest.fixture
def rain(rng):
    return pd.Series((rng.exponential(1, len(STARTS)) * (rng.random(len(STARTS)) < 0.15)).round(1), STARTS, name="rain")


@pytest.mark.parametrize("restarts", ["UTC", "America/Denver", None])
def test_running_totals_are_noticed_and_undone(restarts, rain, here):
    totals = (rain.groupby(STARTS.tz_convert(restarts).date) if restarts else rain).cumsum()
    totals.shift(freq="h").to_csv("a.csv", index_label="time")
    keys = {"temperature": False, "lat": 39.7, "lon": -105}
    assert "`accumulated: true`" in str(fecc.read_series("a.csv", **keys).attrs["notes"])
    assert "accumulated" not in str(fecc.read_series("a.csv", accumulated=False, **keys).attrs["notes"])
    series = fecc.read_series("a.csv", accumulated=True, **keys)
    assert series.index.tolist() == STARTS[1:].tolist()
    np.testing.assert_allclose(series, rain[1:], atol=1e-9)


def test_plain_rain_is_no_total(rain, here):
    rain.to_csv("a.csv", index_label="time")
    assert "accumulated" not in str(fecc.read_series("a.csv", temperature=False).attrs["notes"])


def test_times_that_end_their_bounds(rain, here):
    starts = STARTS.tz_localize(None).values
    ends = starts + np.timedelta64(1, "h")
    coords = {"time": ("time", ends, {"bounds": "time_bnds"}), "lat": 40.0, "lon": -105.0}
    data = xr.Dataset(
        {"pr": ("time", rain.values), "time_bnds": (("time", "two"), np.column_stack([starts, ends]))}, coords
    )
    data.to_netcdf("a.nc", encoding={"time": {"units": "hours since 2021-01-01"}})
    assert fecc.read_series("a.nc", temperature=False, lat=40, lon=-105).index.tolist() == STARTS.tolist()

"""Every real file, against what pandas and xarray read from it when told its layout."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import NEW_YORK, dropped, notes

import fecc

OHLC = ["time", "open", "high", "low", "close"]
NOT_FULL = "2020-01-20 2020-02-17 2020-11-27 2020-12-24 2022-11-25 2023-07-03 2023-11-24 2025-11-28 2025-12-24"
# folder: how pandas reads it, the stamps' zone, minutes a bar, and minutes from stamp to bar end
PRICES = {
    "sector9_5min_tradingview": ({}, "epoch", 5, 5),
    "etf5_1min_naive_ny": ({}, NEW_YORK, 1, 1),
    "tech5_1min_paris_time": ({}, "Europe/Paris", 1, 1),
    "xyz_1min_lumibot": ({}, NEW_YORK, 1, 0),
    "yfinance_old": ({}, "UTC", 1, 1),
    "yfinance_multiindex": ({"skiprows": [1, 2]}, "UTC", 1, 1),
    "alphavantage_2020": ({}, NEW_YORK, 1, 0),
    "alpaca": ({"index_col": 0}, "UTC", 1, 1),
    "firstrate_noheader": ({"names": OHLC}, NEW_YORK, 1, 1),
    "bloomberg_excel": ({"skiprows": 1}, NEW_YORK, 1, 1),
    "pacific_time_epoch_ms": ({}, "America/Los_Angeles", 5, 5),
}


def by_hand(path, options, zone, size, lag):
    table = pd.read_csv(path, **options).rename(columns=str.lower)
    table, stamps = table.rename(columns={"price": "close"} if "Paris" in zone else {}), table.iloc[:, 0]
    if zone == "epoch":
        time = pd.to_datetime(stamps, unit="s", utc=True)
    else:
        time = pd.to_datetime(stamps, format="mixed", errors="coerce", utc=True)
        time = time.dt.tz_localize(None).dt.tz_localize(zone)
    table.index = time.dt.tz_convert(NEW_YORK).dt.tz_localize(None) + pd.Timedelta(minutes=lag)
    table = table[table.index.notna()].dropna(subset="close")
    table = table[~table.index.duplicated()].sort_index().between_time("09:31", "16:00")
    for day, rows in table.groupby(table.index.strftime("%Y-%m-%d")):
        ends = pd.date_range(f"{day} 09:30", f"{day} 16:00", freq=f"{size}min")[1:]
        gaps = np.diff(np.r_[-1, ends.get_indexer(rows.index), len(ends)]) - 1
        if day not in NOT_FULL and gaps.max() * size <= 60:
            yield day, np.log(rows["close"].reindex(ends).ffill() / rows.get("open", rows["close"]).iloc[0]).fillna(0)


@pytest.mark.parametrize("folder", PRICES)
def test_prices(folder, shared):
    zone = PRICES[folder][1]
    keys = {} if zone in ("epoch", "UTC", NEW_YORK) else {"timezone": zone}
    for path in (shared / "data/prices" / folder).iterdir():
        curves = fecc.read_curves("prices", files=path, tickers=["A"], **keys)
        expected = dict(by_hand(path, *PRICES[folder]))
        assert curves.day.dt.strftime("%Y-%m-%d").values.tolist() == list(expected)
        np.testing.assert_allclose(curves.curve[0], list(expected.values()), atol=1e-12)
        if keys:
            with pytest.raises(fecc.FeccError, match=f"Set `timezone: {zone}`"):
                fecc.read_curves("prices", files=path)


def test_halts_stay_and_holidays_go(shared):
    curves = fecc.read_curves("prices", files=shared / "data/prices/xyz_1min_lumibot/*")
    assert curves.curve.sel(day=[f"2020-03-{day}" for day in ("09", "12", "16", "18")]).shape == (1, 4, 390)
    assert list(dropped(curves)) == ["2020-01-20", "2020-02-17"]


def test_files_with_little_but_a_header(shared):
    files = shared / "data/prices/metatrader5_hourly/*"
    with pytest.raises(fecc.FeccError, match="[Ss]et `timezone: Europe/Athens`"):
        fecc.read_prices(files)
    table = fecc.read_prices(files, timezone="UTC+2")
    assert (len(table), table["start"][0]) == (16, pd.Timestamp("2023-01-03 14:00Z"))
    with pytest.raises(fecc.FeccError, match="lack the regular session"):
        fecc.read_curves("prices", files=shared / "data/prices/databento_1s/*")


@pytest.mark.parametrize(
    ("name", "lat", "lon"),
    [
        ("berlin_2017_2x3_legacy.nc", 52.52, 13.4),
        ("points_2019/54.25N_9.00E.nc", 54.16, 9.08),
        ("points_2019/54.50N_7.75E.nc", 54.43, 7.68),
        ("qatar_2023_9x7_newcds.nc", 25.29, 51.53),
        ("colorado_3h_legacy.nc", 40.585, -105.084),
        ("colorado_3h_newcds.nc", 40.585, -105.084),
        ("era5land_kerala_nan_sea.zip", 10.52, 76.21),
        ("legacy_expver_dim_monthly.nc", 43.5, 12.5),
        ("lon_0_360_legacy_1step.nc", 40, -100),
        ("newcds_zip_named_nc_6hourly.nc", -7.54, 110.44),
        ("timeseries_paris_2024.zip", 48.85, 2.35),
        ("uk_2019-03_t2m.grib", 51.5, -0.2),
    ],
)
def test_grids(name, lat, lon, shared, tmp_path):
    path = plain = shared / "data/climate" / name
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            plain = archive.extract(next(member for member in archive.namelist() if "accum" not in member), tmp_path)
    t2m = xr.load_dataset(plain, **{"indexpath": ""} if name.endswith("grib") else {}).t2m
    if t2m.latitude.ndim:
        t2m = t2m.sel(latitude=lat, longitude=lon % 360 if "360" in name else lon, method="nearest")
    t2m = t2m.max("expver") if "expver" in t2m.dims else t2m
    series = fecc.read_series(path, lat=lat, lon=lon)
    np.testing.assert_allclose(series, t2m.astype(float) - 273.15, atol=1e-9)
    np.testing.assert_array_equal(series.index.tz_localize(None), t2m[t2m.dims[0]])


@pytest.mark.parametrize(
    ("name", "lat", "lon", "keys", "words"),
    [
        ("austin*", 30.32, -97.76, {}, "units: F"),
        ("austin*", 30.32, -97.76, {"units": "C"}, "cannot be air temperature"),
        ("era5land*", 9, 75, {}, "sea cell"),
        ("legacy_expver*", 43.5, 12.5, {}, "too coarse"),
        ("lon_0_360*", 40, -100, {}, "too coarse"),
        ("newcds_zip*", -7.5, 110.4, {}, "too coarse"),
        ("qatar*", 51.53, 25.29, {}, "swapped"),
        ("timeseries_wind*", 56.5, -2, {}, "u100, v10"),
    ],
)
def test_refusals(name, lat, lon, keys, words, shared):
    with pytest.raises(fecc.FeccError, match=words):
        fecc.read_curves(
            "temperature", files=shared / "data/climate" / name, locations={"A": {"lat": lat, "lon": lon}}, **keys
        )


@pytest.mark.parametrize(
    ("name", "lat", "lon", "offset"), [("austin*", 30.32, -97.76, 6), ("noaa_lcd*", 33.63, -84.44, 5)]
)
def test_noaa_stations_keep_standard_time(name, lat, lon, offset, shared):
    (path,) = (shared / "data/climate").glob(name)
    table = pd.read_csv(path, dtype=str).dropna(subset="HourlyDryBulbTemperature")
    time = pd.to_datetime(table["DATE"] + " " + table["HOUR"] if "HOUR" in table else table["DATE"], utc=True)
    expected = ((table["HourlyDryBulbTemperature"].astype(float) - 32) / 1.8).groupby(time + pd.Timedelta(hours=offset))
    expected, series = expected.first()[expected.nunique() == 1], fecc.read_series(path, lat=lat, lon=lon, units="F")
    assert series.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(series, expected)


def test_open_meteo_goes_by_its_offset(shared):
    path = shared / "data/climate/openmeteo_freiburg_2021.csv"
    table = pd.read_csv(io.StringIO(path.read_text("utf-8").split("\n\n")[1]), index_col=0)
    curves = fecc.read_curves("temperature", files=path, locations={"A": {"lat": 48.25, "lon": 7.5}})
    np.testing.assert_allclose(
        curves.curve.sel(day="2021-07-02")[0], table.iloc[:, 0]["2021-07-01T23:00":"2021-07-02T22:00"]
    )
    path = shared / "data/climate/openmeteo_multi_location.json"
    for place in json.loads(path.read_text()):
        series = fecc.read_series(path, lat=place["latitude"], lon=place["longitude"])
        assert series.tolist() == place["hourly"]["temperature_2m"]


def test_the_season_rules_the_colorado_heat_wave(shared):
    files, place = shared / "data/climate/colorado_20city_weighted_2015-2022.csv", {"A": {"lat": 39.74, "lon": -104.99}}
    curves = fecc.read_curves(
        "temperature", files=files, locations=place, units="C", start="2021-05-12", end="2021-08-31"
    )
    assert (curves.curve.shape, notes(curves, "dropped")) == ((1, 112, 24), {"identical duplicate rows": 7})

    def top(**recipe):
        norm = fecc.fit_margins(curves.curve, **recipe).norm[0]
        return norm.sortby(-norm).day.values[:10].astype("M8[D]").astype(str)

    assert max(top()) < "2021-06-05"
    assert fecc.fit_margins(curves.curve).season_share > 0.5
    assert all("2021-06-08" <= day <= "2021-06-23" for day in top(center="seasonal", extremes="high")[:3])
    load = fecc.read_curves("series", files=files, locations=place, columns={"value": "EnergyDemand"})
    assert (
        load.curve.sel(day="2021-07-01")[0, 0]
        == pd.read_csv(files, index_col="time")["EnergyDemand"]["2021-07-01 00:00:00-06:00"]
    )

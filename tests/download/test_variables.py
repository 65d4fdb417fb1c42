"""ERA5's variables by their plain names: from both sources, and in the user's own files."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import ROOT, fecc_command, notes
from stand_in import weather

import fecc
from fecc.download.request import Download
from fecc.results.notes import notes_of
from fecc.world.era5 import QUANTITIES

DATA = ROOT.parent / "shared/data"
PLACE = {"lat": 40.5, "lon": -105}
TIME = pd.date_range("2020-12-30 07:00", periods=120, freq="h")  # five days in Denver
NOW, NEXT = weather(40.5, -105, TIME), weather(40.5, -105, TIME + pd.Timedelta("1h"))
TRUTH = {
    "temperature": (NOW["t2m"] - 273.15, "°C"),
    "dew_point": (NOW["d2m"] - 273.15, "°C"),
    "precipitation": (NEXT["tp"] * 1000, "mm"),
    "wind_speed": (np.hypot(NOW["u10"], NOW["v10"]), "m/s"),
    "wind_speed_100m": (np.hypot(NOW["u100"], NOW["v100"]), "m/s"),
    "gust": (NEXT["fg10"], "m/s"),
    "solar_radiation": (NEXT["ssrd"] / 3600, "W/m²"),
    "pressure": (NOW["msl"] / 100, "hPa"),
}


def get(start="2020-12-30", end="2021-01-03", kind="series", **keys):
    return fecc.read_curves(kind, start=start, end=end, **({"locations": {"A": PLACE}} | keys))


def assert_true(curves, variable):
    np.testing.assert_allclose(curves.curve[0].values.ravel(), TRUTH[variable][0], atol=1e-6)
    assert curves.curve.units == TRUTH[variable][1]


@pytest.mark.parametrize("variable", QUANTITIES)
@pytest.mark.parametrize("faults", [[], ["withdrawn"]], ids=["point", "gridded"])
def test_the_cds_gives_each_variable(variable, faults, service):
    service.faults[40.5] = list(faults)
    curves = get(source="era5", variable=variable)
    assert_true(curves, variable)
    assert ("area" in service.requests[-1], notes(curves, "warning")) == (bool(faults), {})


@pytest.mark.parametrize("variable", QUANTITIES)
def test_open_meteo_gives_each_variable(variable, service):
    curves, (truth, unit) = get(source="open-meteo", variable=variable), TRUTH[variable]
    truth = NOW["i10fg"] if variable == "gust" else truth
    np.testing.assert_allclose(curves.curve[0].values.ravel(), truth, atol=0.501 * QUANTITIES[variable].open_meteo_step)
    assert (curves.curve.units, "gusts differ" in str(notes(curves, "assumed"))) == (unit, variable == "gust")
    assert len(notes(curves, "warning")) == 1  # its terms


@pytest.mark.parametrize("source", ["era5", "open-meteo"])
@pytest.mark.parametrize(("variable", "combine"), [("precipitation", np.sum), ("solar_radiation", np.mean)])
def test_periods_join_across_replies_and_make_longer_steps(source, variable, combine, service):
    get(source=source, variable=variable, end="2020-12-31")
    curves = get(source=source, variable=variable, step="3h")
    np.testing.assert_allclose(curves.curve[0], combine(TRUTH[variable][0].reshape(5, 8, 3), axis=2), 1e-3, 0.5)
    assert len(service.requests) == 2


def test_a_region_of_wind_is_never_over_the_cost_limit(service):
    region = {"north": 40.5, "west": -105, "south": 40.25, "east": -105}
    curves = get("2019-06-01", source="era5", variable="wind_speed", region=region, locations=None)
    assert_true(curves.isel(day=slice(-5, None)), "wind_speed")
    assert len(service.requests) == len(service.jobs) == 2


def test_rain_and_wind_in_one_town(service):
    town = {"rain": PLACE | {"variable": "precipitation"}, "wind": PLACE}
    curves = get(source="era5", variable="wind_speed", locations=town)
    assert curves.series_units.values.tolist() == ["mm", "m/s"]
    assert [note["code"] for note in notes_of(curves, "warning")] == ["different-units"]
    twice = get(source="era5", variable="wind_speed", locations=town | {"again": PLACE})
    assert "the same: again and wind." in str(notes(twice, "warning"))
    assert len(service.requests) == 2


def test_temperature_has_one_cache_under_its_old_name(service):
    old = '{"source": "era5", "start": "a", "end": "b", "ticker": "", "area": [1, 2]}'
    assert Download.from_json(old).to_json() == old
    get(source="era5", kind="temperature")
    assert_true(get(source="era5", variable="temperature"), "temperature")
    assert len(service.requests) == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "needs a `variable:` for A"),
        ({"variable": "tp"}, "no variable 'tp'.*precipitation"),
        ({"variable": "gust", "kind": "temperature"}, "kind: series"),
        ({"variable": "gust", "locations": {"A": PLACE | {"units": "kn"}}}, "Remove units"),
    ],
)
def test_a_wrong_variable_asks_nothing(keys, words, service):
    with pytest.raises(fecc.FeccError, match=words):
        get(source="era5", **keys)
    assert not service.requests


def own_files(folder, layout):
    time = pd.date_range("2020-12-29", "2021-01-05", freq="h")
    table = pd.DataFrame(weather(40.5, -105, time), time.rename("time" if layout == "old" else "valid_time"))
    grid = table.drop(columns="i10fg").to_xarray().expand_dims(latitude=[40.5], longitude=[255.0])
    grid.attrs["history"] = "ecmwf"
    if layout == "csv":
        table.assign(latitude=40.5, longitude=-105).to_csv(folder / "era5.csv")
    elif layout == "zip":
        with zipfile.ZipFile(folder / "era5.zip", "w") as archive:
            for name in grid:  # so the wind's components are in different members
                archive.writestr(f"{name}.nc", bytes(grid[[name]].to_netcdf(engine="scipy")))
    else:
        grid.to_netcdf(folder / "era5.nc")
    return "era5.*"


@pytest.mark.parametrize("layout", ["csv", "zip", "old", "new"])
def test_the_names_work_on_own_files(layout, here):
    files = own_files(here, layout)
    curves = get(files=files, locations={name: PLACE | {"variable": name} for name in TRUTH})
    np.testing.assert_allclose(curves.curve.values.reshape(8, -1), [values for values, _ in TRUTH.values()], atol=1e-6)
    assert curves.series_units.values.tolist() == [unit for _, unit in TRUTH.values()]
    assert [note["code"] for note in notes_of(curves, "warning")] == ["different-units"]
    assert_true(get(files=files, kind="temperature", variable="dew_point"), "dew_point")
    if layout != "csv":
        assert_true(get(files=files, variable="wind_speed", region="all", locations=None), "wind_speed")


def test_inspect_drafts_no_column_beside_a_plain_name(here):
    own_files(here, "csv")
    told = fecc_command(here, "inspect", "era5.csv", "--set", "variable=wind_speed")
    assert ("√(u10² + v10²)" in told, "columns: {" in told) == (True, False)


def test_a_files_own_name_is_read_as_it_is(here):
    pd.DataFrame({"time": TIME, "pressure (bar)": NOW["u10"], "msl": 1.0}).to_csv("a.csv", index=False)
    series = fecc.read_series("a.csv", temperature=False, variable="pressure", timezone="UTC")
    np.testing.assert_allclose(series, NOW["u10"])
    assert series.attrs["units"] == "bar"


def test_open_meteos_column_that_the_user_converts_is_converted_once(here):
    table = pd.DataFrame({"time": TIME, "wind_speed_100m (km/h)": 36.0})
    (here / "a.csv").write_text("latitude,longitude,utc_offset_seconds\n40.5,-105,0\n\n" + table.to_csv(index=False))
    for keys, speed, unit in [
        ({}, 10, "m/s"),
        ({"scale": 1 / 3.6, "units": "m/s"}, 10, "m/s"),
        ({"units": "kph"}, 36, "kph"),
    ]:
        series = fecc.read_series("a.csv", temperature=False, variable="wind_speed_100m", **keys)
        assert (series.mean(), series.attrs["units"]) == (pytest.approx(speed), unit)


def test_running_totals_of_radiation_become_means(here):
    time = pd.date_range("2021-01-01 03:00", periods=80, freq="3h")
    watts = np.random.default_rng(0).uniform(1, 500, (10, 8))
    totals = ("valid_time", (watts * 3 * 3600).cumsum(axis=1).ravel(), {"units": "J m**-2"})
    xr.Dataset({"ssrd": totals}, {"valid_time": time}).expand_dims(latitude=[0.0], longitude=[0.0]).to_netcdf("land.nc")
    place = {"A": {"lat": 0, "lon": 0, "timezone": "UTC"}}
    curves = get("2021-01-02", "2021-01-10", files="land.nc", variable="solar_radiation", locations=place, step="6h")
    np.testing.assert_allclose(curves.curve[0], watts[1:].reshape(9, 4, 2).mean(axis=2))


def test_units_says_what_a_table_is_in(here):
    pd.DataFrame({"valid_time": TIME, "tp": NOW["tp"] * 1000}).to_csv("a.csv", index=False)
    series = fecc.read_series("a.csv", temperature=False, variable="precipitation", units="mm", timezone="UTC")
    np.testing.assert_allclose(series, NOW["tp"] * 1000)


@pytest.mark.skipif(not DATA.exists(), reason="needs the real files")
class TestRealFiles:
    def read(self, path, variable, lat, lon):
        return fecc.read_series(str(DATA / path), lat=lat, lon=lon, temperature=False, variable=variable)

    def test_the_old_layout(self):
        path = "climate/berlin_2017_2x3_legacy.nc"
        with xr.open_dataset(DATA / path) as file:
            cell = file.isel(latitude=0, longitude=0).load()
        np.testing.assert_allclose(self.read(path, "wind_speed_100m", 52.6, 13.1), np.hypot(cell.u100, cell.v100))
        sun = self.read(path, "solar_radiation", 52.6, 13.1)
        np.testing.assert_allclose(sun, cell.ssrd / 3600)
        assert (str(sun.index[0]), 100 < sun.mean() < 140) == ("2016-12-31 23:00:00+00:00", True)

    def test_the_point_product(self):
        assert 2 < self.read("climate/timeseries_paris_2024.zip", "wind_speed", 48.75, 2.25).mean() < 5
        assert 5 < self.read("climate/timeseries_paris_2024.zip", "dew_point", 48.75, 2.25).mean() < 12
        with pytest.raises(fecc.FeccError, match="needs both u10 and v10.*only v10"):
            self.read("climate/timeseries_wind_only.csv", "wind_speed", 56.75, -2)

    def test_open_meteos_files(self):
        path = "climate/openmeteo_freiburg_2021.csv"
        rain = self.read(path, "precipitation", 48.25, 7.5)
        np.testing.assert_allclose(rain, pd.read_csv(DATA / path, skiprows=3)["precipitation (mm)"])
        assert str(rain.index[0]) == "2020-12-31 22:00:00+00:00"
        path = "climate/openmeteo_multi_location.json"
        knots = pd.read_json(DATA / path)["hourly"][0]["wind_speed_10m"]
        np.testing.assert_allclose(self.read(path, "wind_speed", 43.76, 15.36), np.array(knots) * 0.514444, 1e-5)

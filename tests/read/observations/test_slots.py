"""Each value has its own period, and reaches the curve's points by overlap."""

import json

import numpy as np
import pandas as pd
import pytest
import slots
import xarray as xr
from samples import ROOT

import fecc
from fecc.curves.series_days import SeriesDays

HOURS = pd.date_range("2021-07-01", periods=24 * 6, freq="h")
DAVOS = ROOT.parent / "shared/data/series"


def warned(result):
    notes = result.attrs["notes"]
    notes = json.loads(notes) if isinstance(notes, str) else notes
    return {note["code"]: note for note in notes if note["kind"] == "warning"}


def read(values, index, **keys):
    pd.Series(values, index, name=keys.pop("label", "value")).to_csv("a.csv", index_label="time")
    return fecc.read_curves("series", **{"files": "a.csv", "locations": ["A"], "timezone": "UTC"} | keys)


@pytest.mark.parametrize("seed", range(33))
def test_known_periods_are_read_back(seed, here):
    assert slots.outcome(seed, here) in ("right", "cured")


def test_a_change_of_step_asks_what_the_values_are(here):
    index = HOURS[:72].append(pd.date_range(HOURS[72], periods=288, freq="15min"))
    assert {"aggregate": "sum"} in map(dict, warned(read(1.0, index))["step-changes"]["alike"])
    curves = read(1.0, index, aggregate="sum")
    assert curves.curve.values[0].tolist() == [[1] * 24] * 3 + [[4] * 24] * 3
    assert "step-changes" not in warned(curves) and "from 1h to 15min at 2021-07-04T00:00" in curves.attrs["notes"]


@pytest.mark.parametrize("stamp", ["start", "end"])
def test_missing_rows_are_no_longer_periods(stamp, here):
    index = HOURS + pd.Timedelta(hours=1 if stamp == "end" else 0)
    curves = read(2.0, index.delete([30, 32, 34, 60, 61]), aggregate="sum", stamp=stamp, step="6h")
    np.testing.assert_allclose(curves.curve, np.full((1, 6, 4), 12))
    assert "gaps of 5 h in all" in warned(curves)["uncovered"]["text"]


def test_a_long_gap_costs_only_its_day(here):
    curves = read(2.0, HOURS.delete(range(42, 48)), aggregate="sum", step="30min")
    assert curves.day.dt.day.values.tolist() == [1, 3, 4, 5, 6]


def test_periods_by_the_clock_keep_their_sums_when_it_changes(here):
    index = pd.date_range("2021-03-25", periods=48, freq="3h")
    curves = read(6.0, index, aggregate="sum", step="1h", timezone="Europe/Berlin")
    assert curves.curve.sel(day="2021-03-28").values[0, :4].tolist() == [3, 3, 2, 2]
    assert "uncovered" not in warned(curves) and "24 hours from midnight" in curves.attrs["notes"]


def test_overlapping_periods_are_warned_of(here):
    labels = HOURS.strftime("%Y-%m-%dT%H:%MZ/") + (HOURS + pd.Timedelta("3h")).strftime("%Y-%m-%dT%H:%MZ")
    curves = read(3.0, labels, aggregate="sum", step="1h")
    assert "overlapping" in warned(curves) and (curves.curve == 1).all()


@pytest.mark.parametrize("lon", [0.0, 10.0])
def test_era5_four_times_a_day(lon):
    time = pd.date_range("2021-01-01", periods=120, freq="6h")
    sun = xr.DataArray(9.0 * (time.hour == 12), {"time": time, "lat": 50, "lon": lon}, "time", "ssrd")
    curves = fecc.daily_curves(sun.assign_attrs(units="J m**-2"), max_gap="6h", timezone="UTC")
    assert curves.curve.sel(t=11).values.min() == 9
    assert "covers 1h, but they are 6h apart" in warned(curves)["uncovered"]["text"]
    assert "increment was taken" not in curves.attrs["notes"]


@pytest.mark.parametrize(("aggregate", "right"), [("sample", [1, 3]), ("mean", [1.5, 3.5]), ("sum", [3, 7])])
def test_curves_at_a_coarser_step(aggregate, right):
    t = np.arange(4) * np.timedelta64(6, "h")
    series = SeriesDays("A", None, None, np.array([[1.0, 2, 3, 4]]), t, t, "", "", "", aggregate=aggregate)
    assert series.values_at(t[::2]).tolist() == [right]


@pytest.mark.parametrize("header", [("valid_time", "tp"), ("VALID_TIME", "TP"), ("Valid Time", "tp (m)")])
def test_era5s_table_is_known_after_a_spreadsheet(header, here):
    pd.Series(1.0, HOURS, name=header[1]).to_csv("a.csv", index_label=header[0])
    series = fecc.read_series("a.csv", temperature=False, timezone="UTC")
    assert series.index[0] == pd.Timestamp("2021-06-30 23:00", tz="UTC")


def levels():
    values = np.add.outer([500.0, 850.0], np.arange(len(HOURS)))
    return xr.DataArray(values, {"level": [500, 850], "time": HOURS, "lat": 47.0, "lon": 10.0}, ("level", "time"), "z")


def test_where_picks_a_level(here):
    levels().to_netcdf("a.nc")
    keys = {"lat": 47, "lon": 10, "temperature": False}
    with pytest.raises(fecc.FeccError) as caught:
        fecc.read_series("a.nc", **keys)
    assert [fecc.read_series("a.nc", **keys, **cure).iloc[0] for cure in caught.value.alike] == [500, 850]
    with pytest.raises(fecc.FeccError, match="it has 500, 850"):
        fecc.read_series("a.nc", where={"level": 700}, **keys)
    region = fecc.read_curves("series", files="a.nc", region="all", where={"level": 850.0})
    assert region.curve.min() == 850 + 22
    places = {"low": {"lat": 47, "lon": 10}, "high": {"lat": 47, "lon": 10, "where": {"level": 500}}}
    both = fecc.read_curves("series", files="a.nc", locations=places, where={"level": 850}).curve
    assert (both.sel(series="low") - both.sel(series="high") == 350).all()


def test_where_in_memory():
    for data in (levels(), levels().to_series().reset_index()):
        curves = fecc.daily_curves(data, where={"level": 850}, timezone="UTC")
        assert curves.curve.values.ravel().tolist() == list(range(850, 850 + len(HOURS)))


def test_autumn_must_repeat_its_hour(here):
    steady = pd.date_range("2021-10-25", periods=24 * 12, freq="h")
    keys = {"timezone": "Europe/Berlin"}
    cure = warned(read(np.arange(288.0), steady, **keys))["unrepeated-hour"]["alike"][0]
    cured = read(np.arange(288.0), steady, **keys, **cure)
    assert cured.curve.sel(day="2021-10-26", t=1).item() == 24 and "unrepeated-hour" not in warned(cured)
    by_clock = steady.tz_localize("UTC").tz_convert("Europe/Berlin").tz_localize(None)
    assert "unrepeated-hour" not in warned(read(np.arange(288.0), by_clock, **keys))


@pytest.mark.parametrize(("label", "spread", "is_warned"), [("wind_dir", 5, True), ("D", 30, True), ("load", 5, False)])
def test_a_direction_is_warned_of(label, spread, is_warned, rng, here):
    values = rng.normal(200 if spread == 5 else 0, spread, len(HOURS)) % 360
    assert ("direction" in warned(read(values, HOURS, label=label))) == is_warned


def test_unreadable_stamps_are_no_sea_cell(here):
    pd.DataFrame({"time": HOURS.strftime("%Y-%m-%d %H:%M"), "value": 1.0, "lat": 5, "lon": 5}).to_csv(
        "a.csv", index=False
    )
    with pytest.raises(fecc.FeccError, match="stamp") as caught:
        fecc.read_series("a.csv", lat=5, lon=5, temperature=False, time_format="%d.%m.%Y %H")
    assert "sea cell" not in str(caught.value)


@pytest.mark.skipif(not DAVOS.exists(), reason="needs the real files")
@pytest.mark.parametrize("step", ["1h", "6h"])
def test_the_rain_of_davos_is_conserved(step):
    path = DAVOS / "davos_surface_legacy.nc"
    rain = xr.load_dataset(path).tp.sel(latitude=46.8, longitude=9.8, method="nearest")
    curves = fecc.read_curves("series", files=path, variable="tp", locations={"Davos": [46.8, 9.8]}, step=step)
    # In winter, a local day is the stamps from 00:00 to 23:00 UTC.
    np.testing.assert_allclose(curves.curve.sum("t")[0], rain.resample(time="D").sum(), atol=1e-9)

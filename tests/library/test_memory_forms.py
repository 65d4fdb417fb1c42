"""The type and the order in which data and keys come change no curve."""

from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import bars, dropped, grid, notes, weather

import fecc

WIDE = pd.DataFrame({"A": weather(days=8), "B": weather(days=8, seed=1)})
ARRAY = xr.DataArray(WIDE.tz_localize(None), dims=("time", "station"))
PLACES = {"A": {"lat": 39.7, "lon": -105.0}, "B": {"lat": 35.7, "lon": 139.7}}
ZONES = ["America/Denver", "Asia/Tokyo"]
PLACED = (ARRAY + 273.15).assign_coords(lat=("station", [39.7, 35.7]), lon=("station", [-105.0, 139.7]))
PLACED = PLACED.rename("t2m").assign_attrs(units="K")
DAYS = ["2021-07-02", "2021-07-04"]


def test_a_dict_of_arrays_keeps_coordinates_and_units():
    curves = fecc.daily_curves({name: PLACED.sel(station=name) for name in "AB"})
    assert (curves.timezone.values.tolist(), curves.curve.units) == (ZONES, "°C")
    assert curves.curve.sel(series="B", day="2021-07-04")[0] == pytest.approx(WIDE["B"]["2021-07-03 15:00Z"])
    xr.testing.assert_equal(curves, fecc.daily_curves(PLACED))
    levels = xr.Dataset({name: ARRAY.sel(station=name, drop=True).assign_attrs(units="m") for name in "AB"})
    assert fecc.daily_curves(levels).curve.units == "m"
    assert "midnight UTC" in str(notes(fecc.daily_curves({"A": ARRAY[:, 0], "B": WIDE["B"]}), "warning"))


@pytest.mark.filterwarnings("ignore:.*no effect")
@pytest.mark.parametrize(
    ("keys", "zones"),
    [
        ({"timezone": "Europe/Paris", "locations": PLACES}, ZONES),
        ({"timezone": "Europe/Paris", "locations": {"A": PLACES["A"]}}, [ZONES[0], "Europe/Paris"]),
        ({"timezone": {"A": "UTC"}, "locations": PLACES}, ["UTC", ZONES[1]]),
        ({"timezone": ZoneInfo("Europe/Paris"), "locations": {"B": {"timezone": "UTC"}}}, ["Europe/Paris", "UTC"]),
    ],
)
def test_zones_have_one_precedence(keys, zones):
    first, *others = (fecc.daily_curves(data, **keys) for data in (WIDE, ARRAY, {"A": ARRAY[:, 0], "B": WIDE["B"]}))
    assert first.timezone.values.tolist() == zones
    for other in others:
        xr.testing.assert_equal(first.curve, other.curve)


@pytest.mark.parametrize(
    "keys",
    [
        {"timezone": "Europe/Paris", "locations": PLACES},
        {"locations": ["A"]},
        {"timezone": {"A": "UTC"}, "locations": {"A": {"timezone": ZONES[0]}}},
    ],
)
def test_what_is_overruled_is_told_of(keys):
    with pytest.warns(UserWarning, match="no effect"):
        fecc.daily_curves(ARRAY, **keys)


@pytest.mark.parametrize(
    "days",
    [
        pd.DatetimeIndex(DAYS),
        pd.DatetimeIndex(DAYS, tz="Asia/Tokyo"),
        pd.Series(pd.DatetimeIndex(DAYS)),
        pd.PeriodIndex(DAYS, freq="D"),
        np.array(DAYS, "M8[ns]"),
        list(np.array(DAYS, "M8[D]")),
        xr.DataArray(np.array(DAYS, "M8[ns]")),
        {date.fromisoformat(day) for day in DAYS},
    ],
)
def test_days_of_any_type(days):
    assert list(dropped(fecc.daily_curves(WIDE, exclude_days=days))) == DAYS
    start, end = sorted(days) if isinstance(days, set) else days
    keys = {
        "start": start,
        "end": end,
        "months": np.arange(6, 9),
        "step": pd.Timedelta("2h"),
        "max_gap": np.timedelta64(3, "h"),
    }
    np.testing.assert_array_equal(fecc.daily_curves(WIDE, **keys).curve[0].values.ravel(), WIDE["A"][24:96:2])


@pytest.mark.parametrize("day", [pd.NaT, np.datetime64("NaT"), np.datetime64("2021-07"), pd.Period("2021-07")])
def test_what_is_no_one_day_is_refused(day):
    with pytest.raises(fecc.FeccError, match="not a date"):
        fecc.daily_curves(WIDE, end=day)


def test_locations_as_a_frame(here):
    frame = pd.DataFrame(PLACES).T
    spelled = (
        frame.set_axis(["Latitude", "Longitude"], axis=1)
        .reset_index(names="Name")
        .assign(people=5, tz=[None, "Asia/Tokyo"])
    )
    WIDE.to_csv("a.csv", index_label="time")
    for table in (frame, spelled):
        assert fecc.daily_curves(WIDE, locations=table).timezone.values.tolist() == ZONES
        assert fecc.read_curves("series", files="a.csv", locations=table).lat.values.tolist() == [39.7, 35.7]
    for table, words in [(frame.iloc[[0, 0]], "twice"), (frame[["lat"]], "lon is missing"), (frame[[]], "lat and lon")]:
        with pytest.raises(fecc.FeccError, match=words):
            fecc.daily_curves(WIDE, locations=table)


def test_nullable_and_object_arrays():
    holed = WIDE["A"].tz_localize(None).rename_axis("time").mask(np.arange(len(WIDE)) == 30)
    expected = fecc.daily_curves(holed).curve
    for series in (holed.astype("Float64"), holed.astype("Float64").astype(object), holed.astype(object)):
        for array in (series.to_xarray(), xr.DataArray(series)):
            xr.testing.assert_equal(fecc.daily_curves(array).curve, expected)
            xr.testing.assert_equal(fecc.daily_curves({"A": array}).curve, expected)
    closes = bars().set_index("time")["close"]
    xr.testing.assert_equal(fecc.return_curves(closes.astype(object).to_xarray()), fecc.return_curves(closes))


@pytest.mark.parametrize("build", [fecc.daily_curves, fecc.return_curves])
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ARRAY[:0], "empty"),
        (ARRAY[:, :0], "empty"),
        ({"A": ARRAY[:0, 0]}, "empty"),
        (WIDE[[]], "empty"),
        (xr.full_like(ARRAY, "x", object), "real numbers"),
    ],
)
def test_empty_and_unreadable_data(build, data, words):
    with pytest.raises(fecc.FeccError, match=words):
        build(data)


def test_no_days_is_a_warning(here):
    holed = WIDE[(WIDE.index.hour < 8) | (WIDE.index.hour > 14)]
    holed.to_csv("a.csv", index_label="time")
    for build in (
        lambda: fecc.read_curves("series", files="a.csv", locations=["A", "B"], timezone="UTC"),
        lambda: fecc.daily_curves(holed),
        lambda: fecc.return_curves(
            bars().drop(index=[day * 78 + 5 + 15 * day + bar for day in range(4) for bar in range(15)])
        ),
    ):
        with pytest.warns(UserWarning, match="dropped .a gap longer than max_gap"):
            assert "Too few days" in str(notes(build(), "warning"))


def shuffled(data, rng):
    if isinstance(data, dict):
        return {name: shuffled(data[name], rng) for name in rng.permutation(list(data))}
    if isinstance(data, xr.DataArray):
        order = {dim: rng.permutation(size) for dim, size in data.sizes.items()}
        return data.isel(order).transpose(*rng.permutation(data.dims))
    return data.iloc[tuple(rng.permutation(size) for size in data.shape)]


TABLES = {name: bars(seed=seed).set_index("time") for seed, name in enumerate(["AAA", "BBB"])}
CLOSES = pd.DataFrame({name: table["close"] for name, table in TABLES.items()})
INPUTS = {
    "frame": (fecc.daily_curves, WIDE),
    "text stamps": (fecc.daily_curves, WIDE.set_axis(WIDE.index.astype(str))),
    "series": (fecc.daily_curves, dict(WIDE.items())),
    "stations": (fecc.daily_curves, PLACED),
    "periods": (fecc.daily_curves, ARRAY.assign_coords(time=ARRAY.indexes["time"].to_period("h"))),
    "offsets": (fecc.daily_curves, ARRAY.assign_coords(time=WIDE.index.astype(str))),
    "arrays": (fecc.daily_curves, {name: PLACED.sel(station=name) for name in "AB"}),
    "grid": (lambda data: fecc.daily_curves(data, start="2021-01-04", end="2021-01-05"), grid(days=9).t2m),
    "bars": (fecc.return_curves, TABLES),
    "two levels": (fecc.return_curves, pd.concat(TABLES, axis=1)),
    "long": (fecc.return_curves, pd.concat(TABLES, names=["symbol"]).reset_index()),
    "closes": (fecc.return_curves, xr.DataArray(CLOSES, dims=("time", "ticker"))),
}


@pytest.mark.parametrize("form", INPUTS)
def test_shuffling_any_axis_changes_no_curve(form, rng):
    build, data = INPUTS[form]
    expected = build(data).curve
    assert expected.size
    for _ in range(3):
        xr.testing.assert_equal(build(shuffled(data, rng)).curve.sel(series=expected.series), expected)

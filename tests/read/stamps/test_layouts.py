"""The same hours of weather, with their time written in many ways."""

import json

import numpy as np
import pandas as pd
import pytest
from samples import advice, notes, weather

import fecc

TRUTH = weather(days=16)
PLACE = {"lat": 39.74, "lon": -104.99}


def table(header, form, zone="UTC", above="", scale=1, separator=","):
    stamps = TRUTH.index.tz_convert(zone).strftime(form)
    rows = [f"{stamp}{separator}{value * scale:g}" for stamp, value in zip(stamps, TRUTH, strict=True)]
    return above + "\n".join([header] * bool(header) + rows) + "\n"


def read(here, text, **keys):
    (here / "a.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    return fecc.read_series("a.txt", **PLACE, **keys)


UTC = {"timezone": "UTC"}
LAYOUTS = {
    "parts in another order": (table("Day,Month,Year,Hour,temp_c", "%d,%m,%Y,%H"), UTC),
    "day of the year": (table("year,doy,hour,temp_c", "%Y,%j,%H"), UTC),
    "day of the year and hhmm": (
        table("a,b,c,temp_c", "%Y,%j,%H%M"),
        UTC | {"columns": {"year": "a", "doy": "b", "hour": "c"}},
    ),
    "named parts": (
        table("", "%H,%d,%m,%y"),
        UTC | {"units": "C", "columns": {"hour": 1, "day": 2, "month": 3, "year": 4}},
    ),
    "foreign parts": (table("Jahr;Monat;Tag;Std;temp_c", "%Y;%m;%d;%H", separator=";"), UTC),
    "a format": (
        table("when,temp_c", "%Hh%M %d|%m|%Y"),
        UTC | {"time_format": "%Hh%M %d|%m|%Y", "columns": {"time": "when"}},
    ),
    "a format over two columns": (
        table("date,time,temp_c", "%d.%m.%Y,%H.%M"),
        UTC | {"time_format": "%d.%m.%Y %H.%M", "columns": {"date": 1, "time": 2}},
    ),
    "milliseconds": (table("time,temp_c", "%Y%m%d%H%M%S000"), UTC),
    "a zone column": (
        table("time,zz,temp_c", "%Y-%m-%d %H:%M,-6", "Etc/GMT+6"),
        {"columns": {"zone": "zz"}, "timezone": "Asia/Tokyo"},
    ),
    "a line on the zone": (table("time,temp_c", "%Y-%m-%d %H:%M", "Etc/GMT-3", "# All times are GMT+3\n"), {}),
    "standard time in a label": (table("Date/Time (LST),temp_c", "%Y-%m-%d %H:%M", "Etc/GMT+7"), {}),
    "a zone of the export alone": (
        table("time,temp_c", "%Y-%m-%d %H:%M", "America/Denver", "Export time in UTC: today\n"),
        {},
    ),
    "a wrong header overruled": (
        table("time (UTC),temp_c", "%Y-%m-%d %H:%M", "Etc/GMT+7"),
        {"stamp_timezone": "standard"},
    ),
    "hundredths in a label": (table("time,temp (0.01 °C)", "%Y-%m-%dT%H:%MZ", scale=100), {}),
    "a scale": (table("time,temp_c", "%Y-%m-%dT%H:%MZ", scale=10), {"scale": 0.1}),
    "a unit in the header": (
        table("time,TA", "%Y-%m-%dT%H:%MZ", above="TA: air temperature [degC]\n\n"),
        {"columns": {"value": "TA"}},
    ),
    "a header row": (table("a,temp_c", "%Y-%m-%dT%H:%MZ", above="x,y\nu,v\n"), {"header_row": 3}),
    "no header row": (table("", "%Y-%m-%dT%H:%MZ", above="a title, with a comma\n"), {"header_row": 0, "units": "C"}),
    "an encoding": (
        table("time,気温 (C)", "%Y-%m-%dT%H:%MZ").encode("cp932"),
        {"encoding": "shift_jis", "columns": {"value": "気温"}},
    ),
    "an encoding that a label shows": (
        table("time,температура (C)", "%Y-%m-%dT%H:%MZ").encode("cp1251"),
        {"columns": {"value": "температура"}},
    ),
}


@pytest.mark.parametrize("way", LAYOUTS)
def test_every_layout_gives_the_same_series(way, here):
    series = read(here, LAYOUTS[way][0], **LAYOUTS[way][1])
    assert series.index.tolist() == TRUTH.index.tolist()
    np.testing.assert_allclose(series, TRUTH)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (table("time,temp_c", "%y%m%d%H%M"), "time_format"),
        (table("time,temp_c", "%y%m%d%H%M%S"), "time_format"),
    ],
    ids=range(2),
)
def test_a_short_compact_stamp_is_no_epoch(text, key, here):
    with pytest.raises(fecc.FeccError, match=f"`{key}:`") as error:
        read(here, text)
    form = str(error.value).split('"')[1]
    assert read(here, text, time_format=form, timezone="UTC").index.tolist() == TRUTH.index.tolist()


def test_a_wrong_clock_stops_the_run_unless_it_was_stated(here):
    text = table("time,temp_c", "%Y-%m-%d %H:%M")
    with pytest.raises(fecc.FeccError, match="far from the afternoon") as error:
        read(here, text)
    assert read(here, text, **advice(error.value, "timezone")).index.tolist() == TRUTH.index.tolist()
    assert "far from the afternoon" in str(read(here, text, timezone="America/Denver").attrs["notes"])


def test_standard_time_in_two_zones(here):
    places = {"West": PLACE, "East": {"lat": 40.0, "lon": -76.0}}
    truths = {name: weather("2021-03-08", lon=place["lon"]) for name, place in places.items()}
    for (name, truth), zone in zip(truths.items(), ("Etc/GMT+7", "Etc/GMT+5"), strict=True):
        truth.tz_convert(zone).tz_localize(None).rename("temp_c").to_csv(f"{name}.csv", index_label="time")
        truth.rename("temp_c").to_csv(f"{name}.zoned", index_label="time")
    study = {"kind": "temperature", "files": "{name}.csv", "locations": places}
    expected = fecc.read_curves(**study | {"files": "{name}.zoned"}).curve
    with pytest.raises(fecc.FeccError, match="skipped") as error:
        fecc.read_curves(**study)
    np.testing.assert_allclose(fecc.read_curves(**study, **advice(error.value, "stamp_timezone")).curve, expected)
    assert "not of this one" in str(notes(fecc.read_curves(**study, timezone="UTC-7"), "warning"))
    locations = {
        name: place | {"stamp_timezone": zone}
        for (name, place), zone in zip(places.items(), ("UTC-7", "UTC-5"), strict=True)
    }
    np.testing.assert_allclose(fecc.read_curves(**study | {"locations": locations}).curve, expected)


def hours_ending(start):
    """Ends of hours are read in three conventions, over a clock change."""
    starts = pd.date_range(
        start, pd.Timestamp(start) + pd.Timedelta(days=4), freq="h", tz="America/Chicago", inclusive="left"
    )
    bare = starts.tz_localize(None)
    counted = pd.Series(1, bare.date).groupby(level=0).cumsum().to_numpy()
    return starts, {
        "the start plus an hour": {"time": bare + pd.Timedelta("1h")},
        "the clock at the end": {"time": (starts + pd.Timedelta("1h")).tz_localize(None)},
        "numbered by the clock": {"date": bare.date, "hour": bare.hour + 1},
        "numbered straight through": {"date": bare.date, "hour": counted},
    }


@pytest.mark.parametrize("start", ["2021-03-12", "2021-11-05"])
@pytest.mark.parametrize("way", hours_ending("2021-03-12")[1])
def test_end_stamps_lose_nothing_when_the_clocks_change(way, start, here, rng):
    starts, ways = hours_ending(start)
    load = rng.integers(4000, 6000, len(starts))
    pd.DataFrame(ways[way] | {"load": load}).to_csv("a.csv", index=False)
    series = fecc.read_series("a.csv", temperature=False, timezone="America/Chicago", stamp="end")
    assert (series.index.tolist(), series.tolist()) == (starts.tolist(), load.tolist())


def test_end_stamps_in_spring_are_told_their_key(here):
    starts, ways = hours_ending("2021-03-12")
    pd.DataFrame(ways["the start plus an hour"] | {"load": np.arange(len(starts)) % 7}).to_csv("a.csv", index=False)
    with pytest.raises(fecc.FeccError, match="Set `stamp: end`"):
        fecc.read_series("a.csv", temperature=False, lat=32.7, lon=-97.1)


def test_a_fixed_offset_for_stamps_that_follow_the_clocks_gets_a_warning(here):
    weather("2021-11-01").tz_convert("America/Denver").tz_localize(None).rename("temp_c").to_csv(
        "a.csv", index_label="time"
    )
    assert "an hour off" in str(fecc.read_series("a.csv", **PLACE, timezone="UTC-7").attrs["notes"])


@pytest.mark.parametrize(
    ("above", "keys"), [("# missing values are -88.8 or 99\n", {"missing": [-88.8]}), ("", {"missing": [99, -88.8]})]
)
def test_codes_for_missing(above, keys, here):
    wind = TRUTH.rename("wind").astype(object)
    wind.iloc[[5, 50]] = 99, -88.8
    series = read(here, above + wind.to_csv(index_label="time"), temperature=False, **keys)
    assert series.tolist() == TRUTH.drop(TRUTH.index[[5, 50]]).tolist()


def test_a_message_never_asks_for_the_column_that_is_named(here):
    with pytest.raises(fecc.FeccError, match="time_format") as error:
        read(here, table("when,n,temp_c", "day %j at %H,1"), columns={"time": "when"})
    assert "`columns" not in str(error.value)


@pytest.mark.parametrize("zone", ["Africa/Cairo", "America/Havana", "Europe/Berlin", "America/Santiago"])
@pytest.mark.parametrize("written", ["UTC", "local", "local with a Z"])
def test_some_offered_clock_is_the_true_one_and_ends_all_warnings(zone, written, here):
    truth = weather("2023-02-20", 280)
    stamps = truth.index.tz_convert("UTC" if written == "UTC" else zone).strftime("%Y-%m-%dT%H:%M")
    truth.set_axis(stamps + "Z" * ("Z" in written)).rename("value").to_csv("a.csv", index_label="time")

    def offered(keys):
        try:
            curves = fecc.read_curves("series", files="a.csv", locations={"A": {"timezone": zone}}, **keys)
        except fecc.FeccError as error:
            return [error.cure, *error.alike]
        told = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"]
        return [cure for note in told for cure in (note["cure"], *note["alike"])]

    cures = [cure for cure in offered({}) if cure]
    assert bool(cures) == (written != "local")
    if cures:
        tried = [fecc.read_series("a.csv", temperature=False, **cure) for cure in cures if "standard" not in str(cure)]
        assert any(each.index.equals(truth.index) for each in tried)
        assert not any(offered(cure) for cure in cures)


def test_a_side_that_only_excused_the_wrong_zone_is_taken_back(here):
    """Hours from 00:00 to 23:00 of UTC hold Cairo's skipped midnight. Read as ends, they no longer do."""
    weather("2023-04-15", 30, lon=31).tz_localize(None).rename("temp_c").to_csv("a.csv", index_label="time")
    with pytest.raises(fecc.FeccError) as error:
        fecc.read_series("a.csv", lat=30, lon=31.2, stamp="end")
    assert {"timezone": "UTC", "stamp": None} in (error.value.cure, *error.value.alike)

"""Epochs whose unit changes, and offsets that are false."""

import json

import numpy as np
import pandas as pd
import pytest

import fecc

UNITS = np.array([10**9, 10**6, 10**3, 1])
WALL = pd.date_range("2024-03-01", periods=24 * 20, freq="h")
VALUES = np.random.default_rng(0).normal(size=len(WALL)).round(3)


def read(path, stamps, **keys):
    pd.DataFrame({"time": stamps, "value": np.arange(len(stamps)) + 0.5}).to_csv(path, index=False)
    return fecc.read_series(path, temperature=False, accumulated=False, **keys)


@pytest.mark.parametrize("seed", range(20))
def test_an_epochs_unit_may_change_anywhere(seed, tmp_path):
    rng = np.random.default_rng(seed)
    time = pd.date_range(f"{rng.integers(1985, 2025)}-06-01", periods=200, freq="h", tz="UTC", unit="ns")
    cuts = np.sort(rng.integers(1, 200, rng.integers(1, 4))) if seed % 4 else [100]
    units = rng.permutation(UNITS)[np.searchsorted(cuts, np.arange(200), "right")]
    counts = time.asi8 // units
    assert read(tmp_path / "a.csv", counts if seed % 3 else [f"{n}.0" for n in counts]).index.equals(time)


@pytest.mark.parametrize("start", ["1969-06-01", "1970-01-02"])
def test_a_record_that_runs_through_1970_keeps_its_unit(start, tmp_path):
    time = pd.date_range(start, "2000-01-01", freq="3D", tz="UTC", unit="ns")
    assert read(tmp_path / "a.csv", time.asi8 // 10**6).index.equals(time)


def test_rows_that_do_not_fit_a_given_unit_are_not_put_in_1970(tmp_path):
    counts = WALL.as_unit("ns").asi8 // np.where(np.arange(len(WALL)) < 200, 10**6, 10**3)
    with pytest.raises(fecc.FeccError, match="200 of 480 stamps cannot be read"):
        read(tmp_path / "a.csv", counts, time_format="epoch_us")


@pytest.mark.parametrize(
    ("form", "keys"),
    [
        ("%Y-%m-%dT%H:%M:%SZ", {}),
        ("%Y-%m-%d %H:%M:%S+03:00", {}),
        ("%d %b %Y %H:%M -0500", {}),
        ("%H:%M +0200 %d.%m.%Y", {"time_format": "%H:%M %z %d.%m.%Y"}),
        ("epoch", {}),
    ],
)
def test_a_false_offset_is_told_of_and_its_cure_drops_it(form, keys, tmp_path):
    stamps = WALL.as_unit("s").asi8 if form == "epoch" else WALL.strftime(form)
    keys = {"stamp_timezone": "Asia/Tokyo", **keys}
    (note,) = [note for note in read(tmp_path / "a.csv", stamps, **keys).attrs["notes"] if note["kind"] == "warning"]
    assert (note["code"], note["alike"][1]) == ("unused-stamp-timezone", {"stamp_timezone": None})
    cured = read(tmp_path / "a.csv", stamps, **keys, **note["alike"][0])
    assert cured.index.equals(WALL.as_unit("ns").tz_localize("Asia/Tokyo").tz_convert("UTC"))
    assert not [note for note in cured.attrs["notes"] if note["kind"] == "warning"]


@pytest.mark.parametrize("as_array", [False, True])
@pytest.mark.parametrize("false_zone", ["UTC", "Asia/Dubai"])
def test_a_false_zone_is_dropped_in_memory(as_array, false_zone):
    series = pd.Series(VALUES, WALL.tz_localize(false_zone).rename("time"))
    data = {"a": series.to_xarray() if as_array else series}
    curves = fecc.daily_curves(data, timezone="Asia/Tokyo", ignore_offsets=True)
    np.testing.assert_array_equal(curves.curve.values.ravel(), VALUES)
    assert not [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning"]

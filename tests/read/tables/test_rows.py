"""The key `where`, and the evidence that calls for it."""

import json

import numpy as np
import pandas as pd
import pytest

import fecc

HOURS = pd.date_range("2023-06-01", periods=24 * 24, freq="h", tz="UTC")
SMOOTH = (20 + 5 * np.sin(np.arange(len(HOURS)) / 4)).round(2)


def read(*tables, **keys):
    rows = pd.concat(table.assign(station=name) for table in tables for name in "AB")
    rows.to_csv("long.csv", index=False)
    return fecc.read_curves("series", files="long.csv", locations=["A", "B"], timezone="UTC", **keys)


def rows(values=SMOOTH, time=HOURS, **labels):
    return pd.DataFrame({"time": time, "value": values, **labels})


def group_doubts(curves):
    return [note for note in json.loads(curves.attrs["notes"]) if note["code"] == "unlike-groups"]


def assert_smooth(curves):
    np.testing.assert_allclose(curves.curve.sel(series="A").values.ravel(), SMOOTH, atol=1e-4)


@pytest.mark.parametrize(("cell", "value"), [("NO2", "no2"), ("850.0", 850), ("", ""), ("", None)])
def test_where_picks_rows(here, cell, value):
    assert_smooth(read(rows(level=cell), rows(SMOOTH + 1, level="7"), where={"level": value}))


@pytest.mark.parametrize(("where", "told"), [({"lvl": 1}, "no column 'lvl'.*level"), ({"level": 1}, "holds 'low'")])
def test_an_unknown_column_or_value_is_named(here, where, told):
    with pytest.raises(fecc.FeccError, match=told):
        read(rows(level="low"), where=where)


def test_a_second_cure_keeps_the_first(here):
    tables = [rows(SMOOTH + 9 * i + j, kind=k, height=h) for i, k in enumerate("xy") for j, h in enumerate((2, 10))]
    with pytest.raises(fecc.FeccError) as raised:
        read(*tables, where={"kind": "x"})
    assert raised.value.alike[0] == {"where": {"kind": "x", "height": "2"}}
    assert_smooth(read(*tables, **raised.value.alike[0]))


def test_two_columns_that_split_the_rows_together_are_cured_in_turn(here):
    tables = [rows(SMOOTH + 9 * i + j, kind=k, height=h) for i, k in enumerate("xy") for j, h in enumerate((2, 10))]
    with pytest.raises(fecc.FeccError) as raised:
        read(*tables)
    assert raised.value.alike[0] == {"where": {"kind": "x"}}


def test_groups_at_different_stamps_call_for_where(here):
    tables = rows(kind="air"), rows(SMOOTH + 50, HOURS + pd.Timedelta("30min"), kind="humidity")
    assert_smooth(read(*tables, **group_doubts(read(*tables))[0]["alike"][0]))


@pytest.mark.parametrize("seed", range(3))
def test_flags_that_go_with_the_values_raise_no_alarm(here, seed):
    rng = np.random.default_rng(seed)
    rain = np.where(rng.random(len(HOURS)) < 0.3, rng.exponential(3, len(HOURS)), 0).round(1)
    flags = {"weather": np.where(rain > 0, "wet", "dry"), "report": rng.choice(["FM-15", "FM-16"], len(rain))}
    curves = read(rows(rain, **flags, strength=np.where(rain > 2, "heavy", "light")))
    assert not group_doubts(curves)
    np.testing.assert_allclose(curves.curve.sel(series="A").values.ravel(), rain, atol=1e-4)

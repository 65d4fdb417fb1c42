import numpy as np
import pandas as pd
import pytest
from samples import dropped, notes

import fecc

DENVER = {"lat": 39.74, "lon": -104.99}


def ramp(start, days=5, freq="h"):
    """Return values that are a hundredth of the hours since `start`, so that each shows when it was taken."""
    time = pd.date_range(start, pd.Timestamp(start) + pd.Timedelta(days=days), freq=freq, tz="UTC")
    return pd.DataFrame({"time": time, "temp (°C)": (time - time[0].floor("D")) / pd.Timedelta("100h")})


def curves_of(table, place=DENVER, kind="temperature", **keys):
    table.to_csv("A.csv", index=False)
    return fecc.read_curves(kind, files="A.csv", locations={"A": place}, **keys)


@pytest.mark.parametrize(
    ("start", "place", "midnights"),
    [
        ("2021-03-12", DENVER, [7, 31, 55, 78]),
        ("2021-11-05", DENVER, [6, 30, 54, 79]),
        ("2018-11-02", {"lat": -23.55, "lon": -46.63}, [3, 27, 51, 74]),  # São Paulo skipped a midnight
        ("2021-06-01", {"lat": 28.6, "lon": 77.2}, [18.5, 42.5, 66.5, 90.5]),
        ("2021-06-01", {**DENVER, "timezone": "UTC+1"}, [23, 47, 71, 95]),
        ("2021-06-01 00:51", DENVER, [6, 30, 54, 78]),
    ],
)
def test_days_begin_at_local_midnight(start, place, midnights, here):
    np.testing.assert_allclose(100 * curves_of(ramp(start), place).curve[0, :4], np.add.outer(midnights, range(24)))


@pytest.mark.parametrize("order", [1, -1])
def test_bare_stamps_pass_through_the_repeated_hour(order, here):
    table = ramp("2021-11-05")
    bare = table.assign(time=table["time"].dt.tz_convert("America/Denver").dt.tz_localize(None))[::order]
    np.testing.assert_allclose(curves_of(bare).curve, curves_of(table).curve)


def test_bare_stamps_in_a_skipped_hour_are_in_another_zone(here):
    table = ramp("2021-03-12")
    bare = table.assign(time=table["time"].dt.tz_localize(None))
    with pytest.raises(fecc.FeccError, match="timezone:"):
        curves_of(bare)
    np.testing.assert_allclose(curves_of(bare, timezone="UTC").curve, curves_of(table).curve)


def test_a_gap_over_four_hours_drops_the_day(here):
    curves = curves_of(ramp("2021-06-01").drop([10, 11, 12, 40, 41, 42, 43]), start="2021-06-01", end="2021-06-04")
    assert dropped(curves) == {"2021-06-02": "a gap longer than max_gap"}
    np.testing.assert_allclose(100 * curves.curve[0, 0], 6 + np.arange(24))


@pytest.mark.parametrize("label", ["time", "valid_time"])
def test_era5_saved_as_a_table_is_in_utc(label, here):
    table = ramp("2021-06-01")
    saved = {label: table["time"].dt.tz_localize(None), "latitude": 39.75, "longitude": 255.0}
    saved["t2m"] = table["temp (°C)"] + 273.15
    np.testing.assert_allclose(curves_of(pd.DataFrame(saved)).curve, curves_of(table).curve)


def test_months(here):
    assert curves_of(ramp("2021-05-29"), months=[6]).day.dt.month.values.tolist() == [6]


def test_units_are_never_guessed(here):
    table = ramp("2021-06-01").set_axis(["time", "temp"], axis=1)
    with pytest.raises(fecc.FeccError, match="units: C"):
        curves_of(table)
    expected = curves_of(table, units="C").curve
    np.testing.assert_allclose(curves_of(table.assign(temp=table["temp"] * 1.8 + 32), units="F").curve, expected)
    np.testing.assert_allclose(curves_of(table.assign(temp=table["temp"] + 273.15)).curve, expected)
    with pytest.raises(fecc.FeccError, match="`units:` says"):
        curves_of(ramp("2021-06-01"), units="F")


def test_a_code_for_missing_is_no_value(here):
    table = ramp("2021-06-01")
    table.iloc[[10, 30], 1] = -9999, 999.9
    curves = curves_of(table)
    assert sum(notes(curves, "dropped").values()) == 2
    np.testing.assert_allclose(curves.curve, curves_of(ramp("2021-06-01")).curve)


def test_a_series_keeps_its_step_unit_and_zero_days(here, rng):
    table = ramp("2021-01-01", 200, "15min").set_axis(["time", "rain (mm)"], axis=1)
    wet = np.repeat(rng.pareto(3, 201) * (rng.random(201) < 0.3), 96)[: len(table)]
    table["rain (mm)"] = (wet * rng.exponential(size=len(table))).round(1)
    curve = curves_of(table, {"timezone": "UTC"}, "series").curve
    assert (curve.shape, curve.units) == ((1, 200, 96), "mm")
    result = fecc.extremal_correlation([curve[0], 2 * curve[0]], center=None)
    np.testing.assert_allclose(result[["rho", "rho_stable"]].to_array(), 1)

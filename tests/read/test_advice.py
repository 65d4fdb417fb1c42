"""Advice gives the right result when it is followed."""

import numpy as np
import pandas as pd
import pytest
from read.test_cases import told_by
from samples import notes, weather

import fecc

HOURS = pd.date_range("2023-01-01", periods=24 * 30, freq="h", name="time")


def cures_of(code, study):
    return [cure for found, cures in told_by(fecc.read_curves, study)[1] if found == code for cure in cures if cure]


def study_of(kind="series", **keys):
    return {"kind": kind, "files": "A.csv", "locations": ["A"], "timezone": "UTC", **keys}


@pytest.mark.parametrize("seed", range(16))
def test_an_advised_code_is_the_one_in_the_file(seed, here):
    rng = np.random.default_rng(seed)
    keys, usual, code = [
        ({}, 30, -999999 * rng.uniform(0.01, 0.1)),
        ({"scale": 0.1, "missing": ["-7"]}, 300, 8888.0),
        ({"kind": "temperature", "units": "F"}, 20, round(rng.uniform(100, 140), 1)),
        ({"kind": "temperature"}, 270, float(np.float32(rng.uniform(320, 330)))),
    ][seed % 4]
    values = rng.normal(usual, 2, len(HOURS)).round(2)
    values[rng.choice(len(HOURS), 12, replace=False)] = code
    pd.Series(values, HOURS, name="value").to_csv("A.csv")
    (cure,) = cures_of("suspect-values", study_of(**keys))
    assert cure["missing"][:-1] == keys.get("missing", [])
    assert notes(fecc.read_curves(**study_of(**keys | cure)), "dropped") == {"rows with no readable value": 12}


@pytest.mark.parametrize(
    ("factor", "offset", "offered"),
    [(1, 0, ["C", "F"]), (1.8, 32, ["F"]), (10, 0, ["C", "F"])],
)
def test_only_a_unit_that_would_be_accepted_is_offered(factor, offset, offered, here):
    (weather() * factor + offset).rename("temp").to_csv("A.csv", index_label="time")
    cures = cures_of("no-unit", study_of("temperature"))
    assert [cure["units"] for cure in cures] == offered
    assert [fecc.read_curves(**study_of("temperature", **cure)).sizes["day"] for cure in cures] == [12] * len(cures)


@pytest.mark.parametrize("zone", ["America/New_York", "Europe/Madrid", "Australia/Sydney"])
@pytest.mark.parametrize(("start", "end"), [("02-20", "04-20"), ("09-20", "11-20"), ("01-01", "12-31")])
@pytest.mark.parametrize("first_hour", [0, 1])
def test_local_hours_that_are_padded_to_24_are_offered_their_own_clock(zone, start, end, first_hour, here, rng):
    time = pd.date_range(f"2021-{start}", f"2021-{end} 23:00", freq="h")
    table = pd.DataFrame({"Date": time.date, "Hour": time.hour + first_hour, "A": rng.uniform(1, 2, len(time))})
    table.to_csv("A.csv", index=False)
    ((_, (_, cure, *_)),) = told_by(fecc.read_curves, study := study_of(timezone=zone))[1]
    curves, told = told_by(fecc.read_curves, study | cure)
    at_noon = table.A[time.hour == 12].values
    assert (told, np.count_nonzero(curves.curve.sel(t=12) != at_noon) <= 2) == ([], True)  # but on the days of change


@pytest.mark.parametrize("seed", range(6))
def test_the_rain_that_bridging_adds_is_told(seed, here):
    rng = np.random.default_rng(seed)
    rain = pd.Series(rng.exponential(1, len(HOURS)).round(1), HOURS, name="rain (mm)")
    rain = rain.drop(HOURS[rng.choice(np.arange(30, 690, 9), 7, replace=False)])
    rain.to_csv("A.csv")
    curves = fecc.read_curves(**study_of(aggregate="sum"))
    (text,) = notes(curves, "warning")
    assert f"added {curves.curve.sum() - rain.sum():,.6g} mm to the {rain.sum():,.6g} mm that the data has" in text
    assert "`max_gap: 1h`" in text
    assert "interpolation" not in str(notes(fecc.read_curves(**study_of(aggregate="sum", max_gap="1h")), "warning"))

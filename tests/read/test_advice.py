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

"""Inputs that were once misread or refused. Each gives its right value, at once or with the keys that it is told."""

import json
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import ROOT, dropped

import fecc
from fecc.world.zones import zone_named

FOLDER = ROOT / "tests/cases"  # its README.md says how to add one
CASES = sorted(path.parent.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*/config.yaml"))


def study_in(folder):
    (study,) = yaml.load((folder / "config.yaml").read_text("utf-8"), yaml.BaseLoader)["studies"].values()
    return study


def cures(study):
    """Return every cure of the error, or else of the warnings."""
    try:
        told = json.loads(fecc.read_curves(**study).attrs["notes"])
    except fecc.FeccError as error:
        told = [{"cure": error.cure, "alike": error.alike}]
    return [cure for each in told for cure in (each["cure"], *each["alike"])]


def point(curves, kind, name, day, clock):
    """Return the value at a time on the local clock."""
    curve = curves.curve.sel(series=name, day=day)
    if kind == "prices":
        hours = int(clock[:2]) + int(clock[3:]) / 60
        return curve.values[np.flatnonzero(np.isclose(curves.clock % 24, hours % 24))[-1]]
    zone = zone_named(curves.timezone.sel(series=name).item())
    since_midnight = pd.Timestamp(f"{day} {clock}").tz_localize(zone, ambiguous=True) - pd.Timestamp(day, tz=zone)
    return curve.sel(t=since_midnight / pd.Timedelta("1h")).item()


@pytest.mark.parametrize("case", CASES)
def test_case(case, monkeypatch):
    monkeypatch.chdir(FOLDER / case)
    study, expected = study_in(Path()), Path("expected.txt").read_text("utf-8")
    for keys in re.findall(r"^Told: (.+)", expected, re.MULTILINE):
        ((key, value),) = yaml.safe_load(keys).items()
        offered = cures(study)
        fitting = [cure for cure in offered if key in cure and cure[key] == value]
        assert fitting, offered
        study = {key: value for key, value in (study | fitting[0]).items() if value is not None}
    curves = fecc.read_curves(**study)
    value_at = partial(point, curves, study["kind"])
    if case == "prices/futures-roll-in-session":
        assert "roll" in dropped(curves)["2024-02-21"]
    elif case == "prices/spike-under-40":  # the false close is gone, and the one before it stands in
        assert value_at("AAA", "2024-02-21", "12:05") == value_at("AAA", "2024-02-21", "12:00")
    elif found := re.search(r"(\S+) on ([\d-]{10}) at (\d\d:\d\d) is (-?[\d.]*\d)", expected):
        assert value_at(*found.groups()[:3]) == pytest.approx(float(found[4]), rel=1e-6, abs=1e-6)
    elif found := re.search(r"Right: (\S+) is (about )?(-?[\d.]*\d).* on ([\d-]{10}) (\d\d:\d\d)", expected):
        tolerance = 0.1 if found[2] else 1e-3 * min(abs(float(found[3])), 1) + 1e-9
        assert value_at(found[1], found[4], found[5]) == pytest.approx(float(found[3]), abs=tolerance)
    else:
        assert case in ("prices/open-is-zero", "prices/two-exchanges"), "expected.txt gives no value"
    assert curves.sizes["day"] >= 15

"""Inputs that were once misread or refused. Each gives its right value, at once or with the keys that it is told."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import SHARED
from samples import dropped, notes

import fecc

CASES = sorted(path.parent.relative_to(SHARED / "cases").as_posix() for path in SHARED.glob("cases/*/*/config.yaml"))
# The keys that the error or a warning must name.
TOLD = {
    "prices/calendar-hours-wrong": 'session: {open: "10:00", close: "16:00", lunch: ["12:30", "14:30"]}',
    "prices/exchange-forgotten": "exchange: XETR",
    "prices/exchange-name-hint": "exchange: XBOM",
    "prices/spike-under-40": "suspect: drop",
    "prices/futures-roll-in-session": "suspect: drop",
    "prices/two-exchanges": 'session: {open: "09:30", close: "11:30", timezone: America/New_York}',
    "series/isd-lite": "scale: 0.1",
    "series/missing-code-positive": "missing: [99]",
}


def study_in(folder):
    (study,) = yaml.load((folder / "config.yaml").read_text("utf-8"), yaml.BaseLoader)["studies"].values()
    return study


def said(study):
    try:
        return " ".join(notes(fecc.read_curves(**study), "warning"))
    except fecc.FeccError as error:
        return str(error)


def point(curves, name, day, clock):
    hours = int(clock[:2]) + int(clock[3:]) / 60
    (place,) = np.flatnonzero(np.isclose(curves.clock % 24, hours % 24))[-1:]
    return curves.curve.sel(series=name, day=day).values[place]


@pytest.mark.parametrize("case", CASES)
def test_case(case, shared, monkeypatch):
    monkeypatch.chdir(shared / "cases" / case)
    study, right = study_in(Path()), Path("expected.txt").read_text("utf-8").split("Today:")[0]
    if case in TOLD:
        assert f"`{TOLD[case]}`" in said(study)
        study |= yaml.load(TOLD[case], yaml.BaseLoader)
    curves = fecc.read_curves(**study)
    if case == "prices/futures-roll-in-session":
        assert "roll" in dropped(curves)["2024-02-21"]
    elif found := re.search(r"(\S+) on ([\d-]{10}) at (\d\d:\d\d) is (-?[\d.]*\d)", right):
        if case == "prices/spike-under-40":  # the false close is gone, and the one before it stands in
            assert point(curves, "AAA", "2024-02-21", "12:05") == point(curves, "AAA", "2024-02-21", "12:00")
        else:
            assert point(curves, *found.groups()[:3]) == pytest.approx(float(found[4]), abs=1e-6)
    elif found := re.search(r"Right: (\S+) is (about )?(-?[\d.]*\d).* on ([\d-]{10}) (\d\d:\d\d)", right):
        tolerance = 0.1 if found[2] else 1e-3 * min(abs(float(found[3])), 1) + 1e-9
        zone = curves.timezone.sel(series=found[1]).item()
        since_midnight = pd.Timestamp(f"{found[4]} {found[5]}").tz_localize(zone, ambiguous=True) - pd.Timestamp(
            found[4], tz=zone
        )
        assert curves.curve.sel(series=found[1], day=found[4], t=since_midnight / pd.Timedelta("1h")) == pytest.approx(
            float(found[3]), abs=tolerance
        )
    else:
        assert case in ("prices/open-is-zero", "prices/two-exchanges")
    assert curves.sizes["day"] >= 15

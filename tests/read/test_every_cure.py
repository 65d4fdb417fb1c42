"""Every cure that is offered is accepted, and does not bring the same message back."""

import markets
import numpy as np
import pandas as pd
import pytest
from read.test_cases import CASES, FOLDER, study_in, told_by

import fecc

_DEEPEST = 2  # cures in a row


def faults_of(study, depth=0):
    """Follow each cure of each message, and yield those that are refused or that are offered again."""
    curves, told = told_by(fecc.read_curves, study)
    for code, cure in {(code, repr(cure)): (code, cure) for code, cures in told for cure in cures if cure}.values():
        cured = {key: value for key, value in (study | cure).items() if value is not None}
        after, then = told_by(fecc.read_curves, cured)
        if any(other == code and cure in cures for other, cures in then) or cured == study:
            yield "comes back", code, cure
        elif after is None and not any(then[0][1]):
            yield f"ends in {then[0][0]}", code, cure
        elif depth + 1 < _DEEPEST and curves is None:
            yield from faults_of(cured, depth + 1)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_in_the_cases(case, monkeypatch):
    monkeypatch.chdir(FOLDER / case)
    assert list(faults_of(study_in(FOLDER / case))) == []


def awkward_series(rng):
    """A table with a few faults at once, and a study that knows of none."""
    zone = rng.choice(["America/New_York", "Europe/Berlin", "Europe/London"])
    first = str(rng.choice(["2021-03-01", "2021-06-01", "2021-10-15"]))
    time = pd.date_range(first, periods=24 * 35, freq="h", tz="UTC")
    values = 12 + 5 * np.sin(np.arange(len(time)) / 3.82) + rng.normal(0, 1, len(time)).cumsum() / 4
    table = pd.DataFrame({"value": (values * rng.choice([1, 1, 4, 10])).round(rng.choice([0, 2]))})
    if rng.random() < 0.3:
        table.loc[rng.choice(len(time), 9), "value"] = rng.choice([-28316.818359, 8888, 77.7])
    if rng.random() < 0.2:
        table["value"] = table["value"].astype(object).mask(rng.random(len(time)) < 0.03, "T")
    wall = time.tz_convert(rng.choice([zone, "UTC", "Etc/GMT+5"])).tz_localize(None)
    stamps = [{"time": wall}, {"time": wall.strftime("%FT%TZ")}, {"date": wall.date, "hour": wall.hour + 1}]
    table = pd.concat([pd.DataFrame(stamps[rng.integers(3)]), table], axis=1)
    if rng.random() < 0.2:
        table = pd.concat([table.assign(what="a", unit="degC"), table.assign(what="b", unit="%", value=values + 50)])
    with open("A.csv", "w") as file:
        file.write(rng.choice(["", "", "# Times are in EST\n", "Time zone: XYT\n"]) + table.to_csv(index=False))
    return {
        "kind": str(rng.choice(["series", "temperature"])),
        "files": "A.csv",
        "locations": ["A"],
        "timezone": str(zone),
    }


@pytest.mark.parametrize("seed", range(60))
def test_in_generated_series(seed, here):
    assert list(faults_of(awkward_series(np.random.default_rng(seed)))) == []


@pytest.mark.slow
@pytest.mark.xdist_group("markets")  # they share their calendars
@pytest.mark.parametrize("seed", range(16))
def test_in_generated_prices(seed, here):
    rng = np.random.default_rng(seed)
    markets.write(markets.random_case(rng), rng, here / "A.csv")
    assert list(faults_of({"kind": "prices", "files": "A.csv", "tickers": ["A"]})) == []

"""Days by pairs, with the study of two series as the oracle; and what is said of lost days, in both modes."""

import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from samples import bars, curves_in_blocks, notes, told, weather

import fecc
from fecc.curves.reference import reference_of
from fecc.plots.coverage import coverage_figure, day_states

SESSIONS = pd.bdate_range("2024-04-01", "2024-05-24").strftime("%Y-%m-%d")


def holed(rows, rng, longest):
    """With its own start, end and gaps."""
    keep = np.ones(len(rows), bool)
    for start in rng.integers(len(rows), size=4):
        keep[start : start + rng.integers(longest)] = False
    return rows[keep].iloc[rng.integers(len(rows) // 4) : -1 - rng.integers(len(rows) // 4)]


def network(count=4, days=60):
    return {name: weather(days=days, seed=seed) for seed, name in enumerate("ABCDEFGH"[:count])}


@pytest.mark.parametrize("seed", range(4))
def test_each_pair_has_the_curves_of_its_own_study(seed):
    rng = np.random.default_rng(seed)
    if seed % 2:
        build, data = fecc.return_curves, {name: holed(bars(SESSIONS, i), rng, 120) for i, name in enumerate("ABC")}
    else:
        build, data = fecc.daily_curves, {name: holed(values, rng, 40) for name, values in network().items()}
    keys = {"end": "latest"} if seed > 1 else {}
    whole = build(data, days="pairwise", **keys)
    missing = whole.curve.isnull()
    assert (missing.any("t") == missing.all("t")).all()
    assert not missing.all(["series", "t"]).any()
    days, states = day_states(whole)
    np.testing.assert_array_equal(states[:, np.isin(days, whole.day)] != 0, missing.all("t"))
    for pair in combinations(data, 2):
        alone = build({name: data[name] for name in pair}, **keys).curve
        chosen = whole.curve.sel(series=list(pair)).dropna("day")
        if "session" in chosen.coords:
            chosen["session"] = chosen.session - chosen.session.values[0]
        xr.testing.assert_equal(chosen, alone)


def test_blocks_leave_out_series_with_no_days_and_a_delisted_one_ends_nothing(here):
    tables = {"OLD": bars(SESSIONS[:10]), "NIL": bars(SESSIONS).assign(close=np.nan), "A": bars(SESSIONS, 1)}
    tables |= {"BARE": bars()[:0], "NEW": bars(SESSIONS[15:], 3)}
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    study = {"kind": "prices", "files": "{name}.csv", "tickers": list(tables), "end": "latest"}
    with pytest.raises(fecc.FeccError, match=r"BARE, NIL have no data.*`days: pairwise`"):
        curves_in_blocks(study, 3)
    curves = curves_in_blocks(study | {"days": "pairwise"}, 3)
    assert (list(curves.series.values), curves.attrs["end"]) == (["OLD", "A", "NEW"], SESSIONS[-1])
    assert curves.curve.notnull().all("t").sum("day").values.tolist() == [10, 40, 25]
    assert curves.sizes["dropped"] == 0
    with pytest.warns(UserWarning, match="BARE, NIL have no data"):
        xr.testing.assert_equal(curves.curve, fecc.read_curves(**study, days="pairwise").curve)
    with pytest.raises(fecc.FeccError, match="NIL holds no data"):
        reference_of(curves, "NIL")
    with pytest.raises(fecc.FeccError, match="no pair of series shares more than 10"):
        curves_in_blocks(study | {"days": "pairwise", "tickers": ["OLD", "A", "NIL"]}, 1)


def test_series_in_memory_with_no_usable_day_are_named_together():
    data = network(5)
    data |= {"A": data["A"] * np.nan, "C": data["C"][:0], "E": data["E"][:12]}
    with pytest.raises(fecc.FeccError, match=r"A, C, E have no usable day.*`days: pairwise`"):
        fecc.daily_curves(data)
    with pytest.warns(UserWarning, match="A, C, E have no usable day") as caught:
        assert list(fecc.daily_curves(data, days="pairwise").series.values) == ["B", "D"]
    assert len(caught) == 1


def test_the_series_that_cost_most_is_named_with_what_would_come_back():
    data = network()
    data["C"] = data["C"][24 * 35 :]
    (text,) = told(fecc.daily_curves(data), "lost-days")
    assert all(
        words in text for words in ("C lacks 35", "Leaving out C would bring back 35", "would have 25 to 60 days")
    )
    assert "C lacks 35" in told(fecc.daily_curves(data, days="pairwise"), "lost-days")[0]
    assert not notes(fecc.daily_curves(network()), "warning")


@pytest.mark.parametrize("seed", range(12))
def test_the_advised_keys_keep_a_dropped_extreme_day(seed):
    rng, data, keys = np.random.default_rng(seed), network(3), {"days": ["shared", "pairwise"][seed % 2]}
    first = 24 * rng.integers(10, 50)
    data["A"].iloc[first : first + 24] += 15
    data["A"] = data["A"].drop(data["A"].index[first + 8 :][: rng.integers(4, 11)])
    data["C"] = data["C"].drop(data["C"].index[first - 2 :][: rng.choice([0, 7, 11, 30])])
    day = str(data["B"].index[first].date())
    (text,) = told(fecc.daily_curves(data, **keys), "lost-extreme-days")
    assert f"{day} (A" in text
    for key in re.findall("`(.+?)`", text):
        keys |= yaml.safe_load(key)
    assert fecc.daily_curves(data, **keys).curve.sel(series=["A", "B"], day=day).notnull().all()


def test_an_early_close_before_a_listing_is_no_lost_day():
    days = pd.bdate_range("2024-07-01", "2024-07-31").drop(pd.Timestamp("2024-07-04")).strftime("%Y-%m-%d")
    (text,) = told(fecc.return_curves({"A": bars(days), "B": bars(days[5:], 1)}), "lost-days")
    assert text.startswith("4 days were dropped")


def test_an_ordinary_dropped_day_is_no_warning():
    data = network(2)
    usual = np.abs(data["A"].to_numpy().reshape(-1, 24).mean(axis=1) - data["A"].mean()).argmin()
    data["A"] = data["A"].drop(data["A"].index[24 * usual + 5 :][:6])
    assert not notes(fecc.daily_curves({"A": data["A"], "B": data["A"] + 1}), "warning")


@pytest.mark.parametrize("days", ["shared", "pairwise"])
def test_one_outage_is_one_warning(days):
    data = network(8)
    for name, values in data.items():
        start = 900 if name == "H" else 250
        values.iloc[start : start + 72] = values.iloc[start - 1]
    found = [
        note
        for note in json.loads(fecc.daily_curves(data, days=days).attrs["notes"])
        if note["code"] in ("series-left-out", "lost-days", "lost-extreme-days", "no-days", "suspect-values")
    ]
    assert [note["series"] for note in found] == [list("ABCDEFG"), ["H"]]


def test_the_coverage_tells_missing_from_dropped_and_needs_no_curves():
    data = network(2, days=4)
    data["B"] = data["B"].drop(data["B"].index[[*range(24), *range(54, 62)]])
    curves = fecc.daily_curves(data).drop_vars("curve")
    assert day_states(curves)[1].tolist() == [[1, 0, 1, 0], [2, 0, 3, 0]]
    assert [label.get_text() for label in coverage_figure(curves).axes[0].get_yticklabels()] == ["A", "B"]


def test_listed_stations_that_a_shared_file_lacks_are_named_together(here):
    tables = [
        weather(days=25, seed=seed).rename("value").to_frame().assign(station=name) for seed, name in enumerate("AB")
    ]
    pd.concat(tables).to_csv("network.csv", index_label="time")
    study = {"files": "network.csv", "timezone": "UTC", "locations": ["A", "X", "B", "Y"]}
    with pytest.raises(fecc.FeccError, match="X, Y have no data"):
        fecc.read_curves("series", **study)
    curves = fecc.read_curves("series", days="pairwise", **study)
    assert (curves.series.values.tolist(), "X, Y have no data" in str(notes(curves, "warning"))) == (["A", "B"], True)

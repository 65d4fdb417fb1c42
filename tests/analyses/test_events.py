"""Events against their plain definition, and against those of real records."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from reports import located
from samples import ROOT
from scipy.stats import rankdata

import fecc
from fecc.analyses.events.timeline import timeline_of

KEYS = [
    {},
    {"center": "seasonal"},
    {"extremes": "low"},
    {"extreme_share": 0.02},
    {"adjust": ["trend"]},
    {"center": None},
]


def stormy(rng, series=7, days=300):
    """Curves that share some storms. They are rounded, so that norms tie."""
    storms = np.convolve(rng.standard_t(2, days) * (rng.random(days) < 0.1), np.ones(3), "same")
    return located((storms[:, None] * rng.uniform(-1, 2, (series, 1, 1)) + rng.normal(size=(series, days, 2))).round())


def plain_events(curves, extreme_share=None, **keys):
    centred = fecc.center_curves(curves, **keys).values
    norms, weights = fecc.fit_margins(curves, **keys).norm.values, np.zeros(curves.shape[:2])
    for own, weight in zip(norms, weights, strict=True):
        has = ~np.isnan(own)
        k = round(extreme_share * has.sum()) if extreme_share else int(np.sqrt(has.sum()))
        rank = rankdata(-own[has], method="max")
        weight[has] = np.where((rank <= k) & (own[has] > 0), np.log((k + 1) / rank), 0)
    hits, dates = (weights > 0).sum(axis=0), curves["day"].values
    runs = []
    for day in np.flatnonzero((hits >= 2) & (hits * len(hits) >= 3 * hits.sum())):
        if not runs or dates[day] - dates[runs[-1][-1]] > np.timedelta64(3, "D"):
            runs.append([])
        runs[-1].append(day)
    for run in sorted(runs, key=lambda run: -weights[:, run].sum(axis=0).sum()):
        side = np.sign(np.nansum(weights[:, run] * centred[:, run].mean(axis=2), axis=1))
        peak = run[weights[:, run].sum(axis=0).argmax()]
        yield dates[[run[0], run[-1], peak]].tolist(), len(run), weights[:, run].sum(), side


@pytest.mark.parametrize("seed", range(18))
def test_events_follow_their_definition(seed):
    rng, keys = np.random.default_rng(seed), KEYS[seed % 6]
    curves = stormy(rng).isel(day=np.sort(rng.choice(300, 260, replace=False)))
    if seed % 2:
        curves.values[rng.random(curves.shape[:2]) < 0.1] = np.nan
    events, expected = fecc.find_events(curves[:, ::-1], **keys), list(plain_events(curves, **keys))
    assert events.sizes["event"] == len(expected) > 0
    for number, (dates, count, severity, side) in enumerate(expected, 1):
        event = events.sel(event=number)
        assert ([event[name].item() for name in ("start", "end", "peak_day")], event.joint_days) == (dates, count)
        assert event.severity == pytest.approx(severity) == pytest.approx(event.weight.sum())
        np.testing.assert_array_equal(event.side[side != 0], side[side != 0])


def test_prices_count_sessions_and_other_series_days(rng):
    days = pd.bdate_range("2024-01-01", periods=200)
    curves = xr.DataArray(rng.normal(size=(8, 200, 3)), {"day": days}, ("series", "day", "t"))
    curves[:, [99, 102]] += 20  # a Friday, and the Wednesday after it
    assert fecc.find_events(curves).sel(event=[1, 2]).joint_days.values.tolist() == [1, 1]
    worst = fecc.find_events(curves.assign_coords(session=("day", np.arange(200)))).sel(event=1)
    assert (worst.start <= days[99], worst.end >= days[102]) == (True, True)


def test_a_shape_takes_the_side_of_its_days_level(rng):
    curves = rng.normal(size=(4, 200, 6))
    curves[:, 50] += 20 * np.array([[1], [-1], [1], [-1]]) * np.arange(6)
    assert fecc.find_events(curves, shape_only=True).side[0].values.tolist() == [1, -1, 1, -1]


@pytest.mark.parametrize("keys", [{"block_size": 2}, {"pairs": "reference"}, {"extremes": "high"}])
def test_a_study_has_the_librarys_events_and_their_table(keys, rng, tmp_path):
    curves = stormy(rng).assign_coords(series=["=1+1", *"bcdefg"]) + rng.normal(0, 0.1, (7, 300, 2))
    curves[0, :40] = np.nan
    study = fecc.run_study(curves, bootstrap=0, figures="none", **keys)
    xr.testing.assert_equal(study.events, fecc.find_events(curves, extremes=keys.get("extremes", "both")))
    study.save(tmp_path)
    table = pd.read_csv(tmp_path / "events.csv", parse_dates=["start"], keep_default_na=False)
    np.testing.assert_array_equal(table["start"], study.events.start)
    for cell, side in zip(table["series_high"], study.events.side, strict=True):
        assert set(cell.removeprefix("'").split("; ")) - {""} == set(side.series[side > 0].values)
        assert not cell.startswith("=")
    assert fecc.run_study(curves, bootstrap=0, events=False).events is None


def test_the_picture_has_each_hit_in_the_order_of_the_tree(rng):
    curves = stormy(rng)
    events, groups = fecc.find_events(curves), fecc.find_groups(curves)
    line = timeline_of(events, groups)
    assert line.labels != curves.series.values.tolist()
    for series, day, side in zip(events.hit_series, events.hit_day, events.hit_side, strict=True):
        assert line.shares[line.labels.index(curves.series[series].item()), day] == side
    assert len(fecc.plot_events(events, groups=groups).collections[0].get_paths()) == events.sizes["hit"]
    with pytest.raises(fecc.FeccError, match="same series"):
        fecc.plot_events(events, groups=fecc.find_groups(curves[:5]))


def test_many_series_are_merged_by_group(rng):
    shared = rng.normal(size=(2, 200, 4))
    curves = located(np.r_[shared[np.arange(45) % 2] + rng.normal(0, 0.1, (45, 200, 4)), rng.normal(size=(3, 200, 4))])
    line = timeline_of(fecc.find_events(curves), fecc.find_groups(curves))
    assert (sorted(line.labels), np.abs(line.shares).max()) == (["group 1 (23)", "group 2 (22)", "in no group (3)"], 1)


def worst_of(events, count):
    for event in (events.sel(event=number) for number in range(1, count + 1)):
        days = (str(event[end].values)[:10] for end in ("start", "end"))
        yield *days, round(event.severity.item(), 1), np.count_nonzero(event.side)


def test_the_funds_crashes(shared):
    events = fecc.find_events(
        fecc.read_curves("prices", files=shared / "data/prices/sector9_hourly_2015-2026/{name}.csv.gz")
    )
    assert events.sizes["event"] == 44
    assert list(worst_of(events, 2)) == [("2020-03-02", "2020-03-27", 152.4, 9), ("2025-04-04", "2025-04-10", 57.9, 9)]


def test_the_airports_cold_waves(shared, monkeypatch):
    monkeypatch.chdir(ROOT)
    events = fecc.run_study(shared / "reference/airports.yaml", days="shared", bootstrap=0, groups=False).events
    assert events.sizes["event"] == 47
    assert list(worst_of(events, 3)) == [
        ("2015-02-15", "2015-02-28", 124.9, 15),
        ("2017-12-26", "2018-01-07", 80.2, 15),
        ("2021-02-11", "2021-02-19", 64.4, 9),
    ]

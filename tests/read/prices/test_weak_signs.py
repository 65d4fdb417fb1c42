"""A weak sign drops no day, coarsens no curve, and draws no advice that would harm the other tickers."""

import numpy as np
import pandas as pd
import pytest
from read.test_cases import told_by
from samples import NEW_YORK, bars, dropped, returns_of

import fecc

DAYS = pd.bdate_range("2023-07-05", "2023-09-01").strftime("%Y-%m-%d")  # with no holiday


def read(tables, **keys):
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    return told_by(fecc.read_curves, {"kind": "prices", "files": "{name}.csv", "tickers": list(tables), **keys})


def on_days(table, places):
    return table["time"].dt.strftime("%Y-%m-%d").isin(DAYS[places])


@pytest.mark.parametrize("seed", range(8))
def test_a_few_days_with_every_second_bar_missing_cost_no_point_and_no_day(seed, here):
    rng, minutes = np.random.default_rng(seed), [5, 15, 30][seed % 3]
    table = bars(DAYS, seed, count=(count := 390 // minutes), minutes=minutes)
    sparse = rng.choice(np.arange(0, len(DAYS), 2), rng.integers(1, 4), replace=False)
    curves, told = read({"A": table[~on_days(table, sparse) | (table.index % 2 == seed % 2)]})
    assert (told, curves.curve.shape) == ([], (1, len(DAYS), count))
    whole = np.setdiff1d(range(len(DAYS)), sparse)
    np.testing.assert_allclose(curves.curve[0, whole], returns_of(table, count)[whole], atol=1e-12)


def test_a_short_spell_of_longer_bars_is_told_and_its_cure_fits_all_days(here):
    table = pd.concat([bars(DAYS[:3], count=39, minutes=10), bars(DAYS[3:])])
    curves, ((code, (_, cure)),) = read({"A": table})
    assert (code, curves.sizes["t"], curves.sizes["day"]) == ("longer-bars", 78, len(DAYS))
    curves, told = read({"A": table}, **cure)
    assert told == []
    np.testing.assert_allclose(curves.curve[0, :3], returns_of(table[:117], 39), atol=1e-12)


def test_a_day_of_sums_with_every_second_row_missing_coarsens_no_curve(here, rng):
    rain = pd.Series(rng.uniform(1, 2, 960), pd.date_range("2023-01-01", periods=960, freq="h", name="time"), name="A")
    rain.drop(rain.index[241:280:2]).to_csv("A.csv")
    assert fecc.read_curves("series", files="A.csv", locations=["A"], timezone="UTC", aggregate="sum").sizes["t"] == 24


@pytest.mark.parametrize("seed", range(12))
def test_only_a_day_that_is_shifted_as_a_whole_is_dropped(seed, here):
    rng, minutes = np.random.default_rng(seed), [60, 30, 5][seed % 3]
    first, count = ("10:00", 6) if minutes == 60 else ("09:30", 390 // minutes)
    table, (shifted, *odd) = bars(DAYS, seed, first, count, minutes), rng.choice(len(DAYS), 4, replace=False)
    if minutes < 60:  # a quiet first half hour
        table.loc[on_days(table, odd) & (table.index % count < 30 // minutes), "volume"] = 5
    table = pd.concat([table, bars(DAYS[odd], seed, "16:00", 1, minutes)]).sort_values("time", ignore_index=True)
    table.loc[on_days(table, [shifted]), "time"] += pd.Timedelta(hours=rng.choice([-2, 1, 3]))
    table["time"] = table["time"].dt.tz_localize(NEW_YORK)
    curves, _ = read({"A": table.drop(columns=["volume"] * (minutes == 60))}, exchange="XNYS", stamp="start")
    assert list(dropped(curves)) == [DAYS[shifted]]


@pytest.mark.parametrize("seed", range(10))
def test_a_thin_ticker_draws_no_advice_that_would_change_the_others(seed, here):
    rng, table = np.random.default_rng(seed), bars(DAYS[:25], seed, count=391, minutes=1)
    minute = table.index % 391
    chance = np.where(minute == 390, rng.choice([0, 0.3, 0.7]), rng.uniform(0.1, 0.6))
    thin = table[(rng.random(len(table)) < chance) & (minute >= rng.choice([0, 1, 20]))]
    curves, told = read({"A": table[minute < 390], "THIN": thin}, days="pairwise")
    assert [cure for _, cures in told for cure in cures if {"stamp", "session", "timezone"} & set(cure)] == []
    np.testing.assert_allclose(curves.curve[0], returns_of(table[minute < 390], 390), atol=1e-12)


@pytest.mark.parametrize("shift", ["-90min", "-330min", "150min", "240min"])
@pytest.mark.parametrize("minutes", [5, 60])
def test_a_dropped_day_draws_no_other_warning(shift, minutes, here):
    table = bars(DAYS, count=-(-390 // minutes), minutes=minutes)
    table.loc[on_days(table, [9]), "time"] += pd.Timedelta(shift)
    curves, told = read({"A": table}, exchange="XNYS")
    assert list(dropped(curves)) == [DAYS[9]]
    assert {code for code, _ in told} <= {"displaced-days", "other-grid", "lost-extreme-days"}

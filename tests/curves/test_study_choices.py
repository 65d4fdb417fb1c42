"""What is decided for the whole study owes nothing to the order of the series or to the blocks."""

import json

import exchange_calendars
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import NEW_YORK, bars, curves_in_blocks, returns_of, told, weather

import fecc

TOKYO = exchange_calendars.get_calendar("XTKS", start="2024-01-01").sessions_in_range("2024-08-01", "2024-12-13")
LATER_CLOSE = pd.Timestamp("2024-11-05")
SPRING = pd.bdate_range("2024-04-01", "2024-05-03").strftime("%Y-%m-%d")


def tokyo_bars(days, seed):
    afternoons = [
        bars([day.date()], seed + i, "12:30", 6 if day >= LATER_CLOSE else 5, 30) for i, day in enumerate(days)
    ]
    return pd.concat([bars(days.date, seed, "09:00", 5, 30), *afternoons]).sort_values("time")


def changed_hours(rng, names):
    for name in names:
        days = TOKYO[rng.choice([0, 20, 63]) :][: rng.choice([60, 99, 99])]
        tokyo_bars(days, rng.integers(1000)).to_csv(f"{name}.csv", index=False)
    return {"kind": "prices", "exchange": "XTKS"}


def mixed_steps(rng, names):
    for name in names:
        minutes = int(rng.choice([5, 5, 10, 15]))
        bars(SPRING[rng.integers(3) :], rng.integers(1000), "09:30", 390 // minutes, minutes).to_csv(
            f"{name}.csv", index=False
        )
    return {"kind": "prices"}


def mixed_markets(rng, names):
    markets = [(NEW_YORK, "09:30", 26), ("Europe/London", "08:00", 34), ("Europe/Berlin", "09:00", 34)]
    for name in names:
        zone, first, count = markets[rng.integers(3)]
        table = bars(SPRING[1:22], rng.integers(1000), first, count, 15)
        table.assign(time=table["time"].dt.tz_localize(zone)).to_csv(f"{name}.csv", index=False)
    return {"kind": "prices"}


def spikes(rng, names):
    for name in names:
        values = weather(days=30, seed=rng.integers(1000))
        values.iloc[rng.choice([100, 101, 300, 500], 2)] += rng.uniform(30, 40, 2)
        values.rename("value").to_csv(f"{name}.csv", index_label="time")
    return {"kind": "series", "timezone": "UTC", "suspect": "drop"}


def outcome(keys, names, blocks):
    """The curves with their series in one order, and all that the user is told."""
    keys = keys | {"files": "{name}.csv", "tickers" if keys["kind"] == "prices" else "locations": list(names)}
    try:
        curves = curves_in_blocks(keys, blocks)
    except fecc.FeccError as error:
        return None, (error.code, error.cure, error.alike, str(error))
    notes = [note | {"series": sorted(note["series"])} for note in json.loads(curves.notes)]
    return curves.curve.sortby("series"), sorted(json.dumps(note, sort_keys=True) for note in notes)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("write", [changed_hours, mixed_steps, mixed_markets, spikes])
def test_no_order_and_no_blocks_change_a_number_a_warning_or_a_cure(write, seed, here):
    rng, names = np.random.default_rng(seed), list("ABCD")
    keys = write(rng, names) | {"days": ["shared", "pairwise"][seed % 2]}
    curves, messages = outcome(keys, names, 1)
    for blocks in (1, 2, 4):
        other, other_messages = outcome(keys, rng.permutation(names), blocks)
        assert other_messages == messages
        if curves is not None:
            xr.testing.assert_identical(other, curves)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("write", [changed_hours, mixed_steps, spikes])
def test_a_series_changes_other_pairs_only_with_a_note(write, seed, here):
    keys = write(np.random.default_rng(seed), "ABC") | {"days": "pairwise"}
    (alone, _), (together, messages) = outcome(keys, "AB", 1), outcome(keys, "ABC", 1)
    if alone is None or together is None:
        assert "Too few days" in str(outcome(keys, "AB", 1)[1])
    elif not any(code in str(messages) for code in ("other-hours", "coarsest-step", "shared-leaps")):
        xr.testing.assert_equal(
            together[:2].dropna("day").drop_vars("session", errors="ignore"),
            alone.dropna("day").drop_vars("session", errors="ignore"),
        )


@pytest.mark.parametrize("days", ["shared", "pairwise"])
def test_an_older_ticker_does_not_cut_newer_ones_short(days, here):
    new = TOKYO[TOKYO >= LATER_CLOSE]
    for seed, (name, sessions) in enumerate({"OLD": TOKYO, "X": new, "Y": new}.items()):
        tokyo_bars(sessions, 100 * seed).to_csv(f"{name}.csv", index=False)
    curves = fecc.read_curves("prices", files="{name}.csv", exchange="XTKS", days=days)
    np.testing.assert_allclose(curves.curve.sel(series="X"), returns_of(tokyo_bars(new, 100), 11), atol=1e-12)
    assert ("close at 15:30" in told(curves, "other-hours")[0], told(curves, "coarsest-step")) == (True, [])

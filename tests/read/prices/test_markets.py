"""Finding the market of a file, and advice that ends in the right curves."""

import json

import markets
import numpy as np
import pandas as pd
import pytest
from samples import NEW_YORK, bars, dropped, notes, returns_of

import fecc
from fecc.read.prices import market

SPRING = pd.bdate_range("2023-02-27", "2023-03-31").strftime("%Y-%m-%d")  # the clocks change on 12 and 26 March


def read(**keys):
    return fecc.read_curves("prices", files="{name}.csv", **keys)


def cures(curves):
    warned = [note for note in json.loads(curves.attrs["notes"]) if note["kind"] == "warning" and not note.get("topic")]
    return {note["code"]: note["cure"] for note in warned}


def on_clock(table, zone, clock=None):
    time = table["time"].dt.tz_localize(zone)
    return table.assign(time=time.dt.tz_convert(clock).dt.tz_localize(None) if clock else time)


def with_extended_hours(days):
    table = bars(days, first="04:00", count=192)
    regular = table["time"].dt.strftime("%H:%M").between("09:30", "15:55")
    return table.assign(volume=table["volume"].where(regular, 40)), regular


@pytest.mark.xdist_group("markets")  # the cases share their calendars
@pytest.mark.parametrize("seed", range(6))
def test_advice_ends_in_the_known_curves(seed, tmp_path):
    case, outcome, with_right_keys, _ = markets.trial(seed, tmp_path)
    assert (outcome, with_right_keys) == ("right", "right"), case


@pytest.mark.parametrize("order", [("LON", "NY"), ("NY", "LON")])
def test_two_exchanges_end_in_their_shared_hours(order, here):
    on_clock(bars(SPRING[:5]), NEW_YORK).to_csv("NY.csv", index=False)
    on_clock(bars(SPRING[:5], 1, "08:00", 102), "Europe/London").to_csv("LON.csv", index=False)
    keys = {"tickers": list(order)}
    with pytest.raises(fecc.FeccError) as error:
        read(**keys)
    assert error.value.cure == {"session": {"open": "09:30", "close": "11:30", "timezone": NEW_YORK}}
    keys |= error.value.cure
    np.testing.assert_allclose(read(**keys).curve.sel(series="NY"), returns_of(bars(SPRING[:5]))[:, :24], atol=1e-12)


def test_two_exchanges_on_their_own_clocks_get_no_cure(here):
    bars(SPRING).to_csv("A.csv", index=False)
    bars(SPRING, 1, "08:00", 102).to_csv("B.csv", index=False)
    with pytest.raises(fecc.FeccError) as error:
        read(tickers=["A", "B"])
    assert (error.value.code, error.value.cure) == ("two-exchanges", {})


def test_a_season_in_the_wrong_zone_is_found_among_extended_hours(here):
    table, regular = with_extended_hours(SPRING)
    on_clock(table, NEW_YORK, "Etc/GMT+5").to_csv("A.csv", index=False)
    with pytest.raises(fecc.FeccError) as error:
        read(exchange="XNYS")
    np.testing.assert_allclose(read(**error.value.cure).curve[0], returns_of(table[regular]), atol=1e-12)


def test_a_displaced_day_is_found_among_extended_hours(here):
    table, _ = with_extended_hours(SPRING)
    table.loc[192:383, "time"] += pd.Timedelta("1h")
    table.to_csv("A.csv", index=False)
    assert list(dropped(read())) == [SPRING[1]]


def test_the_zone_is_checked_after_a_session_is_set(here):
    on_clock(bars(SPRING), NEW_YORK, "UTC").to_csv("A.csv", index=False)
    with pytest.raises(fecc.FeccError) as error:
        read(session={"open": "10:00", "close": "12:00"})
    assert error.value.cure == {"timezone": "UTC"}


def test_a_part_of_the_day_is_no_misfit(here, rng):
    table = bars(SPRING)
    table.assign(volume=(rng.pareto(0.5, len(table)) * 100).round()).to_csv("A.csv", index=False)
    curves = read(session={"open": "10:00", "close": "11:00"})
    assert (curves.sizes["day"], cures(curves)) == (len(SPRING), {})


def test_the_default_exchange_warns_once_searched_and_naming_it_ends_that(here, monkeypatch):
    searches, search = [], market.shortlist
    monkeypatch.setattr(market, "shortlist", lambda *given: searches.append(1) or search(*given))
    for seed, name in enumerate("ABC"):
        table = bars(pd.date_range("2023-03-01", periods=21).strftime("%Y-%m-%d"), seed, "00:00", 96, 15)
        on_clock(table, "UTC").to_csv(f"{name}.csv", index=False)
    guessed = read()
    assert (cures(guessed), len(searches)) == ({"unconfirmed-market": {"exchange": "24/7"}}, 1)
    named = read(exchange="XNYS")
    np.testing.assert_array_equal(named.curve, guessed.curve)
    assert not cures(named)


def test_a_bar_that_fecc_dropped_is_not_called_missing(here):
    bars(SPRING, first="04:00", count=16, minutes=60).to_csv("A.csv", index=False)
    assert "no bars" not in str(notes(read(stamp="start"), "warning"))


@pytest.mark.parametrize("seed", range(12))
def test_thin_and_short_files_draw_no_stop(seed, here):
    rng = np.random.default_rng(seed)
    first, count = [("09:30", 390), ("04:00", 960)][seed % 2]
    table = bars(SPRING[: rng.choice([1, 2, 3, 20])], seed, first, count, 1)
    share = rng.choice([0.03, 0.1, 0.3]) * np.where(
        table["time"].dt.strftime("%H:%M").between("09:30", "15:59"), 1, 0.2
    )
    table = table[rng.random(len(table)) < share]
    if seed % 3 == 0:  # ticks
        table = table[["time", "close"]].assign(
            time=table["time"] + pd.to_timedelta(rng.uniform(0, 60, len(table)), "s")
        )
    table.to_csv("A.csv", index=False)
    assert len(fecc.read_prices("A.csv")) == len(table)
    warned = [
        note["code"] for note in fecc.read_prices("A.csv", exchange="XNYS").attrs["notes"] if note["kind"] == "warning"
    ]
    assert warned == []


@pytest.mark.parametrize("seed", [30182, 30378])
def test_end_stamps_round_the_clock_draw_a_warning_where_the_first_bar_is_missing(seed, tmp_path):
    _, outcome, with_keys, _ = markets.trial(seed, tmp_path)
    assert (outcome, with_keys) == ("wrong, with a warning", "warned or stopped")

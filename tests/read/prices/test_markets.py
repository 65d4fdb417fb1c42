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
    assert {outcome, with_right_keys} <= ({"right", "stopped", "wrong, with a warning"} if case.lacking else {"right"})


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


@pytest.mark.parametrize("side", ["start", "end"])
@pytest.mark.parametrize("lacking", ["first", "last"])
@pytest.mark.parametrize("venue", [0, 10, 14, 16], ids=["New York", "Tokyo", "crypto", "currencies"])
def test_a_missing_outer_bar_never_turns_the_side_in_silence(venue, lacking, side, tmp_path):
    venue = markets.VENUES[venue]
    case = markets.Case(venue, "true offsets", "UTC", side, 15, 20, 20, False, True, 0, lacking, side == "start")
    truth = markets.write(case, np.random.default_rng(0), tmp_path / "A.csv")
    outcome = markets.ending(*markets.read(tmp_path / "A.csv", markets.right_keys(case), venue), truth)
    assert outcome == "right" or (side, outcome) == ("end", "wrong, with a warning")


@pytest.mark.parametrize("zone", ["UTC", "Europe/London", "America/Chicago", "America/New_York+7"])
@pytest.mark.parametrize("minutes", [15, 60])
def test_the_weekend_of_currencies_shows_their_zone(zone, minutes, tmp_path):
    case = markets.Case(
        markets.VENUES[16], "a vendor's zone", zone, "start", minutes, 35, 40, False, False, 0, "", False
    )
    truth = markets.write(case, np.random.default_rng(0), tmp_path / "A.csv")
    assert markets.follow(tmp_path / "A.csv", truth, case.venue)[0] == "right"


@pytest.mark.parametrize("exchange", ["XTSE", "XWAR"])
def test_holidays_decide_between_exchanges_with_the_same_hours(exchange, tmp_path):
    venue = next(each for each in markets.VENUES if each.exchange == exchange)
    case = markets.Case(venue, "true offsets", "UTC", "start", 15, 5, 150, False, True, 0, "", False)
    truth = markets.write(case, np.random.default_rng(0), tmp_path / "A.csv")
    assert markets.follow(tmp_path / "A.csv", truth, venue) == ("right", {"exchange": exchange})


@pytest.mark.parametrize("seed", range(6))
def test_a_thin_stock_is_told_of_no_lunch_break(seed):
    rng, table = np.random.default_rng(seed), bars(SPRING[:30], seed, "09:30", 390, 1)
    from_noon = np.abs(np.arange(len(table)) % 390 - 195) / 195
    thin = table[rng.random(len(table)) < 0.01 + 0.9 * from_noon**3]
    assert "lunch" not in fecc.return_curves({"A": thin}, exchange="XNYS", max_gap="5h").attrs["notes"]


@pytest.mark.xdist_group("markets")
@pytest.mark.parametrize("seed", [40023, 40038, 40079, 40151, 40180, 40198, 40206, 40422, 40717])
def test_thin_evidence_leads_no_advice_to_wrong_curves_in_silence(seed, tmp_path):
    _, outcome, with_right_keys, _ = markets.trial(seed, tmp_path)
    assert {outcome, with_right_keys} <= {"right", "stopped", "wrong, with a warning"}


@pytest.mark.parametrize("seed", range(8))
def test_a_lunch_break_does_not_halve_hourly_bars(seed, tmp_path):
    case = markets.Case(markets.VENUES[10], "local", "Asia/Tokyo", "start", 60, 148, 5, False, True, 0.1, "last", True)
    markets.write(case, np.random.default_rng(seed), tmp_path / "A.csv")
    table = fecc.read_prices(tmp_path / "A.csv", exchange="XTKS")
    assert (table["end"] - table["start"]).max() == pd.Timedelta("1h")

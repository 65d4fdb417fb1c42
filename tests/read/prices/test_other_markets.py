"""Markets that fecc would take for others: those with filled weekends, with no calendar, or with no close."""

import exchange_calendars
import numpy as np
import pandas as pd
import pytest
from read.prices.test_weak_signs import read
from samples import NEW_YORK, bars, dropped, returns_of


@pytest.mark.parametrize("seed", range(6))
def test_a_weekend_that_is_filled_flat_is_no_trading(seed, here):
    minutes = [60, 15, 5][seed % 3]
    table = bars(pd.date_range("2023-03-01", periods=28).strftime("%F"), seed, "00:00", 1440 // minutes, minutes)
    table["time"] = table["time"].dt.tz_localize("UTC")
    rests = (table["time"].dt.tz_convert(NEW_YORK).dt.tz_localize(None) + pd.Timedelta("7h")).dt.day_of_week > 4
    last = table["close"].mask(rests).ffill()
    filled = table.assign(open=table["open"].mask(rests, last), close=last, volume=table["volume"].mask(rests, 0))
    columns = ["time", "open", "close", "volume"][: 3 + seed % 2]
    _, told = read({"A": filled[columns]})
    assert dict(told)["unconfirmed-market"][0] == {"exchange": "24/5"}
    curves, told = read({"A": filled[columns]}, exchange="24/5")
    assert told == []
    np.testing.assert_array_equal(curves.curve, read({"A": table[~rests][columns]}, exchange="24/5")[0].curve)


@pytest.mark.parametrize("zone", [NEW_YORK, "Europe/London", "Europe/Paris", "UTC"])
@pytest.mark.parametrize("start", ["2023-03-05", "2023-10-22"])
@pytest.mark.parametrize("minutes", [60, 5])
def test_a_market_that_never_closes_shows_its_zone_when_the_clocks_change(zone, start, minutes, here):
    table = bars(pd.date_range(start, periods=25).strftime("%F"), 0, "00:00", 1440 // minutes, minutes)
    local = table.assign(time=table["time"].dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None))
    doubts = dict(read({"A": local}, exchange="24/7")[1])
    assert doubts == {} if zone == "UTC" else {"timezone": zone} in doubts["clock-change"]
    curves, told = read({"A": local}, exchange="24/7", timezone=zone)
    assert told == []
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 1440 // minutes), atol=1e-12)


@pytest.mark.parametrize("exchange", ["XSTO", "XHEL", "XMAD", "XOSL", "XWBO", "XCSE"])
def test_a_small_exchange_is_offered_unless_another_gives_the_same_curves(exchange, here):
    hours = exchange_calendars.get_calendar(exchange, start="2021-03-20", end="2021-06-30").schedule
    days = [
        pd.date_range(*edges, freq="15min", inclusive="left") for edges in zip(hours.open, hours.close, strict=True)
    ]
    time = days[0].append(days[1:])
    _, ((_, (cure, *_)),) = read(tables := {"A": bars(["2021-01-01"], count=len(time)).assign(time=time)})
    (advised, told), (right, _) = read(tables, **cure), read(tables, exchange=exchange)
    assert (told, dropped(advised)) == ([], dropped(right))
    np.testing.assert_array_equal(advised.curve, right.curve)


@pytest.mark.parametrize("seed", range(8))
def test_a_market_with_no_calendar_is_offered_its_own_hours(seed, here):
    rng, minutes = np.random.default_rng(seed), [15, 5][seed % 2]
    days = pd.bdate_range("2023-03-01", periods=30).strftime("%F")
    table = bars(days, seed, rng.choice(["08:00", "09:00", "10:30"]), (count := 435 // minutes), minutes)
    table = table[~(table.index % count * minutes // 45).isin([3, 4] if seed % 4 < 2 else [])]
    keys, stamps = {}, table["time"] + pd.Timedelta(minutes=minutes * (seed == 5))
    if seed % 3 == 1:
        keys = {"timezone": "Asia/Ho_Chi_Minh"}
    elif seed % 3 == 2:
        stamps = stamps.dt.tz_localize("Europe/Berlin")
    _, told = read(tables := {"A": table.assign(time=stamps)}, **keys)
    (cure,) = (cure for _, cures in told for cure in cures if cure.get("exchange") == "24/5")
    curves, told = read(tables, **keys, **cure)
    assert told == []
    np.testing.assert_allclose(curves.curve[0], returns_of(table, len(table) // 30), atol=1e-12)

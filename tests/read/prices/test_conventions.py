"""Stamps, hours and markets."""

import numpy as np
import pandas as pd
import pytest
from samples import NEW_YORK, advice, bars, dropped, notes, returns_of

import fecc

MONTH = pd.bdate_range("2024-04-01", "2024-04-30").strftime("%Y-%m-%d")


def curves_of(table, **keys):
    table.to_csv("A.csv", index=False)
    return fecc.read_curves("prices", files="A.csv", tickers=["A"], **keys)


def coarser(table, starts):
    """Five-minute bars as longer ones that begin at these times of day."""
    minute = table["time"].dt.hour * 60 + table["time"].dt.minute
    begin = np.array(starts)[np.searchsorted(starts, minute, "right") - 1]
    time = table["time"].dt.normalize() + pd.to_timedelta(begin, "min")
    return table.groupby(time.rename("time")).agg({"open": "first", "close": "last"}).reset_index()


def test_the_side_of_the_stamps_is_decided_once(here):
    table = bars(MONTH)
    table.loc[78 * 3, "time"] += pd.Timedelta("390min")  # no first bar, and one after the close
    for day, rows in table.groupby(table["time"].dt.date):
        rows.sort_values("time").to_csv(f"A_{day}.csv", index=False)
    curves = fecc.read_curves("prices", files="A_*.csv", tickers=["A"])
    assert curves.curve[0, 3, -1] == pytest.approx(np.log(table["close"][78 * 4 - 1] / table["open"][78 * 3 + 1]))


def test_long_files_of_two_vendors_keep_their_own_sides(here):
    table = bars([*MONTH, *pd.bdate_range("2024-05-01", "2024-05-24").strftime("%Y-%m-%d")])
    may = table["time"] >= "2024-05-01"
    table[~may].to_csv("A_1.csv", index=False)
    table[may].assign(time=table["time"] + pd.Timedelta("5min")).to_csv("A_2.csv", index=False)
    curves = fecc.read_curves("prices", files="A_*.csv", tickers=["A"])
    np.testing.assert_allclose(curves.curve[0], returns_of(table), atol=1e-12)
    assert "its own way" in str(notes(curves, "warning"))


def test_one_odd_day_is_dropped_with_a_warning(here):
    table = bars(MONTH)
    table.loc[78:155, "time"] += pd.Timedelta("1h")
    curves = curves_of(table)
    assert (list(dropped(curves)), "2024-04-02" in str(notes(curves, "warning"))) == (["2024-04-02"], True)


@pytest.mark.parametrize("starts", [[540, 600], [570, 600]], ids=["on the clock", "a short first bar"])
@pytest.mark.parametrize("side", ["start", "end"])
def test_hourly_bars_keep_the_open_and_their_true_times(starts, side, here):
    table = coarser(bars(MONTH), [*starts, *range(660, 960, 60)])
    if side == "end":
        table["time"] = table["time"].dt.floor("h") + pd.Timedelta("1h")
    curves = curves_of(table)
    assert curves.clock.values.tolist() == [10, 11, 12, 13, 14, 15, 16]
    np.testing.assert_allclose(curves.curve[0], returns_of(bars(MONTH))[:, 5::12], atol=1e-12)
    np.testing.assert_allclose(curves_of(table, step="2h").curve[0], returns_of(bars(MONTH))[:, 5::24], atol=1e-12)


def test_a_bar_with_early_trading_in_it_gives_no_open(here):
    curves = curves_of(coarser(bars(MONTH, first="07:00", count=108), range(420, 960, 60)), stamp="start")
    assert "first 30min is lost" in str(notes(curves, "warning"))


def test_hourly_bars_around_lunch(here):
    halves = [bars(MONTH[5:10], first="09:30", count=30), bars(MONTH[5:10], first="13:00", count=36, seed=1)]
    table = pd.concat(halves, ignore_index=True).sort_values("time")
    curves = curves_of(coarser(table, [570, 630, 690, 780, 840, 900]), exchange="XHKG")
    assert curves.clock.values.tolist() == [10.5, 11.5, 12, 14, 15, 16]
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 66)[:, [11, 23, 29, 41, 53, 65]], atol=1e-12)


@pytest.mark.parametrize("zone", ["UTC", "Europe/London", "America/Chicago", "Asia/Tokyo", "Etc/GMT-3"])
def test_the_zone_that_is_advised_gives_the_right_curves(zone, here):
    table = bars(pd.bdate_range("2024-02-26", "2024-03-22").strftime("%Y-%m-%d"))
    moved = table.assign(time=table["time"].dt.tz_localize(NEW_YORK).dt.tz_convert(zone).dt.tz_localize(None))
    with pytest.raises(fecc.FeccError, match="do not fit") as error:
        curves_of(moved)
    np.testing.assert_allclose(
        curves_of(moved, **advice(error.value, "timezone")).curve[0], returns_of(table), atol=1e-12
    )


def test_indian_bars_are_not_read_as_new_yorks(here):
    table = bars(MONTH[:5], first="09:15", count=75)
    with pytest.raises(fecc.FeccError) as error:
        curves_of(table)
    np.testing.assert_allclose(
        curves_of(table, **advice(error.value, "exchange")).curve[0], returns_of(table, 75), atol=1e-12
    )


def test_hours_that_the_calendar_has_wrong(here):
    table = bars(MONTH[:5], first="09:55", count=67)
    warning = " ".join(notes(curves_of(table, exchange="XBOM"), "warning"))
    curves = curves_of(table, exchange="XBOM", **advice(warning, "session"))
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 67), atol=1e-12)


def test_the_day_of_currencies(here):
    evenings = [f"2024-03-{day:02}" for day in (3, 4, 5, 6, 7, 10, 11)]
    table = bars(evenings, first="17:00", count=48, minutes=30)
    zoned = table.assign(time=table["time"].dt.tz_localize(NEW_YORK).dt.tz_convert("UTC"))
    curves = curves_of(zoned, exchange="24/5", session={"open": "17:00", "close": "17:00", "timezone": NEW_YORK})
    assert curves.day.dt.day.values.tolist() == [4, 5, 6, 7, 8, 11, 12]
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 48), atol=1e-12)


def test_a_morning_session_keeps_the_half_days(here):
    table = bars(["2024-11-27", "2024-11-29", "2024-12-02"], count=42)
    curves = curves_of(table, session={"open": "09:30", "close": "11:30"})
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 42)[:, :24], atol=1e-12)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"step": "1ms"}, "not a length of time"),
        ({"exchange": "XSHE"}, "`exchange: XSHG`"),
        ({"exchange": "TSE"}, "exchange. Use a code"),
        ({"session": {"open": "9", "close": "16:00"}}, "not a time of day"),
        ({"session": {"open": "09:30", "close": "16:00", "lunch": ["17:00", "18:00"]}}, "lunch must"),
        ({"session": {"open": "09:30"}}, "session.close: this key is missing"),
        ({"encoding": "rot13"}, "not an encoding"),
        ({"time_format": "yyyy-MM-dd"}, "not a time format"),
        ({"exclude_days": ["2024-03-09 to 2024-03-01"]}, "ends before"),
    ],
)
def test_bad_keys(keys, words, here):
    with pytest.raises(fecc.FeccError, match=words):
        curves_of(bars(), **keys)

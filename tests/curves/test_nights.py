"""The night before each session, against prices whose true closes and opens are known."""

import exchange_calendars
import numpy as np
import pandas as pd
import pytest
from download_studies import SUBJECTS, asked
from samples import bars, dropped, notes, told

import fecc

STEP = pd.Timedelta("15min")
FX = {"exchange": "24/5", "session": {"open": "17:00", "close": "17:00", "timezone": "America/New_York"}}
SINCE = {"since": "previous-close"}
WEEK = ["2024-04-01", "2024-04-02", "2024-04-03", "2024-04-04"]
FUNDS = "data/prices/sector9_hourly_2015-2026/{name}.csv.gz"


def traded(exchange, rng):
    """Bars over Christmas and the New Year, each with its session. The price leaps between sessions."""
    calendar = exchange_calendars.get_calendar(exchange, start="2023-11-15", end="2024-01-20")
    starts = calendar.trading_index("2023-11-20", "2024-01-12", STEP, intervals=False, closed="left")
    table = pd.DataFrame({"time": starts, "session": calendar.minutes_to_sessions(starts)})
    nights = rng.normal(0, 0.02, len(table)) * (table["session"] != table["session"].shift())
    moves = np.column_stack([nights, rng.normal(0, 1e-3, len(table))])
    table[["open", "close"]] = 100 * np.exp(moves.cumsum().reshape(-1, 2))
    return table, calendar


def with_losses(table, absent, cut_short, holed):
    place, left = table.groupby("session").cumcount(), table.groupby("session").cumcount(ascending=False)
    is_lost = (table["session"] == absent) | ((table["session"] == cut_short) & (left < 6))
    return table[~(is_lost | ((table["session"] == holed) & place.between(2, 8)))]


def true_nights(table, calendar):
    by_session = table.groupby("session")
    is_fresh = calendar.closes.reindex(by_session.size().index) - by_session["time"].last() - STEP <= pd.Timedelta("1h")
    closes = by_session["close"].last().where(is_fresh).reindex(calendar.sessions)
    return np.log(by_session["open"].first() / closes.shift())


@pytest.mark.parametrize("seed", range(12))
def test_every_night_runs_from_the_calendars_previous_close(seed, here):
    rng = np.random.default_rng(seed)
    exchange = ["XNYS", "XHKG", "XLON", "CMES", "24/7", "XTKS"][seed % 6]
    table, calendar = traded(exchange, rng)
    *damaged, excluded = rng.choice(table["session"].unique()[8:], 4, replace=False)
    table = with_losses(table, *damaged)
    for number, part in enumerate(np.array_split(np.arange(len(table)), 3)):
        table.iloc[part].drop(columns="session").to_csv(f"A-{number}.csv", index=False)
    keys = {"files": "A-*.csv", "tickers": ["A"], "exchange": exchange, "stamp": "start"}
    keys |= {"start": "2023-11-27", "exclude_days": [excluded]}
    default, since = fecc.read_curves("prices", **keys), fecc.read_curves("prices", **keys, **SINCE)

    expected = true_nights(table, calendar)[default["day"].values]
    np.testing.assert_allclose(default.overnight[0], expected, atol=1e-12)
    assert (
        expected.notna().iloc[0] and since["day"].values.tolist() == expected.dropna().index.as_unit("ns").asi8.tolist()
    )
    known = default.sel(day=since["day"])
    np.testing.assert_array_equal(since.curve[..., 0], known.overnight)
    np.testing.assert_array_equal(since.curve[..., 1:], known.curve + known.overnight)
    assert (since.t[0], since.clock[0]) == (0, default.clock[0] - 0.25)
    assert {dropped(since)[str(day.date())] for day in expected.index[expected.isna()]} <= {
        "the previous close is not known"
    }


def test_the_users_hours_end_early_when_the_exchange_does():
    table = bars(
        ["2023-11-22", "2023-11-24", "2023-11-27"]
    )  # the 24th closes at 13:00, and the later bars are no close
    curves = fecc.return_curves({"A": table}, session={"open": "10:00", "close": "15:00"}, stamp="start", **SINCE)
    prices = table.set_index("time")
    night = np.log(prices["open"]["2023-11-27 10:00"] / prices["close"]["2023-11-24 12:55"])
    assert curves.overnight.values.tolist() == [[pytest.approx(night)]]


@pytest.mark.parametrize("keys", [{"exchange": "24/5"}, FX])
def test_a_currencys_monday_begins_at_fridays_last_price(keys, rng):
    weeks = [pd.date_range(f"2024-04-{day} 17:00", periods=5 * 96, freq=STEP) for day in (7, 14, 21)]
    starts = weeks[0].append(weeks[1:]).tz_localize("America/New_York")
    close = pd.Series(np.exp(rng.normal(0, 1e-4, len(starts)).cumsum()), starts)
    curves = fecc.return_curves(
        {"A": pd.DataFrame({"open": close * 1.0001, "close": close})}, stamp="start", **keys, **SINCE
    )
    monday_ends = close["2024-04-15 16:45" if "session" in keys else "2024-04-15 19:45"]
    assert curves.curve.sel(day="2024-04-15")[0, -1] == pytest.approx(np.log(monday_ends / close["2024-04-12 16:45"]))
    assert curves.sizes["day"] == 14


def test_a_new_contract_is_no_move():
    table = bars(WEEK).assign(contract=np.repeat(["H", "H", "M", "M"], 78))
    table.loc[156:, ["open", "close"]] *= 1.1
    curves = fecc.return_curves({"A": table}, **SINCE)
    assert (curves.overnight[0, 1], curves.sizes["day"], len(told(curves, "roll-at-night"))) == (0, 3, 1)


def test_a_false_last_price_that_is_dropped_is_no_close():
    table = bars(WEEK)
    table.loc[77, "close"] *= 0.9
    night = fecc.return_curves({"A": table}, suspect="drop", **SINCE).overnight[0, 0]
    assert night == pytest.approx(np.log(table["open"][78] / table["close"][76]))


@pytest.mark.parametrize("ratio", [1.5, 2, 3, 4, 5, 7, 20, 1 / 2, 1 / 3, 1 / 8, 1 / 35])
def test_a_split_drops_its_tickers_day_unless_the_user_vouches_for_it(ratio):
    table, split = bars(WEEK), bars(WEEK)
    split.loc[156:, ["open", "close"]] /= ratio * 1.02
    day, data = str(table["time"][156].date()), {"A": split, "B": table}
    with pytest.warns(fecc.FeccWarning, match=f"{day}.*a ratio of") as caught:
        curves = fecc.return_curves(data, days="pairwise", **SINCE)
    assert curves.curve.sel(day=day)[:, 0].isnull().values.tolist() == [True, False]
    assert np.isnan(fecc.return_curves(data).overnight.sel(series="A", day=day))
    (cure,) = next(each.message.alike for each in caught if each.message.code == "split")
    for keys in (cure, {"not_splits": [day]}):
        kept = fecc.return_curves(data, **SINCE, **keys)
        assert kept.curve.sel(series="A", day=day)[0] == pytest.approx(-np.log(ratio * 1.02), abs=1e-3)
        assert not told(kept, "split") + told(kept, "large-night")


def test_a_large_night_is_kept_and_told_of():
    table = bars(WEEK)
    table.loc[156:, ["open", "close"]] *= 0.75
    curves = fecc.return_curves({"A": table}, **SINCE)
    assert (curves.sizes["day"], len(told(curves, "large-night"))) == (3, 1)


@pytest.mark.parametrize(
    "session",
    [
        {"open": "15:30", "close": "15:30", "lunch": ["16:00", "09:30"]},
        {"open": "16:00", "close": "16:00"},
        {"open": "20:00", "close": "20:00", "lunch": ["20:30", "04:00"]},
        {"open": "21:00", "close": "21:00", "timezone": "Europe/London"},
    ],
)
def test_a_session_through_a_shut_night_is_refused_with_a_cure_that_works(session):
    data = {"A": bars(pd.bdate_range("2024-04-01", periods=12).strftime("%F"))}
    data["A"]["time"] = data["A"]["time"].dt.tz_localize("America/New_York")
    with pytest.raises(fecc.FeccError, match="since: previous-close") as error:
        fecc.return_curves(data, session=session)
    assert fecc.return_curves(data, **{"session": session} | error.value.cure).sizes["day"] == 11


def test_a_download_asks_for_one_session_more_and_no_other(service):
    study = SUBJECTS["alpaca"] | {"start": "2021-01-04", "end": "2021-01-08"}
    fecc.read_curves(**study)
    asked(service)
    assert fecc.read_curves(**study, **SINCE).sizes["day"] == 5
    assert asked(service) == [("2020-12-31", "2020-12-31")]


def test_the_funds_crash_of_march_2020_comes_in_the_night(shared):
    curves = fecc.read_curves("prices", files=shared / FUNDS, **SINCE)
    np.testing.assert_allclose(curves.curve.sel(series="XLF", day="2020-03-16")[[0, -1]], [-0.1825, -0.1493], atol=5e-5)
    assert curves.curve[..., -1].mean("series").idxmin() == np.datetime64("2020-03-16")
    assert (curves.sizes["day"], notes(curves, "warning")) == (2864, {})


def test_the_splits_of_23_years_are_found(shared):
    curves = fecc.read_curves("prices", files=shared / "data/prices/lean_hourly_1998-2021/{name}.zip", **SINCE)
    splits = {day for day, reason in dropped(curves).items() if "split" in reason}
    # Apple did halve on 2000-09-29, and IBM's open on 2002-12-23 is false.
    assert splits == {"1999-05-27", "2000-06-21", "2005-02-28", "2014-06-09", "2020-08-31", "2000-09-29", "2002-12-23"}

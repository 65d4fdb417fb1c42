import numpy as np
import pandas as pd
import pytest
from samples import DAYS, bars, dropped, notes, returns_of

import fecc


def curves_of(table, **keys):
    table.to_csv("A.csv", index=False)
    return fecc.read_curves("prices", files="A.csv", tickers=["A"], **keys)


def test_holidays_half_days_and_a_cut_day_are_left_out(here):
    table = bars(["2024-11-26", "2024-11-27", "2024-11-28", "2024-11-29", "2024-12-02"])
    curves = curves_of(table[:-40])
    np.testing.assert_allclose(curves.curve[0], returns_of(table)[:2])
    assert [reason.split()[0] for reason in dropped(curves).values()] == ["holiday", "early", "a"]


@pytest.mark.parametrize("late", ["0min", "5min"])
def test_extended_hours_are_ignored_with_either_stamp(late, here):
    table = bars(first="04:00", count=192)
    regular = table[table["time"].dt.strftime("%H:%M").between("09:30", "15:55")]
    np.testing.assert_allclose(
        curves_of(table.assign(time=table["time"] + pd.Timedelta(late))).curve[0], returns_of(regular)
    )


def test_gaps_carry_the_price_up_to_max_gap(here):
    table = bars()
    curves = curves_of(table.drop([*range(10, 22), *range(78, 81), *range(170, 183)]))
    assert dropped(curves)[DAYS[2]] == "a gap longer than max_gap"
    np.testing.assert_allclose(curves.curve[0, 0, 9:22], returns_of(table)[0, 9])
    np.testing.assert_allclose(curves.curve[0, 1, :4], [0, 0, 0, np.log(table["close"][81] / table["open"][81])])


def test_an_unclear_stamp_is_assumed_in_the_open(here):
    table = bars(first="09:35", count=77)
    assert any("start was assumed" in text for text in notes(curves_of(table), "assumed"))
    np.testing.assert_allclose(curves_of(table, stamp="end").curve[0, :, :77], returns_of(table, 77))


def test_a_forgotten_exchange_stops_the_run(here):
    london = bars(first="08:00", count=102)
    with pytest.raises(fecc.FeccError, match="Set `exchange: XLON`"):
        curves_of(london)
    assert not notes(curves_of(london, exchange="XLON"), "warning")


def test_a_coarser_step(here):
    np.testing.assert_allclose(curves_of(bars(), step="15min").curve[0], returns_of(bars())[:, 2::3])
    with pytest.raises(fecc.FeccError, match="multiple of the bars"):
        curves_of(bars(), step="1min")


def test_ticks_give_the_last_known_price(here, rng):
    seconds = np.sort(rng.uniform(0, 23400, 4000)).round(3)
    table = pd.DataFrame(
        {
            "time": pd.Timestamp("2024-03-07 09:30") + pd.to_timedelta(seconds, "s"),
            "price": rng.uniform(99, 101, 4000).round(2),
        }
    )
    known = table["price"].to_numpy()[np.searchsorted(seconds, 60 * np.arange(1, 391), "right") - 1]
    np.testing.assert_allclose(curves_of(table).curve[0, 0], np.log(known / table["price"][0]), atol=1e-12)


def test_a_lunch_break_is_no_gap(here):
    table = pd.concat([bars(first="09:30", count=30), bars(first="13:00", count=36, seed=1)]).sort_values("time")
    curves = curves_of(table, exchange="XHKG")
    np.testing.assert_allclose(curves.curve[0], returns_of(table, 66), atol=1e-12)
    np.testing.assert_allclose(curves.clock[[29, 30, -1]], [12, 13 + 1 / 12, 16])


def test_read_prices_gives_utc_bars(here):
    bars().to_csv("A.csv", index=False)
    table = fecc.read_prices("A.csv")
    assert (table["start"][0], table["end"].iloc[-1]) == (
        pd.Timestamp("2024-03-07 14:30Z"),
        pd.Timestamp("2024-03-13 20:00Z"),
    )

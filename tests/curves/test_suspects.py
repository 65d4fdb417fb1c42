import re

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import bars, dropped, notes, returns_of, told, weather

import fecc

TRUTH = weather(days=60)
MONTH = pd.bdate_range("2024-04-01", "2024-04-30").strftime("%Y-%m-%d")


def values_of(series, **keys):
    series.rename("value").to_csv("A.csv", index_label="time")
    return fecc.read_curves("series", files="A.csv", locations=["A"], timezone="UTC", **keys)


def prices_of(table, **keys):
    table.to_csv("A.csv", index=False)
    return fecc.read_curves("prices", files="A.csv", tickers=["A"], **keys)


def changed(series, rows, value):
    series = series.copy()
    series.iloc[rows] = value
    return series


@pytest.mark.parametrize(
    ("rows", "value", "check", "words"),
    [
        ([250], -60, "lone spike", "-60 at 2021-07-11 10:00 (on one of its extreme days)"),
        ([250, 251, 700], 99, "repeated code", "`missing: [99]`"),
        ([250, 500], 999.9, "repeated code", "999.9 at 2021-07-11 10:00"),
        (list(range(250, 322)), TRUTH.iloc[249], "stuck run", "72 in all"),
    ],
)
def test_bad_values_are_flagged_kept_and_dropped_on_request(rows, value, check, words, here):
    kept = values_of(bad := changed(TRUTH, rows, value))
    assert (set(kept.suspect_check.values), kept.suspect_rows.sum()) == ({check}, len(rows))
    assert words in " ".join(notes(kept, "warning"))
    np.testing.assert_array_equal(kept.curve.values.ravel(), bad)
    clean = values_of(bad, suspect="drop")
    assert notes(clean, "dropped") == {"suspect values": len(rows)}
    np.testing.assert_array_equal(clean.curve, values_of(changed(TRUTH, rows, np.nan)).curve)


def test_real_extremes_pass(here, rng):
    front = TRUTH - 25 * (np.arange(len(TRUTH)) > 600)
    rain = TRUTH * 0 + (rng.exponential(1, len(TRUTH)) * (rng.random(len(TRUTH)) < 0.1)).round(1)
    cloudburst_and_drought = changed(changed(rain, slice(300, 900), 0), [500], 80)
    for series in (TRUTH, TRUTH.round(), front, cloudburst_and_drought):
        assert values_of(series).sizes["suspect"] == 0


def test_days_can_be_left_out(here):
    curves = values_of(changed(TRUTH, [250], -60), exclude_days=["2021-07-11", "2021-08-01 to 2021-08-03"])
    assert dropped(curves) == dict.fromkeys(
        ["2021-07-11", "2021-08-01", "2021-08-02", "2021-08-03"], "listed in exclude_days"
    )
    assert curves.sizes["suspect"] == 0
    assert list(dropped(prices_of(bars(MONTH), exclude_days="2024-04-02"))) == ["2024-04-02"]


@pytest.mark.parametrize(("row", "role"), [(100, "close"), (155, "close"), (156, "open")])
def test_a_false_price_is_flagged(row, role, here):
    table = bars(MONTH)
    table.loc[row, role] = false = round(table[role][row] * 0.9, 2)
    curves = prices_of(table)
    assert (curves.suspect_check.values.tolist(), curves.suspect_value.item()) == (["lone spike"], false)
    assert np.abs(prices_of(table, suspect="drop").curve - returns_of(bars(MONTH))).max() < 0.005


def test_a_roll_within_a_session_is_flagged_and_one_between_sessions_is_not(here):
    table = bars(MONTH).assign(
        contract=lambda rows: np.array(["H4", "M4", "U4"])[np.searchsorted([100, 780], rows.index, "right")]
    )
    assert prices_of(table).suspect_time.values.astype("M8[m]").astype(str).tolist() == ["2024-04-02T11:25"]
    assert list(dropped(prices_of(table, suspect="drop"))) == ["2024-04-02"]


def test_a_split_within_a_day_and_a_frozen_feed(here):
    table = bars(MONTH)
    table.loc[100:, ["open", "close"]] /= 2
    table.loc[400:460, "close"] = table["close"][399]
    assert set(prices_of(table).suspect_check.values) == {"jump", "stuck run"}


def test_real_records_raise_no_false_alarm(shared):
    places = yaml.safe_load((shared / "reference/cities.yaml").read_text())["studies"]["cities"]["locations"]
    study = {"kind": "series", "files": shared / "data/climate/power_2020-2024/{name}.csv.gz", "locations": places}
    assert [fecc.read_curves(**study, columns={"value": name}).sizes["suspect"] for name in ("T2M", "WS50M")] == [0, 0]
    assert fecc.read_curves("prices", files=shared / "data/prices/xyz_1min_lumibot/*").sizes["suspect"] == 0
    lean = fecc.read_curves("prices", files=shared / "data/prices/lean_hourly_1998-2021/{name}.zip")
    assert lean.suspect_value.values.tolist() == [
        1595800,
        1110000,
    ]  # opens at twice and at 84% of the prices around them
    assert lean.curve.sel(series="spy", day="2020-03-16")[-1] == pytest.approx(-0.0039, abs=5e-5)


@pytest.mark.parametrize("suspect", ["keep", "drop"])
def test_warnings_name_only_the_days_of_the_study(suspect):
    """Of the spikes, one lies before the other series begins, one on a day with a gap, and one after `end`."""
    spiked = changed(changed(TRUTH, [100, 500, 700, 1300], -60), slice(483, 495), np.nan)
    curves = fecc.daily_curves({"A": spiked, "B": TRUTH[240:]}, end="2021-08-15", suspect=suspect)
    (text,) = told(curves, "suspect-values")
    assert re.findall(r"2021-\d\d-\d\d", text) == ["2021-07-30"]
    assert curves.suspect_day.values.astype("M8[D]").astype(str).tolist() == ["2021-07-30"]


def test_a_false_price_on_a_day_that_another_ticker_lacks_is_not_told_of():
    table = bars(MONTH)
    table.loc[100, "close"] *= 0.9
    assert fecc.return_curves({"A": table, "B": bars(MONTH)}).sizes["suspect"] == 1
    assert not told(fecc.return_curves({"A": table, "B": bars(MONTH[5:])}), "suspect-values")


def test_an_impossible_burst_of_rain_is_flagged(here, rng):
    rain = TRUTH * 0 + (rng.exponential(2, len(TRUTH)) * (rng.random(len(TRUTH)) < 0.1)).round(1)
    assert values_of(changed(rain, [500], 9831)).suspect_value.values.tolist() == [9831]


@pytest.mark.parametrize("seed", range(6))
def test_leaps_that_are_usual_for_a_series_are_events(seed, here):
    """Prices with peaks of one to four hours that end at a cap. Only a value far beyond those is false."""
    rng, prices = np.random.default_rng(seed), weather(days=200, seed=seed) * 4
    for start in rng.choice(np.arange(10, 4700, 50), 14, replace=False):
        length = rng.integers(1, 5)
        prices.iloc[start : start + length] = rng.uniform(2000, 6000, length).round()
    prices.iloc[[1035, 1036, 2035]] = 16_600
    assert values_of(prices).sizes["suspect"] == 0
    assert values_of(changed(prices, [3035], 750_000)).suspect_value.values.tolist() == [750_000]
    assert values_of(changed(prices, [3035, 4035], 99_999)).suspect_check.values.tolist() == ["repeated code"] * 2


def test_real_power_prices_raise_no_false_alarm(shared):
    keys = {"columns": {"symbol": "REGION", "value": "RRP"}, "timezone": "UTC+10", "stamp": "end"}
    curves = fecc.read_curves("series", files=shared / "data/series/aemo-prices/*", locations=["NSW1", "TAS1"], **keys)
    assert (curves.sizes["suspect"], curves.curve.max()) == (0, 16_600)


@pytest.mark.parametrize("suspect", ["keep", "drop"])
def test_a_leap_that_other_series_share_is_an_event(suspect):
    gauges = {name: changed(weather(days=60, seed=i), [600 + i], 200 + 30 * i) for i, name in enumerate("ABC")}
    gauges["B"].iloc[900] = 250
    for gauge in gauges.values():
        gauge.iloc[1200] = -50  # an outage
    curves = fecc.daily_curves(gauges, suspect=suspect)
    assert sorted(curves.suspect_value.values) == [-50, -50, -50, 250]
    assert curves.curve.sel(day="2021-07-26").max("t").values.tolist() == [200, 230, 260]


@pytest.mark.parametrize("seed", range(30))
def test_a_short_run_or_a_spell_of_the_wrong_sign_is_flagged_and_nothing_else(seed):
    rng = np.random.default_rng(seed)
    load = 5000 + 100 * weather(days=60, seed=seed)
    first, length = rng.integers(50, 900), rng.integers(2, 5) if seed % 2 else rng.integers(24, 360)
    rows = slice(first, first + length)
    load.iloc[rows] = load.iloc[rows] - rng.uniform(3000, 3500, length) if seed % 2 else -load.iloc[rows]
    assert fecc.daily_curves({"A": load}).suspect_rows.sum() == length

"""Series of one study that differ in their step, or in the rows of a file that they take."""

import numpy as np
import pandas as pd
import pytest
from samples import weather

import fecc


def test_sums_are_conserved_beside_a_coarser_series(rng):
    hours = pd.date_range("2024-01-01", periods=24 * 30, freq="h")
    rain = pd.Series(rng.exponential(1, len(hours)), hours)
    curves = fecc.daily_curves({"fine": rain, "coarse": rain.resample("3h").sum()}, aggregate="sum")
    np.testing.assert_allclose(curves.curve[0], curves.curve[1])
    np.testing.assert_allclose(curves.curve[0].sum("t"), rain.resample("D").sum())


def test_each_location_may_pick_its_own_rows(here):
    truth = {depth: weather(days=25, seed=depth) for depth in (5, 50)}
    pd.concat([each.rename("value").to_frame().assign(depth=depth) for depth, each in truth.items()]).to_csv(
        "soil.csv", index_label="time"
    )
    places = {"Top": {"where": {"depth": 5}}, "Deep": {"where": {"depth": 50}}}
    curves = fecc.read_curves("series", files="soil.csv", timezone="UTC", locations=places)
    np.testing.assert_allclose(curves.curve.values.reshape(2, -1), list(truth.values()))


@pytest.mark.parametrize("day", ["2024-03-31", "2024-10-27"])
def test_numbered_periods_keep_their_place_where_one_is_missing_on_a_clock_change(day, here):
    first = pd.Timestamp(day) - pd.Timedelta("12D")
    starts = pd.date_range(first, first + pd.Timedelta("25D"), freq="30min", tz="Europe/London", inclusive="left")
    table = pd.DataFrame({"date": starts.date, "demand": np.arange(len(starts))})
    table["period"] = table.groupby("date").cumcount() + 1
    table[(table["date"].astype(str) != day) | (table["period"] != 20)].to_csv("A.csv", index=False)
    curves = fecc.read_curves("series", files="A.csv", locations=["A"], timezone="Europe/London", aggregate="sample")
    np.testing.assert_allclose(np.diff(curves.curve.sel(day=day)), 1)

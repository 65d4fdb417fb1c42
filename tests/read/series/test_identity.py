"""Rows reach the right series, at the right time."""

import numpy as np
import pandas as pd
import pytest
from samples import bars, notes, returns_of, weather

import fecc

A, B = weather(seed=1), weather("2021-07-01 05:00", seed=2).iloc[::2]


@pytest.mark.parametrize(
    "labels",
    [
        ["time", "A", "time", "B"],
        ["Date", "A", "Date.1", "B"],
        ["time A", "A", "Zeit", "B"],
        ["A", "time", "B", "time"],
    ],
    ids=str,
)
def test_blocks_side_by_side_have_their_own_stamps(labels, here):
    blocks = [each.reset_index().iloc[:, :: -1 if labels[0] == "A" else 1] for each in (A, B)]
    pd.concat(blocks, axis=1).to_csv("a.csv", index=False, header=labels)
    for name, truth in (("A", A), ("B", B)):
        series = fecc.read_series("a.csv", name, temperature=False)
        assert (series.index.tolist(), series.tolist()) == (truth.index.tolist(), truth.tolist())


def test_a_second_column_of_stamps_is_no_block(here):
    pd.DataFrame({"valid_time": A.index, "lead": "x", "issue_time": A.index.floor("12h"), "temp_c": A}).to_csv(
        "a.csv", index=False
    )
    assert fecc.read_series("a.csv").index.tolist() == A.index.tolist()


@pytest.mark.parametrize("choice", ["flow_12345", 3])
def test_a_second_header_is_followed(choice, here):
    table = pd.DataFrame({"time": A.index, "stage_54321": 1.5, "flow_12345": A})
    (here / "a.csv").write_text(
        table[:100].to_csv(index=False) + "# more\n" + table.iloc[100:, [0, 2, 1]].to_csv(index=False)
    )
    assert fecc.read_series("a.csv", temperature=False, columns={"value": choice}).tolist() == A.tolist()


def test_a_second_header_without_the_column_stops_the_run(here):
    tables = [pd.DataFrame({"time": A.index, name: A}).to_csv(index=False) for name in ("flow", "stage")]
    (here / "a.csv").write_text("".join(tables))
    with pytest.raises(fecc.FeccError, match="later header"):
        fecc.read_series("a.csv", temperature=False, columns={"value": 2})


@pytest.mark.parametrize("twin", ["ABpC", "AB.PC", "AB-PC"])
def test_symbols_that_differ_are_different_securities(twin, here):
    common, other = bars().drop(index=range(10, 20)), bars(seed=1).iloc[10:20]
    pd.concat({"ABPC": common, twin: other}, names=["ticker"]).reset_index(level=0).to_csv("a.csv", index=False)
    curves = fecc.read_curves("prices", files="a.csv", tickers=["ABPC"])
    np.testing.assert_allclose(curves.curve[0, 0, 9:20], returns_of(bars())[0, 9])
    assert twin in str(notes(curves, "warning"))


def test_a_name_that_fits_two_symbols_is_refused(here):
    pd.concat({"AB.C": bars(), "AB-C": bars(seed=1)}, names=["ticker"]).reset_index(level=0).to_csv(
        "a.csv", index=False
    )
    with pytest.raises(fecc.FeccError, match="may be AB.C or AB-C"):
        fecc.read_curves("prices", files="a.csv", tickers=["ABC"])


def test_twins_in_a_wide_file(here):
    pd.DataFrame({"time": bars()["time"], "ABpC": bars(seed=1)["close"], "ABPC": bars()["close"]}).to_csv(
        "a.csv", index=False
    )
    for tickers in (["ABPC"], ["ABPC", "ABpC"]):
        curves = fecc.read_curves("prices", files="a.csv", tickers=tickers)
        np.testing.assert_allclose(curves.curve[0], returns_of(bars(), base="close"), atol=1e-12)


def test_a_location_has_its_own_keys(here):
    pd.DataFrame({"time": A.index, "x": A, "y": ((A * 1.8 + 32) * 10).round(6)}).to_csv("a.csv", index=False)
    places = {"X": {"columns": {"value": "x"}}, "Y": {"columns": {"value": "y"}, "units": "F", "scale": 0.1}}
    curves = fecc.read_curves(
        "temperature", files={"X": "a.csv", "Y": "a.csv"}, locations=places, units="C", timezone="UTC"
    )
    np.testing.assert_allclose(curves.curve[1], curves.curve[0])

"""Locations that share a file, and are told apart by their keys alone."""

import numpy as np
import pandas as pd
import pytest

import fecc

TIME = pd.date_range("2024-05-01", periods=72, freq="h", name="time")


@pytest.fixture
def flows(rng, here):
    table = pd.DataFrame(rng.uniform(20, 40, (72, 4)).round(1), TIME, ["q_101", "q_102", "q_103", "Weir"])
    table.to_csv("flow.csv")
    return table


def read(locations, files="flow.csv", **keys):
    curves = fecc.read_curves("series", files=files, timezone="UTC", locations=locations, **keys)
    return curves.curve.values.reshape(len(locations), -1)


def test_any_spelling_of_a_column_and_any_order(flows, rng):
    for _ in range(10):
        chosen = rng.permutation(3)[: rng.integers(1, 4)]
        locations = {}
        for name, column in zip(("Upper", "Lower", "Mouth"), chosen.tolist(), strict=False):
            label = flows.columns[column]
            forms = [{"columns": {"value": label}}, {"columns": {"value": column + 2}}, {"variable": label}]
            locations[name] = forms[rng.integers(3)]
        np.testing.assert_allclose(read(locations | {"Weir": {}}), flows.values.T[[*chosen, 3]])


def test_a_location_overrules_the_study_in_files_by_day(flows):
    flows[:24].to_csv("part1.csv")
    flows[24:].iloc[:, ::-1].to_csv("part2.csv")
    found = read({"Upper": {}, "Lower": {"columns": {"value": "q_102"}}}, "part*.csv", columns={"value": "q_101"})
    np.testing.assert_allclose(found, flows.values.T[:2])


def test_a_column_that_all_share_tells_none_apart(flows):
    with pytest.raises(fecc.FeccError, match="a different `value` for each location"):
        read({"Upper": {}, "Lower": {}}, columns={"value": "q_101"})


def test_a_misspelt_column_is_named(flows):
    with pytest.raises(fecc.FeccError, match="has no column 'q_999'"):
        read({"Upper": {"columns": {"value": "q_999"}}, "Weir": {}})


def test_a_file_that_names_another_series_is_not_taken(flows):
    flows[["q_101"]].set_axis(["Upper"], axis=1).to_csv("part1.csv")
    flows[["q_102", "q_103"]].set_axis(["Lower stage", "Lower flow"], axis=1).to_csv("part2.csv")
    found = read({"Upper": {"columns": {"value": 2}}, "Lower": {"columns": {"value": 3}}}, "part*.csv")
    np.testing.assert_allclose(found, flows.values.T[[0, 2]])

"""Groups, against their definition written out plainly, planted groups, and the real airports."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from matplotlib import pyplot
from scipy.cluster.hierarchy import fcluster, is_monotonic, is_valid_linkage, linkage
from scipy.spatial.distance import squareform

import fecc
from fecc.analyses.groups.figures import GROUP_COLOURS, group_colours
from fecc.analyses.groups.statistics.membership import groups_at
from fecc.analyses.groups.step import rows as group_rows
from fecc.results.csv_file import write_csv
from fecc.results.tables import marked
from fecc.stats.conventions import DIMS


def planted(rng, sizes, days=400, noise=0.4, calendar="D"):
    """Series in shuffled order, of which each group shares its curves but for noise. A size of 1 is in no group."""
    truth = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    shared = rng.normal(size=(len(sizes), days, 4)) * rng.standard_t(4, (len(sizes), days, 1))
    values = shared[truth] + noise * rng.normal(size=(len(truth), days, 4))
    coords = {"series": [f"s{i}" for i in range(len(truth))], "truth": ("series", truth)}
    return xr.DataArray(values, coords | {"day": pd.date_range("2020-01-06", periods=days, freq=calendar)}, DIMS)


def sets_of(groups):
    return [set(groups.series.values[groups.member_of == number]) for number in groups.group.values]


def plain_clusters(curves, cut, keys):
    result = fecc.extremal_correlation(curves, **keys)
    gain = result.rho_stable - result.rho_chance
    strength = (gain / xr.where(gain > 0, 1 - result.rho_chance, 1 + result.rho_chance)).fillna(0).values
    tree = linkage(squareform(1 - strength, checks=False), "average")
    return strength, tree, fcluster(tree, 1 - cut, "distance")


@pytest.mark.parametrize("seed", range(12))
def test_groups_follow_their_definition(seed):
    rng = np.random.default_rng(seed)
    keys = [{}, {"center": "seasonal"}, {"extremes": "high"}, {"shape_only": True, "extreme_share": 0.1}][seed % 4]
    curves = planted(rng, [5, 3, 3, 2, 1, 1], noise=1.1, calendar="B" if seed % 2 else "D")
    if seed % 3 == 0:  # two series share no day
        curves[0, :200], curves[1, 200:] = np.nan, np.nan
    cut = round(rng.uniform(0.4, 0.65), 2)
    groups, (strength, tree, label) = fecc.find_groups(curves, cut, **keys), plain_clusters(curves, cut, keys)
    halves = [((curves.indexes["day"] - pd.Timestamp("1970")).days + offset) // 30 % 2 for offset in (0, 15, 7, 22)]
    again = [plain_clusters(curves[:, half == each], cut, keys)[2] for half in halves for each in (0, 1)]
    np.testing.assert_allclose(groups.linkage, tree, atol=1e-12)
    assert list(map(len, sets_of(groups))) == sorted(np.bincount(label)[np.bincount(label) > 1], reverse=True) != []
    for number in groups.group.values:
        members, group = np.flatnonzero(groups.member_of == number), groups.sel(group=number)
        pairs = list(combinations(members, 2))
        within = strength[np.ix_(members, members)] * (1 - np.eye(len(members)))
        repeats = np.mean([each[a] == each[b] for each in again for a, b in pairs])
        assert len(set(label[members])) == 1
        assert group.centre.item() == f"s{members[within.sum(axis=1).argmax()]}"
        assert group.strength.item() == pytest.approx(np.mean([strength[pair] for pair in pairs]))
        assert (group.repeats.item(), group.steady.item()) == (pytest.approx(repeats), repeats > 0.5)


def test_no_order_or_thread_count_changes_a_group(rng):
    curves = planted(rng, [4, 4, 3, 1])
    groups, turned = fecc.find_groups(curves, threads=1), fecc.find_groups(curves[::-1], threads=2)
    assert sets_of(groups) == sets_of(turned)
    xr.testing.assert_allclose(groups[["strength", "repeats"]], turned[["strength", "repeats"]])
    assert groups.centre.values.tolist() == turned.centre.values.tolist()


def test_each_stored_cut_is_what_that_strength_gives(rng):
    curves = planted(rng, [4, 3, 2, 1], noise=1.0)
    stored, direct = groups_at(fecc.find_groups(curves), 0.5), fecc.find_groups(curves, 0.5)
    xr.testing.assert_equal(stored, direct[list(stored)])


@pytest.mark.parametrize("seed", range(4))
def test_samples_find_the_groups_of_the_whole(seed, monkeypatch):
    curves = planted(np.random.default_rng(seed), [40, 25, 12, 12, *[1] * 10])
    whole = fecc.find_groups(curves)
    monkeypatch.setattr("fecc.analyses.groups.statistics.tree.MOST_CLUSTERED", 60)
    monkeypatch.setattr("fecc.analyses.groups.statistics.halves.MOST_AT_ONCE", 30)
    sampled = fecc.find_groups(curves)
    assert (sampled.series_clustered <= 60, sampled.series_in_halves < 70) == (True, True)
    assert is_valid_linkage(sampled.linkage.values) and is_monotonic(sampled.linkage.values)
    assert sets_of(sampled) == sets_of(whole)
    xr.testing.assert_allclose(sampled[["strength", "steady", "repeats"]], whole[["strength", "steady", "repeats"]])


@pytest.mark.parametrize("seed", range(4))
def test_no_order_changes_the_samples(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    curves = planted(rng, [30, 25, 14, 14, *[1] * 10], noise=0.75)
    monkeypatch.setattr("fecc.analyses.groups.statistics.tree.MOST_CLUSTERED", 70)
    monkeypatch.setattr("fecc.analyses.groups.statistics.halves.MOST_AT_ONCE", 30)
    order = rng.permutation(len(curves))
    groups, shuffled = (fecc.find_groups(each, 0.5) for each in (curves.values, curves.values[order]))
    assert ((groups.repeats_by_cut > 0) & (groups.repeats_by_cut < 1)).any()
    np.testing.assert_array_equal(shuffled.repeats_by_cut, groups.repeats_by_cut[:, order])


def test_the_funds_group_is_steady_on_whichever_day_the_record_starts(shared):
    curves = fecc.read_curves("prices", files=shared / "data/prices/sector9_hourly_2015-2026/{name}.csv.gz").curve
    assert [fecc.find_groups(curves[:, first:]).repeats.round(2).item() for first in (0, 2, 23)] == [0.59] * 3


def test_a_group_from_one_half_is_not_steady(rng):
    curves = planted(rng, [1] * 5, days=240, noise=0)
    in_one_half = (curves.indexes["day"] - pd.Timestamp("1970")).days % 60 < 8  # in every dealing
    curves[:2, in_one_half] = 50 * rng.normal(size=(in_one_half.sum(), 4))
    groups = fecc.find_groups(curves)
    assert (sets_of(groups), groups.repeats.item(), groups.steady.item()) == ([{"s0", "s1"}], 0.5, False)


def test_a_half_that_is_empty_or_constant_gives_no_steady_group(rng):
    assert fecc.find_groups(planted(rng, [3], days=28, noise=0.01)).steady.values.tolist() == [False]
    curves = planted(rng, [3], days=240, noise=0.01)
    curves[:, (curves.indexes["day"] - pd.Timestamp("1970")).days % 60 >= 8] = 0.1
    assert fecc.find_groups(curves).repeats.values.tolist() == [0.5]


@pytest.mark.parametrize("strength", [0, 1, 70, True, None, "0.7", np.nan])
def test_an_impossible_strength_is_refused(strength, rng):
    with pytest.raises(fecc.FeccError, match="between 0 and 1"):
        fecc.find_groups(planted(rng, [2]), strength)


def test_the_airports_fall_into_their_regions(shared, monkeypatch):
    study = yaml.safe_load((shared / "reference/airports.yaml").read_text())["studies"]["airports"]
    monkeypatch.chdir(shared.parent / "shared")
    keys = {key: value for key, value in study.items() if key not in ("kind", "center", "figures")}
    groups = fecc.find_groups(fecc.read_curves("temperature", **keys), 0.8, center="seasonal")
    lakes = {"Youngstown", "Fort Wayne", "Detroit", "Lansing", "Pontiac"}
    tennessee = {"Nashville", "Smyrna", "Lexington", "Bowling Green"}
    rest = [{"Dallas", "St Louis", "Kansas City"}, {"Columbia", "Greenville"}]
    assert sets_of(groups) == [lakes, tennessee, *rest]
    assert groups.repeats.values.round(2).tolist() == [1, 1, 0.67, 1]
    assert sets_of(groups_at(groups, 0.7)) == [lakes | tennessee, *rest]


def test_neighbours_differ_in_colour_when_there_are_more_groups_than_colours(rng):
    curves = planted(rng, [4] * 25, days=200, noise=0.1).sortby("truth")
    row, column = np.divmod(curves.truth.values, 5)
    lat, lon = 2 * row + np.arange(100) % 2, 2 * column + np.arange(100) // 2 % 2
    groups = fecc.find_groups(curves.assign_coords(lat=("series", lat), lon=("series", lon)))
    picture = np.empty((10, 10), int)
    picture[lat, lon] = [GROUP_COLOURS.index(group_colours(groups)[number - 1]) for number in groups.member_of.values]
    assert np.diff(picture[::2, ::2], axis=0).all() and np.diff(picture[::2, ::2], axis=1).all()
    assert [text.get_text() for text in fecc.plot_groups(groups).texts] == list(map(str, range(1, 26)))
    pyplot.close("all")


def test_the_table_has_a_row_for_each_series(rng, tmp_path):
    curves = planted(rng, [3, 1]).sortby("truth").assign_coords(series=["=a", "=b", "=c", "alone"])
    groups = fecc.find_groups(curves)
    write_csv(marked(group_rows(groups), True), tmp_path / "groups.csv")
    table = pd.read_csv(tmp_path / "groups.csv", index_col="series")
    assert table.loc["'=b"].tolist() == [
        1,
        f"'{groups.centre.item()}",
        pytest.approx(groups.strength.item()),
        1,
        True,
        "synthetic",
    ]
    assert (table.group["alone"], table.loc["alone", "centre":"steady"].isna().all()) == (0, True)
    write_csv(group_rows(fecc.find_groups(curves, 0.9999)), tmp_path / "none.csv")
    assert pd.read_csv(tmp_path / "none.csv").group.tolist() == [0] * 4


@pytest.mark.parametrize("name", ["group", "cut", "centre", "steady"])
def test_a_coordinate_of_the_users_cannot_pass_for_a_result(name, rng):
    curves = planted(rng, [3, 1])
    xr.testing.assert_equal(fecc.find_groups(curves.rename(truth=name)), fecc.find_groups(curves.drop_vars("truth")))


def test_a_tiny_share_of_days_gives_unrelated_series_no_steady_group(rng):
    groups = fecc.find_groups(rng.normal(size=(200, 112, 3)), extreme_share=0.02)
    assert (groups.sizes["group"] > 10, groups.steady.any().item()) == (True, False)

"""Values are matched by their labels: no order of a labelled axis, and no spelling of a date, changes a result."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from samples import heavy_curves

import fecc

DAYS = pd.date_range("2019-11-01", periods=170).delete([20, 21, 22, 90, 120, 140])


@pytest.fixture(scope="module")
def curves():
    values = heavy_curves(np.random.default_rng(5), series=3, days=len(DAYS), points=6)
    values[1, 1:] += 2 * values[0, :-1]  # a lag with a sign
    places = {"lat": ("series", [40.0, 41.0, 42.5]), "lon": ("series", [3.0, 5.0, 4.0])}
    return xr.DataArray(
        values, {"series": list("abc"), "day": DAYS, "t": 4.0 * np.arange(6), **places}, ("series", "day", "t")
    )


def shuffled(data, rng):
    data = data.isel({dim: rng.permutation(size) for dim, size in data.sizes.items()})
    return data.transpose(*rng.permutation(list(data.dims)).tolist())


def as_dict(curves, rng):
    """Each series in its own order, as an array with other names or as a table, either way round."""
    arrays = {name: shuffled(curves.sel(series=name), rng).rename(day="date", t="hour") for name in "abc"}
    return arrays | {"c": arrays["c"].to_pandas()}


def assert_same(result, expected):
    if not isinstance(expected, xr.Dataset | xr.DataArray):
        assert vars(result) == pytest.approx(vars(expected))
        return
    result, expected = (each.reset_coords(drop=True) for each in (result, expected))
    result = result.reindex_like(expected)
    xr.testing.assert_allclose(result, expected, atol=1e-9)


ESTIMATORS = {
    "extremal_correlation": lambda c: fecc.extremal_correlation(c, bootstrap=20),
    "seasonal": lambda c: fecc.extremal_correlation(c, center="seasonal", reference="b"),
    "lagged_correlation": lambda c: fecc.lagged_correlation(c, [-1, 0, 2]),
    **{name: getattr(fecc, name) for name in ("rho_all", "rho_last", "center_curves", "fit_margins", "hill_path")},
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_no_order_of_an_axis_changes_an_estimate(name, curves, rng):
    expected = ESTIMATORS[name](curves)
    for _ in range(3):
        assert_same(ESTIMATORS[name](shuffled(curves, rng)), expected)
        assert_same(ESTIMATORS[name](as_dict(curves, rng)), expected)


def test_two_arguments_are_matched_by_label(curves, rng):
    early, late = curves.isel(day=slice(80)), curves.isel(day=slice(80, None))
    assert_same(fecc.compare(shuffled(early, rng), as_dict(late, rng)), fecc.compare(early, late))
    assert_same(fecc.tail_index(shuffled(curves[:1], rng)), fecc.tail_index(curves[:1]))
    x, y, _ = fecc.fit_margins(curves).norm
    assert_same(fecc.chi(shuffled(x, rng), shuffled(y, rng).to_pandas()), fecc.chi(x.values, y.values))
    assert_same(fecc.chi(x, x.sortby("day", ascending=False)), fecc.chi(x.values, x.values))
    with pytest.raises(fecc.FeccError, match="different labels"):
        fecc.chi(x[1:], y[:-1])
    with pytest.raises(fecc.FeccError, match="different points"):
        fecc.compare(early, late.assign_coords(t=late.t + 1))
    with pytest.raises(fecc.FeccError, match="different points"):
        fecc.rho_all({"a": curves[0], "b": curves[1].assign_coords(t=curves.t + 1)})


SPELLINGS = {
    "ISO": DAYS.strftime("%Y-%m-%d"),
    "with offsets": [day.isoformat() for day in DAYS.tz_localize("Europe/Paris")],
    "day first": DAYS.strftime("%d/%m/%Y"),
    "whole numbers": DAYS.strftime("%Y%m%d").astype(int),
    "periods": DAYS.to_period("D"),
    "zoned": DAYS.tz_localize("Asia/Tokyo"),
    "dates": DAYS.date,
    "cftime": xr.date_range("2019-11-01", periods=170, use_cftime=True).delete([20, 21, 22, 90, 120, 140]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_dates_count_in_any_spelling(spelling, curves):
    relabelled = curves.assign_coords(day=SPELLINGS[spelling]).isel(day=slice(None, None, -1))
    for name in ("extremal_correlation", "seasonal", "lagged_correlation"):
        assert_same(ESTIMATORS[name](relabelled), ESTIMATORS[name](curves))
    np.testing.assert_allclose(fecc.center_curves(relabelled), fecc.center_curves(curves)[:, ::-1])


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap"])
def test_a_models_calendar_has_no_gaps(calendar, curves):
    days = xr.date_range("0004-01-01", periods=len(DAYS), calendar=calendar, use_cftime=True)
    result = fecc.lagged_correlation(curves.assign_coords(day=days)[:, ::-1], 1)
    np.testing.assert_allclose(result.rho_stable, fecc.lagged_correlation(curves.values, 1).rho_stable)


def test_labels_that_tell_no_dates_are_warned_of(curves):
    with pytest.warns(UserWarning, match="count as consecutive") as caught:
        fecc.rho_all(curves.assign_coords(day=[f"day {i}" for i in range(len(DAYS))]))
    assert caught[0].filename == __file__


def test_sets_that_share_dates_are_warned_of(curves):
    with pytest.warns(UserWarning, match="share 20 dates"):
        fecc.compare(curves[:, :90], curves[:, 70:])


def test_a_one_sided_shape_is_warned_of(curves):
    with pytest.warns(UserWarning, match="does not choose high days"):
        fecc.extremal_correlation(curves, shape_only=True, extremes="high")


def test_nullable_numbers_are_numbers(curves):
    tables = {name: curves.sel(series=name).to_pandas().astype("Float64") for name in "abc"}
    for given in (tables, curves.astype(object)):
        assert_same(fecc.rho_all(given), fecc.rho_all(curves))
    with pytest.raises(fecc.FeccError):
        fecc.rho_all(curves[:0])


def dots(ax):
    return sorted(map(tuple, ax.collections[0].get_offsets().data.round(9)))


def test_plots_match_by_label(curves, rng):
    result, other = fecc.extremal_correlation(curves), fecc.rho_all(curves)
    expected = sorted(
        (round(other.values[pair], 9), round(result.rho.values[pair], 9)) for pair in [(0, 1), (0, 2), (1, 2)]
    )
    for _ in range(4):
        assert dots(fecc.plot_comparison(shuffled(result.rho, rng), shuffled(other, rng))) == expected
        ax = fecc.plot_matrix(shuffled(result, rng))
        names = [label.get_text() for label in ax.get_xticklabels()]
        np.testing.assert_array_equal(ax.images[0].get_array(), result.rho_stable.sel(series_a=names, series_b=names))
    with pytest.raises(fecc.FeccError, match="lacks the pair a and c"):
        fecc.plot_comparison(result.rho, other[:2, :2])
    paths = fecc.chi(curves[:2])
    np.testing.assert_array_equal(fecc.plot_chi(shuffled(paths, rng)).lines[1].get_ydata(), paths.chi)
    paths = fecc.hill_path(curves).sel(series="a")
    np.testing.assert_array_equal(fecc.plot_hill(shuffled(paths, rng)).lines[0].get_ydata(), paths.hill)
    pyplot.close("all")


def test_a_row_of_any_result_can_be_mapped(curves, rng):
    result = fecc.extremal_correlation(curves)
    lagged, row = fecc.lagged_correlation(curves, 0).rho_stable, result.rho_stable.sel(series_a="b")
    for values in (row, result.rho_stable.sel(series_b="b"), lagged.sel(series_a="b")):
        drawn = fecc.plot_map(values, mark="b", muted=shuffled(row.series_b == "c", rng)).collections[1]
        np.testing.assert_array_equal(drawn.get_offsets()[:2], [[3, 40], [5, 41]])
        np.testing.assert_allclose(drawn.get_array().filled(np.nan), [row[0], 1, np.nan])
    pyplot.close("all")


def test_changes_and_lags_can_be_drawn(curves):
    change, lagged = fecc.compare(curves[:, :80], curves[:, 80:]), fecc.lagged_correlation(curves)
    np.testing.assert_array_equal(fecc.plot_matrix(change).images[0].get_array(), change.change)
    ax = fecc.plot_matrix(lagged)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a and b", "a and c", "b and c"]
    np.testing.assert_array_equal(ax.images[0].get_array()[0], lagged.rho_stable[:, 0, 1])
    np.testing.assert_array_equal(
        fecc.plot_matrix(lagged.sel(lag=1)).images[0].get_array(), lagged.rho_stable.sel(lag=1)
    )
    pyplot.close("all")


@pytest.mark.parametrize("names", [[7, 0, 1], ["7", "0", "1"]])
def test_series_may_be_named_by_integers(names, curves):
    numbered = curves.assign_coords(series=names)
    row = fecc.extremal_correlation(numbered, reference=0).rho_stable
    np.testing.assert_array_equal(row, fecc.extremal_correlation(curves, reference="b").rho_stable)
    assert [ax.get_title() for ax in fecc.plot_extreme_days(numbered, 0, 7)] == ["0", "7"]
    with pytest.raises(fecc.FeccError, match="one of the series"):
        fecc.plot_extreme_days(numbered, 0, 2)
    pyplot.close("all")

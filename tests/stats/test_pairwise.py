"""With missing days, every number of a pair is that of a study of those two series alone."""

from itertools import combinations

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from samples import dated, heavy_curves, study_result

import fecc
from fecc.stats.evidence.details import pair_details, pair_of
from fecc.stats.inputs.checks import as_curves
from fecc.stats.pairs.estimates import study_resamples
from fecc.stats.recipe.choices import Recipe


def gappy(seed, days=800):
    """Two whole series, one listed late, two with equally many gaps, one of weekdays, and one of ten days."""
    rng = np.random.default_rng(seed)
    curves = dated(heavy_curves(rng, series=7, days=days, points=5)).assign_coords(series=list("abcdefg"))
    curves[2, : rng.integers(days // 4)] = np.nan
    for series in (3, 4):
        curves[series, rng.choice(days, days // 20, replace=False)] = np.nan
    curves[5, curves.day.dt.dayofweek >= 5] = np.nan
    curves[6, 10:] = np.nan
    return curves


def alone(curves, a, b):
    return curves.sel(series=[a, b]).dropna("day")


def assert_pairs_stand_alone(estimator, curves):
    result = estimator(curves)
    result = result.to_dataset() if isinstance(result, xr.DataArray) else result
    names = [name for name in result if "series_a" in result[name].dims and not name.endswith("firm")]
    for a, b in combinations("abcdef", 2):
        expected = estimator(alone(curves, a, b))
        expected = expected.to_dataset() if isinstance(expected, xr.DataArray) else expected
        xr.testing.assert_allclose(
            result[names].sel(series_a=[a, b], series_b=[a, b]).isel(series_a=0, series_b=1),
            expected[names].isel(series_a=0, series_b=1),
            atol=1e-9,
        )
    assert result[names[0]].sel(series_a="g").isnull().all()


KEYS = [
    {},
    {"center": "seasonal", "extremes": "high", "bootstrap": 10},
    {"k": 30, "target_alpha": None, "extreme_share": 0.1, "shape_only": True},
    {"k": "clauset", "center": None},
]


@pytest.mark.parametrize("seed", range(len(KEYS)))
def test_each_pair_is_a_study_of_its_own(seed):
    assert_pairs_stand_alone(lambda curves: fecc.extremal_correlation(curves, **KEYS[seed]), gappy(seed))


@pytest.mark.parametrize(
    "estimator",
    [
        fecc.rho_all,
        fecc.rho_last,
        lambda curves: fecc.lagged_correlation(curves, [-3, 0, 1], center="seasonal"),
        lambda curves: fecc.compare(curves.sel(day=slice("2020")), curves.sel(day=slice("2021", None))),
    ],
)
def test_the_other_estimators_work_by_pairs(estimator):
    assert_pairs_stand_alone(estimator, gappy(7))


def test_a_series_margins_use_its_own_days():
    curves = gappy(1)
    margins, result = fecc.fit_margins(curves), fecc.extremal_correlation(curves, reference="c")
    for name in "abcdef":
        present = curves.sel(series=[name]).dropna("day")
        expected = fecc.fit_margins(present)
        xr.testing.assert_allclose(margins.sel(series=[name], day=present.day, k=expected.k), expected)
        xr.testing.assert_allclose(
            fecc.center_curves(curves).sel(series=[name]).dropna("day"), fecc.center_curves(present)
        )
        assert result.alpha.sel(series=name) == expected.alpha == fecc.tail_index(margins.norm.sel(series=name)).alpha
    assert (np.isnan(margins.alpha[6]), np.isnan(result.alpha[6])) == (True, True)
    assert result.pair_days[0].values.tolist() == (curves[2] + curves).isel(t=0).count("day").values.tolist()
    xr.testing.assert_identical(fecc.chi(curves[2:4]), fecc.chi(alone(curves, "c", "d")))


def test_the_evidence_is_that_of_the_pair_alone():
    curves = as_curves(gappy(2, days=200))
    details = pair_details(curves, (np.array([0, 0, 3]), np.array([3, 4, 5])), Recipe())
    for place, (a, b) in enumerate(("ad", "ae", "df")):
        expected = pair_of(pair_details(alone(curves, a, b), (np.array([0]), np.array([1])), Recipe()), 0)
        found, k = pair_of(details, place), np.intersect1d(details.path_k, expected.path_k)
        found = found.isel(stable_extreme=details.stable_extreme_pair.values == place)
        found, expected = (
            each.drop_dims("q").sel(path_k=k).drop_vars(["extreme_pair", "stable_extreme_pair"])
            for each in (found, expected)
        )
        xr.testing.assert_allclose(found, expected, atol=1e-7)


def test_tiles_threads_and_a_reference_change_no_bit(tmp_path, monkeypatch):
    curves = gappy(3)
    whole = study_result(tmp_path, curves)
    monkeypatch.setattr("fecc.stats.inputs.pairwise._BATCH_DAYS", 1)
    for blocks, threads in ((2, 2), (7, 1)):
        xr.testing.assert_identical(study_result(tmp_path, curves, blocks, threads=threads), whole)
    xr.testing.assert_identical(study_result(tmp_path, curves, 3, reference=4), whole.isel(series_a=[4]))


def test_a_pair_that_cannot_be_fitted_is_empty_and_the_rest_go_on():
    curves = gappy(4, days=200)
    curves[0, 150:], curves[1, :150] = 3.0, np.nan
    result = fecc.extremal_correlation(curves)
    assert (np.isnan(result.rho_stable[0, 1]), result.pair_days[0, 1], np.isfinite(result.rho[1, 3])) == (
        True,
        50,
        True,
    )
    assert np.isnan(fecc.extremal_correlation(curves, k=60).rho[1, 3])
    with pytest.raises(fecc.FeccError, match="no pair shares more than 10"):
        fecc.extremal_correlation(curves[[6]])


@pytest.mark.parametrize("point", [0, 2, 4])
@pytest.mark.parametrize("name", ["extremal_correlation", "rho_all", "rho_last", "fit_margins", "lagged_correlation"])
def test_a_partly_missing_day_is_an_error(name, point):
    curves = gappy(5, days=100)
    curves[6, 3, point] = np.nan
    with pytest.raises(fecc.FeccError, match="Series g holds NaN.*2020-01-04"):
        getattr(fecc, name)(curves)


def test_the_automatic_bootstrap_counts_the_work_of_gaps(rng):
    curves = dated(heavy_curves(rng, series=30, days=365, points=24))
    assert study_resamples("auto", curves) == 500
    assert study_resamples("auto", curves.where(rng.random((30, 365, 1)) < 0.9)) == 0


def test_every_plot_takes_missing_days():
    curves = gappy(6, days=200).assign_coords(lat=("series", np.arange(7.0)), lon=("series", np.arange(7.0) % 3))
    assert np.ma.is_masked(fecc.plot_matrix(curves).images[0].get_array()[0, 6])
    assert len(fecc.plot_comparison(curves).collections[0].get_offsets()) == 15
    assert len(fecc.plot_hill(curves).lines) == 7
    assert "too few days" in fecc.plot_hill(curves[[6]]).get_title()
    assert len(fecc.plot_extreme_days(curves, "c", "f", estimate="rho_stable")[0].lines) == 6
    assert len(fecc.plot_chi(curves[2:4]).lines) == 3
    assert fecc.plot_map(curves).collections[1].get_array().count() == 6
    pyplot.close("all")

import numpy as np
import pytest
import xarray as xr
from samples import dated, heavy_curves, reference

import fecc
from fecc.stats.pairs.estimates import study_resamples
from fecc.stats.recipe.bootstrap import resampled_days


def test_chi_equals_r():
    expected = reference("chi.json")
    paths = fecc.chi(expected["u"], expected["v"], expected["q"])
    for name in ("chi", "chi_bar"):
        found = np.transpose([paths[f"{name}_lower"], paths[name], paths[f"{name}_upper"]])
        np.testing.assert_allclose(found, expected[name], atol=1e-12)


@pytest.mark.parametrize(
    ("y", "q", "words"), [(range(30), None, "same length"), ([1] * 40, None, "constant"), (range(40), 1, "between")]
)
def test_chi_refuses(y, q, words):
    with pytest.raises(fecc.FeccError, match=words):
        fecc.chi(range(40), y, q)


def test_each_resample_repeats_the_whole_recipe(rng):
    curves, picks = heavy_curves(rng, series=2), resampled_days(200, 40, seed=3)
    result = fecc.extremal_correlation(curves, bootstrap=40, seed=3)
    rho = [fecc.extremal_correlation(curves[:, days]).rho.values[0, 1] for days in picks]
    np.testing.assert_allclose([result.rho_lower[0, 1], result.rho_upper[0, 1]], np.quantile(rho, [0.025, 0.975]))
    assert np.mean(np.diff(picks) == 1) > 0.8  # runs of consecutive days


def test_the_seed_alone_sets_the_intervals(rng):
    curves = heavy_curves(rng)
    first, same, other = (
        fecc.extremal_correlation(curves, bootstrap=30, seed=s, threads=t) for s, t in ((1, 1), (1, 3), (2, 1))
    )
    xr.testing.assert_identical(first, same)
    assert not first.rho_lower.equals(other.rho_lower)


def test_intervals_mostly_hold_the_true_value():
    held = []
    for seed in range(40):
        curves, true = fecc.simulate_pair(300, 0.5, seed=seed)
        result = fecc.extremal_correlation(curves[:, :, 9::10], bootstrap=100, seed=seed)
        held.append(result.rho_lower[0, 1] <= true <= result.rho_upper[0, 1])
    assert np.mean(held) >= 0.8


def test_only_small_studies_get_a_bootstrap_unasked():
    assert [
        study_resamples("auto", dated(np.broadcast_to(0.0, shape))) for shape in ((9, 147, 390), (2000, 3650, 24))
    ] == [500, 0]

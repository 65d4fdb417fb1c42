import numpy as np
import plain
import pytest
import xarray as xr
from samples import dated, heavy_curves

import fecc
from fecc.analyses.lags.statistics.correlation import with_lags
from fecc.stats.evidence.details import pair_details
from fecc.stats.recipe.choices import Recipe


@pytest.mark.parametrize(
    "estimate",
    [
        fecc.extremal_correlation,
        fecc.rho_all,
        fecc.rho_last,
        fecc.fit_margins,
        fecc.center_curves,
        fecc.lagged_correlation,
    ],
)
def test_equals_removing_each_mean_by_hand(estimate, rng):
    curves = dated(heavy_curves(rng))
    more = {"bootstrap": 20} if estimate is fecc.extremal_correlation else {}
    xr.testing.assert_allclose(estimate(curves, shape_only=True, **more), estimate(curves - curves.mean("t"), **more))


def test_the_same_level_with_opposite_shapes(rng):
    level, swing = rng.standard_t(3, (2, 1000, 1))
    wave = 0.2 * swing * np.sin(np.linspace(0, 2 * np.pi, 24, endpoint=False))
    curves = {"a": level + wave, "b": level - wave}
    assert fecc.extremal_correlation(curves).rho_stable[0, 1] > 0.9
    assert fecc.extremal_correlation(curves, shape_only=True).rho_stable[0, 1] == pytest.approx(-1)
    with pytest.raises(fecc.FeccError, match="constant in shape"):
        fecc.extremal_correlation({"a": level + 0 * wave, "b": wave}, shape_only=True)


def test_the_evidence_splits_a_value_into_level_and_shape(rng):
    curves = dated(heavy_curves(rng, series=2)).assign_coords(series=["a", "b"], t=range(12))
    details = pair_details(curves, (np.array([0]), np.array([1])), Recipe())
    _, (x, y) = plain.polar_terms(*fecc.center_curves(curves).values, 14)
    assert details.stable_level_part[0] == pytest.approx(
        12 * x.mean(axis=1) @ y.mean(axis=1) / np.sqrt((x * x).sum() * (y * y).sum())
    )
    flat = curves * 0 + curves.mean("t")
    assert pair_details(flat, (np.array([0]), np.array([1])), Recipe()).level_part[0] == pytest.approx(
        fecc.extremal_correlation(flat).rho[0, 1].item()
    )
    details = with_lags(details, curves, Recipe())
    np.testing.assert_array_equal(details.rho_stable_by_lag[0], fecc.lagged_correlation(curves).rho_stable[:, 0, 1])

import math

import models
import numpy as np
import pandas as pd
import plain
import pytest
import xarray as xr
from accuracy import limits
from samples import dated, heavy_curves

import fecc
from fecc.stats.recipe import stable


def ends(result, a=0, b=1):
    return [result.rho_stable_lower.values[a, b], result.rho_stable_upper.values[a, b]]


@pytest.mark.parametrize("seed", range(12))
def test_the_interval_equals_the_plain_version(seed):
    rng = np.random.default_rng(seed)
    curves, share = heavy_curves(rng, days=rng.integers(20, 900)), [None, 0.1, 0.4][seed % 3]
    extremes = ["both", "high"][seed % 2]
    result = fecc.extremal_correlation(curves, extreme_share=share, extremes=extremes)
    centered, k = fecc.center_curves(curves, extremes=extremes).values, share and round(share * curves.shape[1])
    for a, b in zip(*np.triu_indices(4, 1), strict=True):
        np.testing.assert_allclose(ends(result, a, b), plain.stable_interval(centered[a], centered[b], k), atol=1e-9)
        assert result.rho_stable[a, b] == pytest.approx(plain.stable(centered[a], centered[b], k), abs=1e-12)
    assert ends(result, 2, 2) == [1, 1]


def test_spells_follow_the_dates_in_any_order(rng):
    days = pd.date_range("2001-01-01", "2020-12-31")
    days = days[(days.month == 7) & (days.day < 11)]
    curves = dated(heavy_curves(rng, series=2)).assign_coords(day=days)
    expected = plain.stable_interval(*fecc.center_curves(curves).values, dates=(days - days[0]).days.values)
    np.testing.assert_allclose(ends(fecc.extremal_correlation(curves)), expected)
    np.testing.assert_allclose(ends(fecc.extremal_correlation(curves.isel(day=rng.permutation(200)))), expected)
    assert ends(fecc.extremal_correlation(curves.values)) != pytest.approx(expected)


def test_one_spell_tells_nothing(rng):
    curves = rng.normal(size=(2, 400, 6))
    curves[:, 100:125] *= 10 + 10 * rng.random((25, 1))
    assert ends(fecc.extremal_correlation(curves)) == [-1, 1]


def test_dry_days_that_pass_for_extreme_tell_nothing(rng):
    curves = models.rain(rng, (1, 1000), 0.9, wet=0.2)[:, 0]
    assert ends(fecc.extremal_correlation(curves, extreme_share=0.4)) == [-1, 1]
    assert ends(fecc.extremal_correlation(curves))[0] > 0


def test_batches_and_the_order_of_a_pair_change_no_bit(rng, monkeypatch):
    curves = xr.DataArray(heavy_curves(rng, series=9), {"series": list("abcdefghi")}, ("series", "day", "t"))
    names = ["rho_stable", "rho_stable_lower", "rho_stable_upper"]
    whole = fecc.extremal_correlation(curves)[names]
    monkeypatch.setattr(stable, "_MOST_TERMS", 50)
    xr.testing.assert_equal(fecc.extremal_correlation(curves[::-1])[names].reindex_like(whole), whole)


def test_the_share_is_recorded_and_checked(rng):
    curves = heavy_curves(rng)
    for share, k in ((None, 14), (0.25, 50)):
        result = fecc.extremal_correlation(curves, extreme_share=share)
        assert (result.stable_k, result.extreme_share, result.days) == (k, k / 200, 200)
    for share in (0, 5, "0.1", True):
        with pytest.raises(fecc.FeccError, match="extreme_share must"):
            fecc.extremal_correlation(curves, extreme_share=share)


@pytest.mark.parametrize("family", models.FAMILIES)
def test_the_interval_holds_the_value_at_the_share(family, rng):
    model, share = models.FAMILIES[family], math.isqrt(365) / 365
    (truth,) = models.stable_by_sample(model(rng, (1, 200_000), 0.6), [share])
    lower, upper = models.stable_by_sample(model(rng, (400, 365), 0.6), [share])[0].interval()
    assert 0.9 <= np.mean((lower <= truth.value) & (truth.value <= upper)) < 1


def test_each_estimate_has_its_own_limit(rng):
    assert limits(0.5, 5) == pytest.approx((0.5, 0.317, 0.294), abs=5e-4)
    (found,) = models.stable_by_sample(models.paper(rng, (1, 10**6), 0.5, 5.0), [0.001])
    assert found.value[0] == pytest.approx(0.294, abs=0.04)

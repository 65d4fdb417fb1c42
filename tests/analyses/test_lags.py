import numpy as np
import pandas as pd
import plain
import pytest
from samples import bars, dated, heavy_curves

import fecc


def test_equals_the_plain_version_and_crosses_no_gap(rng):
    days = pd.date_range("2001-01-01", "2005-12-31")
    days = days[days.month.isin([6, 7])].delete([10, 100, 102])
    curves = dated(heavy_curves(rng, series=3, days=len(days))).assign_coords(day=days)
    result = fecc.lagged_correlation(curves.isel(day=rng.permutation(len(days))), lags=[-2, 0, 1, 2])
    for lag in (0, 1, 2):
        early = pd.DatetimeIndex(
            [day for day in days if all(day + pd.Timedelta(days=i) in days for i in range(lag + 1))]
        )
        x, y = (fecc.center_curves(curves.sel(day=days)).values for days in (early, early + pd.Timedelta(days=lag)))
        at = result.sel(lag=lag, series_a=2, series_b=1)
        assert (at.days, at.rho_stable) == (len(early), pytest.approx(plain.stable(x[2], y[1])))
        np.testing.assert_allclose(
            [at.rho_stable_lower, at.rho_stable_upper],
            plain.stable_interval(x[2], y[1], dates=(early - days[0]).days.values),
        )
    np.testing.assert_array_equal(result.rho_stable.sel(lag=-2), result.rho_stable.sel(lag=2).T.values)
    np.testing.assert_allclose(result.rho_stable.sel(lag=0), fecc.extremal_correlation(curves).rho_stable, atol=1e-12)


def test_weather_that_travels_and_lasts(rng):
    storm = rng.standard_t(3, (2003, 1)) * rng.normal(size=(2003, 6))
    storm = storm[1:] + storm[:-1]  # each lasts two days
    found = fecc.lagged_correlation({"west": storm[2:], "east": storm[:-2] + rng.normal(0, 0.1, (2000, 6))})
    assert found.rho_stable.sel(series_a="west", series_b="east").idxmax() == 2
    itself = found.sel(series_a="west", series_b="west")
    assert itself.rho_stable.sel(lag=1) > 0.3
    assert (itself.rho_stable_lower.sel(lag=1) > 0.1, abs(itself.rho_stable.sel(lag=3)) < 0.15) == (True, True)


def test_prices_follow_their_sessions(rng):
    days = pd.bdate_range("2024-06-03", "2024-08-30").strftime("%Y-%m-%d")  # two holidays, and a half day on 3 July
    curves = fecc.return_curves({"A": bars(days), "B": bars(days, seed=1)})
    result = fecc.lagged_correlation(curves, 1)
    assert (result.lag_unit, result.days.item()) == ("sessions", curves.sizes["day"] - 2)
    assert fecc.lagged_correlation(curves.drop_vars("session"), 1).days.item() == curves.sizes["day"] - 3


@pytest.mark.parametrize(
    ("lags", "words"), [([190], "leaves 10"), ([500], "leaves 0"), ([1.5], "whole numbers"), ([], "whole numbers")]
)
def test_refusals(lags, words, rng):
    with pytest.raises(fecc.FeccError, match=words):
        fecc.lagged_correlation(heavy_curves(rng), lags)

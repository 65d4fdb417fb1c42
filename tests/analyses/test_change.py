import math

import models
import numpy as np
import plain
import pytest
from samples import dated, heavy_curves
from scipy.stats import t as student

import fecc
from fecc.analyses.change.statistics import difference


def test_equals_the_plain_version(rng):
    first, second = heavy_curves(rng, days=900), heavy_curves(rng, days=144)
    result = fecc.compare(first, second)
    assert (result.stable_k.values.tolist(), result.extreme_share, result.change.dims) == (
        [75, 12],
        1 / 12,
        ("series_a", "series_b"),
    )
    for a, b in zip(*np.triu_indices(4, 1), strict=True):
        values, errors, runs = np.transpose(
            [
                plain.stable_error(*fecc.center_curves(period).values[[a, b]], k)
                for period, k in ((first, 75), (second, 12))
            ]
        )
        errors = np.sqrt(np.maximum(errors**2, np.average(errors**2 * runs, weights=runs - 1) / runs))
        freedom = math.floor((errors**2).sum() ** 2 / (errors**4 / (runs - 1)).sum())
        z, error = np.arctanh(values), math.hypot(*errors)
        ends = np.diff(z) + np.array([-1, 1]) * student.ppf(0.975, freedom) * error
        at = result.isel(series_a=b, series_b=a)
        np.testing.assert_allclose([*at.rho_stable, at.change], [*values, values[1] - values[0]], atol=1e-12)
        np.testing.assert_allclose(
            [at.change_lower, at.change_upper], np.tanh(z.mean() + ends / 2) - np.tanh(z.mean() - ends / 2)
        )
        assert at.change_p == pytest.approx(2 * student.sf(abs(z[1] - z[0]) / error, freedom))
    assert (result.change[1, 1], result.change_p[1, 1]) == (0, 1)


def test_series_are_matched_by_name_and_each_period_has_its_own_scale(rng):
    curves = dated(heavy_curves(rng)).assign_coords(series=list("abcd"))
    np.testing.assert_allclose(
        fecc.compare(curves, dated(7 * curves.values[::-1] + 30, "2021").assign_coords(series=list("dcba"))).change,
        0,
        atol=1e-12,
    )
    with pytest.raises(fecc.FeccError, match="only one has d"):
        fecc.compare(curves, curves[:3])
    with pytest.raises(fecc.FeccError, match="12 and 6 points"):
        fecc.compare(curves, curves[:, :, ::2])


@pytest.mark.parametrize(("after", "least", "most"), [(0.6, 0, 0.07), (0.95, 0.8, 1)])
def test_a_change_is_found_when_there_is_one(after, least, most, rng):
    model = models.FAMILIES["AR(1) at 0.75"]
    found = difference(
        *(models.stable_by_sample(model(rng, (600, n), level), [0.05])[0] for n, level in ((400, 0.6), (1200, after)))
    )
    assert least < np.mean(found["change_p"] < 0.05) <= most
    np.testing.assert_array_equal(found["change_p"] < 0.05, (found["change_lower"] > 0) | (found["change_upper"] < 0))


def test_spy_and_ibm_seem_more_alike_but_a_few_long_crises_cannot_show_it(shared):
    curves = fecc.read_curves(
        "prices", files=shared / "data/prices/lean_hourly_1998-2021/{name}.zip", tickers=["SPY", "IBM"]
    )
    result = fecc.compare(curves.sel(day=slice("2007")), curves.sel(day=slice("2008", None))).isel(
        series_a=0, series_b=1
    )
    assert -0.05 < result.change_lower < 0 < 0.15 < result.change < result.change_upper

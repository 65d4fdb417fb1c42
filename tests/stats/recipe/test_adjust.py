"""The key `adjust`: a trend and the weekdays, in the fit that centring subtracts."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import dated, heavy_curves

import fecc

BOTH = ["trend", "weekdays"]


def with_patterns(curves, rng):
    days = curves.indexes["day"]
    terms = np.column_stack([(days - days[0]).days / 50, np.eye(7)[days.day_of_week]])
    return curves + terms @ rng.normal(0, 9, (len(curves), 8, curves.sizes["t"]))


@pytest.mark.parametrize("adjust", [["trend"], "weekdays", BOTH])
@pytest.mark.parametrize("center", ["mean", "seasonal"])
def test_centring_is_one_least_squares_fit(center, adjust, rng):
    curves = with_patterns(dated(heavy_curves(rng, 2, 900, 3)), rng).isel(day=rng.random(900) < 0.8)
    days = curves.indexes["day"]
    counts = (days - pd.Timestamp("1970")).days.to_numpy()
    angles = np.outer(2 * np.pi * counts / 365.2425, [1, 2, 3] if center == "seasonal" else [])
    terms = [np.ones(len(days)), np.cos(angles), np.sin(angles)]
    terms += [
        each for name, each in zip(BOTH, (counts / 1e4, np.eye(7)[days.day_of_week]), strict=True) if name in adjust
    ]
    design = np.column_stack(terms)
    expected = [each - design @ np.linalg.lstsq(design, each)[0] for each in curves.values]
    np.testing.assert_allclose(fecc.center_curves(curves, center=center, adjust=adjust), expected, atol=1e-8)


CALLS = {
    "extremal_correlation": lambda curves, **keys: fecc.extremal_correlation(curves, bootstrap=5, **keys),
    "rho_all": fecc.rho_all,
    "rho_last": fecc.rho_last,
    "fit_margins": lambda curves, **keys: fecc.fit_margins(curves, **keys).norm,
    "find_groups": lambda curves, **keys: fecc.find_groups(curves, 0.2, **keys),
    "compare": lambda curves, **keys: fecc.compare(curves[:, :150], curves[:, 150:], **keys),
    "lagged_correlation": lambda curves, **keys: fecc.lagged_correlation(curves, [0, 2], **keys),
    "run_study": lambda curves, **keys: fecc.run_study(curves, block_size=2, bootstrap=0, **keys).correlation,
}


@pytest.mark.parametrize("name", CALLS)
def test_no_estimate_sees_what_is_removed(name, rng):
    curves = dated(heavy_curves(rng, 3, 300, 4))
    curves[0, 20:50] = np.nan
    plain, patterned = (CALLS[name](each, adjust=BOTH) for each in (curves, with_patterns(curves, rng)))
    xr.testing.assert_allclose(patterned, plain, atol=0.01)  # rounding splits the ties of a resample's repeated days


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"adjust": ["season"]}, "trend"), ({"adjust": 3}, "trend"), ({"adjust": BOTH, "center": None}, "set `center`")],
)
@pytest.mark.parametrize("call", [fecc.extremal_correlation, fecc.run_study])
def test_an_impossible_adjustment_is_refused(call, keys, cause, rng):
    with pytest.raises(fecc.FeccError, match=cause):
        call(dated(heavy_curves(rng)), **keys)


def test_adjusting_needs_dates(rng):
    with pytest.raises(fecc.FeccError, match="adjust needs dates"):
        fecc.center_curves(heavy_curves(rng), adjust="trend")

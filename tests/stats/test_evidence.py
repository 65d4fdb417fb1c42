"""The reach of the likeness, and the days that were extreme for many."""

import numpy as np
import pytest
import xarray as xr

from fecc.stats.evidence.distance import distance_profile, surprises
from fecc.stats.evidence.notable import widest_days


@pytest.mark.parametrize("scale", [20, 300, 1000])
def test_the_reach_of_an_exponential_fall(scale, rng):
    km = np.hypot(*rng.uniform(-1500, 1500, (2, 500_000)))
    assert distance_profile(km, np.exp(-km / scale) + rng.normal(0, 0.03, len(km))).reach == pytest.approx(
        scale * np.log(2), rel=0.1
    )


def test_a_likeness_that_never_falls_or_never_was(rng):
    km = rng.uniform(10, 100, 36)
    assert (distance_profile(km, np.full(36, 0.8)).reach, distance_profile(km, np.full(36, 0.2)).reach) == (np.inf, 0)


def test_a_surprise_needs_its_whole_interval():
    km = np.linspace(1, 1000, 1000)
    pairs = {"a": np.array([900, 900, 20, 20, 20]), "b": None}
    pairs |= {
        "rho_chance": np.zeros(5),
        "firm": np.ones(5, bool),
        "rho_stable_lower": np.array([0.6, 0.0, 0.0, 0.0, 0.99]),
        "rho_stable_upper": np.array([1, 1, 0.3, 0.99, 1]),
    }
    far, near = surprises(pairs, lambda a, b: a, distance_profile(km, 1 - km / 1000)).values()
    assert (np.flatnonzero(far > 0).tolist(), np.flatnonzero(near > 0).tolist()) == ([0], [2])


def test_widest_days_pass_over_ties_and_lone_days(monkeypatch):
    monkeypatch.setattr("fecc.stats.evidence.notable._VALUES", 1)
    norm, days = np.ones((3, 30)), np.datetime64("2020-01-01") + np.arange(30)
    norm[:, 7], norm[:2, 3], norm[1:, 20], norm[0, 9] = 5, 2, 9, 3
    assert widest_days(xr.DataArray(norm, {"day": days}, ("series", "day")), lambda _: 5, 10) == [
        (days[7], 3),
        (days[20], 2),
        (days[3], 2),
    ]

"""The reach of the likeness, and the pairs that go against it."""

import numpy as np
import pytest

from fecc.stats.evidence.distance import distance_profile, surprises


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


@pytest.mark.parametrize("seed", range(20))
def test_far_is_beyond_the_reach_and_near_within_it(seed):
    rng = np.random.default_rng(seed)
    km, value = rng.uniform(10, 3000, 400), rng.uniform(-1, 1, 400)
    profile = distance_profile(km, np.exp(-km / rng.uniform(300, 6000)))
    pairs = {"a": km, "b": None, "rho_chance": 0 * km, "firm": km > 0}
    pairs |= {"rho_stable_lower": value, "rho_stable_upper": value}
    far, near = (km[score > 0] for score in surprises(pairs, lambda a, b: a, profile).values())
    assert far.min(initial=np.inf) >= profile.reach > near.max()
    assert far.min(initial=np.inf) > 1.2 * near.max()

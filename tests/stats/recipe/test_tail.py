import numpy as np
import plain
import pytest
from samples import reference

import fecc
from fecc.stats.recipe.tail import hill_rows

FITS = reference("tail_fits.json")


@pytest.mark.parametrize("selector", ["mindist", "mindist-mad", "clauset"])
@pytest.mark.parametrize("sample", FITS)
def test_fits_equal_r(sample, selector):
    values, expected = np.array(FITS[sample]["values"]), FITS[sample][selector]
    fit = fecc.tail_index(values, k=selector)
    assert (fit.k, fit.threshold) == (expected["k"], expected["threshold"])
    # poweRlaw finds alpha with an optimiser, which stops about 1e-7 short of the closed form.
    assert fit.alpha == pytest.approx(expected["alpha"], abs=1e-6 if selector == "clauset" else 1e-9)
    if selector == "clauset":
        assert fit.alpha == pytest.approx(
            fit.k / np.log(values[values >= fit.threshold] / fit.threshold).sum(), abs=1e-12
        )


@pytest.mark.parametrize("law", ["pareto", "normal", "uniform", "rounded", "wild", "zeros"])
def test_shortcuts_choose_what_the_full_search_does(law, rng):
    for n in rng.integers(40, 700, 40):
        x = {
            "pareto": 1 + rng.pareto(3, n),
            "normal": np.abs(rng.normal(size=n)),
            "uniform": rng.random(n) + 50,
            "rounded": np.round(1 + rng.pareto(2, n), 1),
            "wild": 1e-30 * (1 + rng.pareto(0.3, n)),
            "zeros": rng.pareto(3, n) * (rng.random(n) < 0.5),
        }[law]
        for selector, (k, alpha) in {
            "mindist": plain.mindist(x),
            "mindist-mad": plain.mindist(x, mean=True),
            "clauset": plain.clauset(x),
        }.items():
            fit = fecc.tail_index(x, k=selector)
            assert (fit.k, fit.alpha) == (k, pytest.approx(alpha, rel=1e-7))


def test_hill_path_has_its_closed_form():
    path = fecc.hill_path(np.exp(np.arange(30.0)))
    np.testing.assert_allclose(path.hill, 2 / (path.k + 1))
    ends = [path.hill_lower[0], path.hill_upper[0]]
    np.testing.assert_allclose(ends, -np.log([0.975, 0.025]))  # at k = 1, the exponential distribution


def test_the_band_of_a_pareto_tail_is_positive_and_holds_the_truth_at_every_k(rng):
    paths = hill_rows(-np.sort(-1 - rng.pareto(3, (4000, 40))))
    assert paths.hill_lower.min() > 0
    np.testing.assert_allclose(((paths.hill_lower < 3) & (paths.hill_upper > 3)).mean("series"), 0.95, atol=0.015)


@pytest.mark.parametrize(
    ("values", "k", "words"),
    [
        ([1.0] * 100, "mindist", "tied"),
        ([1.0] * 100, "clauset", "distinct"),
        ([*range(99), np.nan], "mindist", "NaN"),
        ([1, 2, 3], "mindist", "Too few"),
        (range(-5, 95), "mindist", "negative"),
        (range(100), 100, "k must be"),
        (range(100), 0, "k must be"),
        (range(100), True, "k must be"),
        (range(100), "best", "k must be"),
        (np.ones((20, 20)), "mindist", "one dimension"),
    ],
)
def test_bad_samples_are_refused(values, k, words):
    with pytest.raises(ValueError, match=words):
        fecc.tail_index(values, k=k)

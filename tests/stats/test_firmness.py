"""link_p and firm, against SciPy and the plain recipe."""

import numpy as np
import plain
import pytest
from samples import dated, heavy_curves, study_result
from scipy import stats

import fecc
from fecc.stats.evidence.verdicts import LINKED, verdicts
from fecc.stats.pairs.firmness import firm_limit


def passes(p):
    firm = np.zeros(p.shape, bool)
    firm[~np.isnan(p)] = stats.false_discovery_control(p[~np.isnan(p)]) <= 0.05
    return firm


@pytest.mark.parametrize("seed", range(60))
def test_the_limit_is_scipys_in_any_batches(seed):
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 3, 40, 5000, 200_000])
    p = rng.random(count) ** rng.choice([1, 1.3, 2, 8, 400])
    if seed % 3 == 0:  # along the rule's own line, with ties
        p = (0.05 * np.arange(1, count + 1) / count * rng.uniform(0.98, 1.3, count)).round(rng.choice([3, 9]))
    p[1:][rng.random(count - 1) < 0.1] = np.nan
    limit = firm_limit(lambda: np.array_split(p, 7))
    np.testing.assert_array_equal(p <= limit, passes(p))


@pytest.fixture
def curves(rng):
    values = np.concatenate([heavy_curves(rng, series=12, days=400), rng.standard_t(3, (8, 400, 12))])
    values[0, :390] = values[3, 100:150] = np.nan
    return dated(values)


def test_a_pair_is_linked_exactly_when_p_is_small(curves):
    result = fecc.extremal_correlation(curves)
    np.testing.assert_array_equal(result.link_p < 0.05, verdicts(result) == LINKED)
    value, error, spells = plain.stable_error(*fecc.center_curves(curves[[1, 2]]).values)
    t = (np.arctanh(value) - np.arctanh(result.rho_chance[1, 2].item())) / error
    assert result.link_p[1, 2] == pytest.approx(2 * stats.t.sf(abs(t), spells - 1))
    assert np.isnan(result.link_p[0]).all() and not result.firm[0].any()


def test_no_interval_gives_a_p_of_one(rng):
    values = np.repeat(rng.normal(size=(1, 100, 6)), 2, axis=0) + rng.normal(0, 0.1, (2, 100, 6))
    values[:, 40:52] *= 20
    assert fecc.extremal_correlation(values).link_p[0, 1] == 1


def test_firm_links_are_those_of_the_whole_study_in_any_tiles(curves, tmp_path):
    result, upper = fecc.extremal_correlation(curves), np.triu_indices(20, 1)
    firm = result.firm.values
    np.testing.assert_array_equal(firm[upper], passes(result.link_p.values[upper]))
    assert 0 < firm[upper].sum() < (result.link_p.values[upper] < 0.05).sum()
    tiled = study_result(tmp_path, curves, blocks=3).firm
    assert tiled.dtype == bool
    np.testing.assert_array_equal(tiled, firm)
    np.testing.assert_array_equal(firm, firm.T)


def test_with_a_reference_only_its_pairs_count(curves, tmp_path):
    for row in (fecc.extremal_correlation(curves, reference=5), study_result(tmp_path, curves, blocks=2, reference=5)):
        np.testing.assert_array_equal(np.delete(row.firm.values, 5), passes(np.delete(row.link_p.values, 5)))


def test_firm_changes(rng):
    before, after = rng.standard_t(3, (2, 10, 1500, 6))
    after[:3] += 3 * after[3]
    result, upper = fecc.compare(before, after), np.triu_indices(10, 1)
    np.testing.assert_array_equal(result.change_firm.values[upper], passes(result.change_p.values[upper]))
    assert result.change_firm.values[:4, :4].sum() == 12
    assert result.firm.values[:, 0, 1].tolist() == [False, True]

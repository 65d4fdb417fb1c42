"""The chance level, against the full table of pairings and on series that are known to be unrelated."""

import runpy

import false_links
import models
import numpy as np
import pandas as pd
import plain
import pytest
from samples import dated, heavy_curves, study_result

import fecc


def random_record(rng):
    """Curves of a random model and season, on days with random gaps, and random keys."""
    dates = pd.date_range("2018-01-01", periods=3000)[rng.integers(365) :][: rng.choice([40, 200, 420, 700, 740, 1300])]
    dates = dates[rng.random(len(dates)) < rng.choice([0.6, 1])]
    if rng.random() < 0.3 and len(dates) > 400:
        dates = dates[dates.month.isin([6, 7, 8])]
    values = models.FAMILIES[rng.choice(list(models.FAMILIES))](rng, (1, len(dates)), rng.choice([0, 0.9]))[:, 0]
    values = values + rng.choice([0, 3]) * values.std() * np.cos(dates.day_of_year.values / 58.1)[:, None]
    keys = {"extremes": rng.choice(["both", "high"]), "extreme_share": rng.choice([None, None, 0.2])}
    return dated(values).assign_coords(day=dates), keys


@pytest.mark.parametrize("seed", range(40))
def test_equals_the_full_table_of_pairings(seed):
    curves, keys = random_record(np.random.default_rng(seed))
    result = fecc.lagged_correlation(curves, 0, **keys).squeeze("lag")
    x, y = fecc.center_curves(curves, extremes=keys["extremes"]).values
    for a, b, both in ((0, 1, (x, y)), (1, 0, (x, y)), (1, 1, (y, y))):
        expected = plain.chance(*both, curves.day.values, result.stable_k.item())
        assert result.rho_chance[a, b] == pytest.approx(expected, abs=0.002)


@pytest.mark.filterwarnings("ignore:DatetimeIndex.dayofweek")  # in the reference
def test_equals_the_reference(shared):
    slow = runpy.run_path(str(shared / "reference/chance_by_weeks.py"))
    for seed in range(12):
        curves, keys = random_record(np.random.default_rng(seed))
        result = fecc.lagged_correlation(curves, 0, **keys).squeeze("lag")
        ranked = map(slow["by_rank"], fecc.center_curves(curves, extremes=keys["extremes"]).values)
        expected = slow["chance"](*ranked, slow["partners"](curves.day.values), result.stable_k.item())
        assert result.rho_chance[0, 1] == pytest.approx(expected, abs=0.002)


def test_days_with_no_dates_are_all_partners(rng):
    values = heavy_curves(rng, days=800)
    expected = plain.chance(*fecc.center_curves(values).values[:2])
    assert fecc.extremal_correlation(values).rho_chance[0, 1] == pytest.approx(expected, abs=0.006)


def test_tiles_threads_order_and_a_reference_change_no_bit(rng, tmp_path):
    curves = dated(heavy_curves(rng, series=7, days=760))
    whole = fecc.extremal_correlation(curves, threads=1).rho_chance.values
    np.testing.assert_array_equal(study_result(tmp_path, curves, blocks=3, threads=2).rho_chance, whole)
    np.testing.assert_array_equal(study_result(tmp_path, curves, blocks=2, reference=4).rho_chance[0], whole[4])
    np.testing.assert_array_equal(fecc.extremal_correlation(curves[::-1]).rho_chance[::-1, ::-1], whole)


def test_periods_and_lags_have_their_own(rng):
    curves = dated(heavy_curves(rng, days=1600))
    early, late = curves[:, :800], curves[:, 800:]
    compared = fecc.compare(early, late, extremes="high").rho_chance.sel(period="second")
    np.testing.assert_allclose(compared, fecc.extremal_correlation(late, extremes="high").rho_chance)
    x, y = (fecc.center_curves(each).values[0] for each in (curves[:1, :-2], curves[1:, 2:]))
    expected = plain.chance(x, y, curves.day.values[:-2])
    assert fecc.lagged_correlation(curves, 2).rho_chance[0, 0, 1] == pytest.approx(expected, abs=0.006)


def test_pairs_with_their_own_days_have_their_own_partners(rng):
    curves = dated(heavy_curves(rng, series=5, days=150))
    for series, first in enumerate(rng.integers(0, 60, 5)):
        curves[series, first : first + 24] = np.nan  # as long, so that the pairs go through the kernels together
    result = fecc.extremal_correlation(curves)
    for a, b in zip(*np.triu_indices(5, 1), strict=True):
        pair = curves[[a, b]].dropna("day")
        expected = plain.chance(*fecc.center_curves(pair).values, pair.day.values)
        assert result.rho_chance[a, b] == pytest.approx(expected, abs=1e-5)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_real_series_from_different_years_are_seldom_linked(shared):
    for curves in false_links.real_records().values():
        cuts = false_links.cuts_of(curves, "01-01", 364)
        assert false_links.linked_across_years(cuts, "both", "mean")[0] < 5
        if len(curves) == 17:  # 9.9% with no floor for long spells
            assert false_links.linked_across_years(cuts, "both", "seasonal")[0] < 4


@pytest.mark.parametrize("days", [112, 365, 1461])
@pytest.mark.parametrize("extremes", ["both", "high", "low"])
@pytest.mark.parametrize("center", ["mean", "seasonal", None])
def test_unrelated_series_that_share_a_season_are_seldom_linked(center, extremes, days, rng):
    season = 2 * np.cos(np.arange(days) / 58.1)[:, None]
    result = fecc.extremal_correlation(dated(rng.normal(size=(24, days, 6)) + season), center=center, extremes=extremes)
    linked = (result.rho_stable_lower > result.rho_chance) | (result.rho_stable_upper < result.rho_chance)
    assert linked.values[np.triu_indices(24, 1)].mean() < 0.1

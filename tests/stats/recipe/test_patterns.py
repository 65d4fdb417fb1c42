"""The check of the calendar: it warns where a shared pattern makes false links, and its cure ends them."""

import tracemalloc
import warnings

import numpy as np
import pytest
import xarray as xr
from calendar_check import false_links, unrelated, warnings_of
from false_links import real_records

import fecc

PATTERNS = {"Friday": ("weekdays", 730, 2.0), "trend": ("trend", 7300, 2.0)}


@pytest.mark.parametrize("keys", [{}, {"center": "seasonal"}, {"extremes": "high"}, {"center": None}], ids=str)
@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_shared_pattern_is_told_and_its_cure_works(pattern, keys):
    term, days, strength = PATTERNS[pattern]
    curves = unrelated("Gaussian", pattern, strength, days, seed=1)
    (warning,) = warnings_of(curves[:6], keys)
    assert (warning.code, warning.cure["adjust"], f"`adjust: [{term}]`" in str(warning)) == (term, [term], True)
    assert false_links(curves, keys) > 25
    assert false_links(curves, keys | warning.cure) <= 6
    assert not warnings_of(curves[:6], keys | warning.cure)


def test_the_check_of_a_century_builds_no_matrix_of_days_by_days():
    curves = unrelated("Gaussian", "none", 0, 36_500, seed=1)[:2]
    warnings_of(curves, {})  # so that no compiling is counted
    tracemalloc.start()
    warnings_of(curves, {})
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 200e6


def test_two_patterns_have_one_cure_that_keeps_what_is_set():
    curves = unrelated("Gaussian", "trend", 3.0, 3650, 1)[:4] + unrelated("Gaussian", "Friday", 3.0, 3650, 1)[:4]
    assert [each.cure for each in warnings_of(curves, {})] == [{"adjust": ["trend", "weekdays"]}] * 2
    assert [each.cure for each in warnings_of(curves, {"adjust": "weekdays"})] == [{"adjust": ["trend", "weekdays"]}]


def test_only_the_series_that_have_a_pattern_are_named_however_the_study_is_cut():
    curves = unrelated("Gaussian", "none", 0, 730, 2)[:9]
    curves[[2, 7]] = unrelated("Gaussian", "Friday", 2.0, 730, 2)[:2].values
    curves[7, :200] = curves[3, 600:] = np.nan
    (warning,) = warnings_of(curves, {})
    assert warning.series == ("2", "7")
    assert [str(each) for each in warnings_of(curves, {"reference": 2})] == [str(warning)]
    for keys in ({"block_size": 2}, {"pairs": "reference"}):
        assert f"Warning: {warning}" in fecc.run_study(curves, bootstrap=0, groups=False, **keys).summary
    assert not warnings_of(curves[:7], {})  # one series alone is linked with none


@pytest.mark.parametrize("pattern", ["none", "weekend", "undated"])
def test_with_no_such_pattern_it_is_silent_in_19_of_20_studies(pattern):
    studies = [
        unrelated(model, pattern, 2.0, days, 3)[first : first + 6]
        for model in ("Gaussian", "Student's t", "AR(1) at 0.75", "rain on 30% of days")
        for days in (112, 730)
        for first in range(0, 30, 6)
    ]
    assert sum(bool(warnings_of(each, {})) for each in studies) <= len(studies) / 20


def test_undated_curves_that_drift_are_asked_for_their_dates():
    curves = unrelated("Gaussian", "undated season", 2.0, 730, 1)[:5]
    (warning,) = warnings_of(curves, {})
    assert (warning.code, "Give the dates" in str(warning)) == ("drift", True)
    dated = curves.assign_coords(day=xr.date_range("2001-01-01", periods=730))
    assert [np.triu(fecc.extremal_correlation(each).firm, 1).sum() for each in (curves, dated)] == [10, 0]


def test_it_is_silent_on_the_airports_and_the_funds(shared):
    files = shared / "data/prices/sector9_hourly_2015-2026/{name}.csv.gz"
    with warnings.catch_warnings(action="ignore"):
        airports, funds = real_records()["17 airports"], fecc.read_curves("prices", files=files)
    for extremes in ("both", "high", "low"):
        assert not warnings_of(airports, {"center": "seasonal", "extremes": extremes, "reference": "Denver"})
        assert not warnings_of(funds, {"extremes": extremes})

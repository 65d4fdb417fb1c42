"""Dropped days, in their table and on the page."""

import numpy as np
import pandas as pd
import pytest
from reports import findings_of, opened

import fecc
from fecc.report.lost_days import dropped_by_series

NAMES = ["=a", "<b>", "c", "d"]


def with_gaps(rng, **keys):
    """A study whose first three series lack the middle of some days, and those days by series."""
    times = pd.date_range("2021-01-01", periods=24 * 400, freq="h")
    table = pd.DataFrame(rng.standard_t(4, (len(times), 4)), times, NAMES)
    lost = {name: np.sort(rng.choice(np.arange(1, 399), rng.integers(25, 50), replace=False)) for name in NAMES[:3]}
    for name, days in lost.items():
        table.iloc[(24 * days[:, None] + np.arange(8, 17)).ravel(), NAMES.index(name)] = np.nan
    curves = fecc.daily_curves(table, timezone="UTC", days="pairwise", **keys)
    study = fecc.run_study(curves, bootstrap=0, figures="none", threads=1)
    return study, {name: [str(np.datetime64("2021-01-01") + day) for day in days] for name, days in lost.items()}


def dates_in(text):
    ends = (part.split(" to ") for part in text.split(", "))
    return [f"{day:%Y-%m-%d}" for run in ends for day in pd.date_range(run[0], run[-1])]


@pytest.mark.filterwarnings("ignore::fecc.FeccWarning")
@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize(("seed", "keys", "limit"), [(0, {}, "4h"), (1, {"max_gap": "150min"}, "150min")])
def test_every_dropped_day_is_tied_to_its_series(seed, keys, limit, browser, tmp_path):
    study, lost = with_gaps(np.random.default_rng(seed), **keys)
    study.save(tmp_path)
    table = pd.read_csv(tmp_path / "dropped_days.csv")
    assert table.groupby("series").day.agg(list).to_dict() == {name.replace("=", "'="): lost[name] for name in lost}
    assert set(table.reason) == {"a gap longer than max_gap"}
    page = opened(browser, findings_of(study), tmp_path)
    for name, days in lost.items():
        text = page.locator("#dropped details", has_text=f"{name}: {len(days)} days").locator("li").text_content()
        assert (f"max_gap, which is {limit}" in text, dates_in(text.partition("): ")[2])) == (True, days)


@pytest.mark.filterwarnings("ignore::fecc.FeccWarning")
def test_a_list_that_is_cut_counts_the_rest(rng, monkeypatch):
    monkeypatch.setattr("fecc.report.lost_days._MOST_RUNS", 10)
    monkeypatch.setattr("fecc.report.lost_days._MOST_LISTS", 2)
    listed = dropped_by_series(findings_of(with_gaps(rng)[0]))
    ((_, count, text),) = listed["lists"][0]["reasons"]
    dates, _, rest = text.partition(", and ")
    assert (listed["unlisted"], rest) == (1, f"{count - len(dates_in(dates))} more in dropped_days.csv")

"""What a report says of the nights, and of where the curves start."""

import numpy as np
import pandas as pd
import pytest
from reports import findings_of

import fecc
from fecc.plots.style import quantity_label
from fecc.report.cautions import cautions
from fecc.report.methods_line import study_methods

QUICK = {"bootstrap": 0, "groups": False}


def prices(rng, share):
    """Each night brings this share of its day's move."""
    days = pd.bdate_range("2024-07-08", "2024-08-30")
    time = pd.DatetimeIndex(
        np.add.outer(days.values, pd.timedelta_range("9.5h", periods=13, freq="30min").values).ravel()
    )
    tables = {}
    for name in "AB":
        whole = rng.normal(0, 0.01, (len(days), 1))
        steps = np.zeros((len(days), 13, 2))
        steps[:, :1, 0], steps[..., 1] = share * whole, (1 - share) * whole / 13
        tables[name] = pd.DataFrame(100 * np.exp(steps.cumsum().reshape(-1, 2)), time, ["open", "close"])
    return tables


@pytest.mark.parametrize(("share", "words", "is_warned"), [(0, "none", False), (0.3, "30%", False), (0.4, "40%", True)])
def test_the_default_tells_the_nights_share_once(rng, share, words, is_warned):
    study = fecc.run_study(fecc.return_curves(prices(rng, share)), **QUICK)
    assert (
        study.summary.count(f"which brought {words} of the loss on the 6 worst days. To include them, set `since: p")
        == 1
    )
    assert ("nights-left-out" in [each.code for each in cautions(findings_of(study))]) == is_warned


@pytest.mark.parametrize(("since", "words"), [("open", "the open"), ("previous-close", "the previous close")])
def test_sentences_axes_and_methods_say_where_the_curves_start(rng, since, words):
    study = fecc.run_study(fecc.return_curves(prices(rng, 0.5), since=since), **QUICK)
    for text in (
        study.summary.partition("\n")[0],
        quantity_label(study.curves.curve, True)[0],
        study_methods(findings_of(study)),
    ):
        assert f"since {words}" in text
    assert ("leave out the nights" in study.summary) == (since == "open")


def test_the_funds_nights_bring_half_the_loss(shared):
    study = fecc.run_study(kind="prices", files=shared / "data/prices/sector9_hourly_2015-2026/{name}.csv.gz", **QUICK)
    assert "Warning: The curves start at the open, and so leave out the nights, which brought 52% of" in study.summary

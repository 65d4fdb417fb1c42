"""What a report says of its latest days."""

import os
import subprocess

import numpy as np
import pytest
import yaml
from download_studies import SUBJECTS, ago
from reports import findings, located, opened
from samples import ROOT

import fecc
from fecc.report.summary import recent
from fecc.study.steps.index import write_index

NAMES = ["*a*", "<b>x</b>", "c", "d"]
WEEK = "In the last 7 days, from 2020-05-11 to 2020-05-17"


def record(*hot_days, series=3):
    """400 days that end in a calm fortnight, but for these. The worst of all days is 100."""
    values = np.random.default_rng(0).normal(size=(4, 400, 6))
    values[:, -14:], values[:, 100] = 0, -50
    for day in hot_days:
        values[:series, day] = 20 + day / 100
    return values


def test_a_calm_week_takes_one_sentence_and_none_is_the_default():
    assert recent(findings(record(), recent_days=7)) == [f"{WEEK}, no series had an extreme day."]
    assert recent(findings(record(398))) == []


@pytest.mark.parametrize(
    ("days", "words"),
    [
        ([398, 399], "An event began on 2020-05-16, and is still going on."),
        ([391, 394, 397], "The event that began on 2020-05-09 may not be over: its latest day was 2020-05-15."),
        ([395, 396], "An event began on 2020-05-13, and ended on 2020-05-14."),
    ],
)
def test_an_event_begins_goes_on_and_ends(days, words):
    first, second = recent(findings(record(*days), NAMES, recent_days=7))
    assert first.startswith(f"{WEEK}, 3 of the 4 series had an extreme day. {words} It is the worst of")
    assert f"c was high on {np.datetime64('2019-04-14') + days[-1]}, the 2nd most extreme of its 400 days." in second


def test_a_lone_series_is_no_event_and_missing_days_are_told():
    values = record(397, series=1)
    values[3, 399] = np.nan
    first, second = recent(findings(values, NAMES, recent_days=7))
    assert first.endswith("1 of the 4 series had an extreme day. Too few were hit at once for an event.")
    assert second.endswith("could not be judged for the series that lack them: 2020-05-17.")


def test_undated_curves_count_their_days():
    assert "On the last day, day 399, 3 of the 4" in fecc.run_study(record(399), recent_days=1, bootstrap=0).summary


def test_a_rolling_study_tells_its_last_week(service):
    study = SUBJECTS["open-meteo"] | {"locations": {"A": [40.5, -105], "B": [40, -100]}, "bootstrap": 0}
    summary = fecc.run_study(**study, start=ago(60), end="latest").summary
    assert f"In the last 7 days, from {ago(13)} to {ago(7)}, " in summary


@pytest.mark.usefixtures("no_images")
def test_the_report_opens_with_them_and_lists_even_a_small_event(browser, tmp_path):
    values = record()
    values[:, 10:370:20], values[:2, 399] = 30 + np.arange(18)[:, None] / 100, 9
    found = findings(values, NAMES, recent_days=7)
    page = opened(browser, found, tmp_path)
    assert page.inner_text("h1 + .recent").startswith(WEEK)
    assert page.locator("#event-table button").last.inner_text() == "20. 2020-05-17"


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize("workflow", [".github/workflows/reports.yml", "examples/ci/reports.yml"])
def test_the_index_and_the_job_summary_open_with_them(workflow, here):
    fecc.run_study(located(record(399), NAMES), recent_days=7, bootstrap=0, figures="none").save("results/s")
    write_index({"s": "_s_"}, ["results/s/headlines.json"], "results/index.html", "results/recent.md")
    index = (here / "results/index.html").read_text()
    assert index.index(WEEK) < index.index("This study compares") < index.index("The worst of")
    steps = yaml.safe_load((ROOT / workflow).read_text())["jobs"]["publish"]["steps"]
    (script,) = (step["run"] for step in steps if "GITHUB_STEP_SUMMARY" in step.get("run", ""))
    subprocess.run(["bash", "-ec", script], env=os.environ | {"GITHUB_STEP_SUMMARY": "job"}, check=True)
    (line,) = (here / "job").read_text().strip().splitlines()
    assert (line.startswith(f"<h3>_s_</h3><p>{WEEK}"), "<b>" in line + index) == (True, False)

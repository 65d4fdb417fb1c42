"""What a report says and shows of a scenario."""

import numpy as np
import pytest
from reports import findings, findings_of, opened

import fecc
from fecc.report.cautions import cautions
from fecc.report.summary import study_summary

NAMES = ["a", "<b>x</b>", "opposite", "calm"]
SHAPES = np.array([[0, 1, 0.5], [0, 0.5, 2], [0, -1, -0.5], [0, 0, 0]])[:, None]


@pytest.fixture(scope="module")
def values():
    """Each series is 10, and its shape times a size from 0 to 10, with very little noise."""
    rng = np.random.default_rng(0)
    size = rng.permutation(np.linspace(0, 10, 1001))[:, None]
    return 10 + SHAPES * size + rng.normal(0, [[[1e-4]], [[1e-4]], [[1e-4]], [[1]]], (4, 1001, 3))


def test_the_sentence_gives_the_level_its_days_and_the_most_affected_series(values):
    summary = study_summary(
        findings(values[[0, 1, 3]], ["a", "b", "c"], scenarios={"s": {"given": "a", "level": 18.995}})
    )
    assert (
        "Suppose that a rises to 19.0 °C. Of the record's 1,001 days, 101 went at least that far. The most affected "
        "series, b, is then expected to reach a high of 28.0 °C at 02:00 (80% band 28.0 to 28.0 °C), where 20.0 °C"
    ) in summary


@pytest.mark.usefixtures("no_images")
def test_the_page_has_the_total_its_parts_the_pictures_and_the_table(values, browser, tmp_path):
    scenario = {"given": "a", "level": 19, "weights": {"a": 1, "<b>x</b>": 1, "opposite": -1}}
    page = opened(browser, findings(values, NAMES, scenarios={"<i>hot</i>": scenario}), tmp_path)
    text = page.inner_text("#scenario-1")
    assert ("Scenario: <i>hot</i>" in text, "is no forecast" in text, "at each point" in text) == (True, True, True)
    assert "The total is then expected to reach a high of 37.0 °C at 02:00" in text
    assert "with its weight, add up to 46.0 °C" in text
    assert page.locator("#scenario-1 svg").count() == 5
    row = page.locator("#scenario-1 tbody tr", has_text="opposite").inner_text()
    assert " ".join(row.split()).startswith("opposite a low of 1.0 °C 01:00 1.0 to")


@pytest.mark.usefixtures("no_images")
def test_undated_curves_and_a_level_beyond_them(values, browser, tmp_path):
    found = findings_of(fecc.run_study(values, scenarios={"s": {"given": 0, "level": 30}}, bootstrap=0))
    assert "beyond-the-record" in [each.code for each in cautions(found)]
    text = opened(browser, found, tmp_path).inner_text("#scenario-1")
    assert ("None of the record's 1,001 days" in text, "Take care" in text, "at point 2" in text) == (True, True, True)


def test_a_region_gets_a_map_in_place_of_the_table(rng, browser, tmp_path):
    places = [(45 - row, 5 + column) for row in range(3) for column in range(3)]
    values, asked = rng.normal(size=(9, 100, 3)), {"s": {"given": "total", "weights": "mean"}}
    page = opened(browser, findings(values, places=places, region="all", scenarios=asked), tmp_path)
    assert [page.locator(f"#scenario-1 {tag}").count() for tag in ("img", "svg", "table")] == [1, 1, 0]

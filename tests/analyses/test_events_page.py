"""What a report says and shows of the events."""

import numpy as np
import pytest
from reports import findings, findings_of, opened

import fecc
from fecc.analyses.events.section import page as events_page
from fecc.report.summary import study_brief, study_summary

NAMES = ["a", "<b>x</b>", "b", "c", "d", "spared"]


@pytest.fixture(scope="module")
def values():
    """A cold wave from day 100 to 103, which spares one series; and a hot day 200 for the first three."""
    values = np.random.default_rng(1).normal(15, 1, size=(6, 400, 24))
    values[:5, 100:104] -= np.arange(10, 15)[:, None, None]
    values[:3, 200] += 8
    values[5, 95:110] = values[3:, 195:205] = values[:, [96, 97, 98, 99, 104, 105, 106, 107]] = 15
    values[:, [197, 198, 199, 201, 202, 203]] = 15
    return values


@pytest.fixture(scope="module")
def found(values):
    return findings(values, NAMES)


def test_the_summaries_name_the_worst_event(found):
    sentence = "ran from 2019-07-23 to 2019-07-26, and hit 5 of the 6 series on the low side: all but spared."
    assert (sentence in study_summary(found), sentence in study_brief(found)) == (True, True)


@pytest.mark.usefixtures("no_images")
def test_an_events_curves_are_in_the_datas_unit_against_the_usual_ones(found, values, browser, tmp_path):
    series, packed = events_page(found).data["listed"][0]["curves"][0]
    curve, usual = np.reshape(opened(browser, found, tmp_path).evaluate("unpackSpan", list(packed)), (2, 4, 24))
    np.testing.assert_allclose(curve, values[series, 100:104], atol=0.06)
    np.testing.assert_allclose(usual[0], values[series].mean(axis=0), atol=0.06)


@pytest.mark.usefixtures("no_images")
def test_choosing_an_event_by_mouse_and_keyboard_and_printing_it(found, browser, tmp_path):
    page, picture = opened(browser, found, tmp_path), "document.querySelector('#event canvas').toDataURL()"
    assert page.locator("#event-table tbody tr").first.inner_text().split() == (
        f"1. 2019-07-23 to 2019-07-26 4 days low {found.analyses['events'].severity[0]:.1f} all but spared".split()
    )
    assert (page.locator("#event svg").count(), page.locator("#record .names span").count()) == (5, 6)
    before = page.evaluate(picture)
    page.focus("#event-table button")
    page.keyboard.press("ArrowDown")
    assert ("2019-10-31" in page.inner_text("#event-title"), page.evaluate(picture) != before) == (True, True)
    assert "<b>x</b>" in page.text_content("#event")
    page.click("#record .band[data-event='0']")
    page.emulate_media(media="print")
    assert ("2019-07-23" in page.inner_text("#event-title"), page.is_visible("#event svg")) == (True, True)


@pytest.mark.usefixtures("no_images")
@pytest.mark.parametrize("keys", [{}, {"pairs": "reference"}, {"shape_only": True}, {"center": None}])
def test_undated_curves_with_missing_days_have_their_events(keys, values, browser, tmp_path):
    holed = values.copy()
    holed[4, 101] = holed[:, 102] = np.nan
    page = opened(browser, findings_of(fecc.run_study(holed, bootstrap=0, **keys)), tmp_path)
    assert page.inner_text("#event-title").startswith("Event 1. day ")
    assert "NaN" not in page.inner_html("#events")


@pytest.mark.usefixtures("no_images")
def test_a_study_with_no_event_says_so(rng, browser, tmp_path):
    values = rng.normal(size=(2, 100, 4))
    values[0, :10] *= 30
    values[1, 50:60] *= 30
    found = findings(values)
    assert "The record has no event: on no day were 2 or more series extreme at once." in study_summary(found)
    assert "no event" in opened(browser, found, tmp_path).inner_text("#events")


@pytest.mark.usefixtures("no_images")
def test_without_events_the_page_has_no_such_section(values, browser, tmp_path):
    assert opened(browser, findings(values, events=False), tmp_path).locator("#events").count() == 0

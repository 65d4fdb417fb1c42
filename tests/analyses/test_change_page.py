"""What the report says of the periods."""

import numpy as np
import pytest
from reports import findings, opened

from fecc.report.summary import answer, headlines, study_brief

PERIODS = {"early": {"end": "2020-11-30"}, "<late>": {"start": "2020-12-01"}}


@pytest.fixture(scope="module")
def found():
    """Four unrelated series, of which two become alike."""
    values = np.random.default_rng(2).standard_t(4, (4, 1200, 6))
    values[1, 597:] += 3 * values[0, 597:]
    return findings(values, list("abcd"), places=False, periods=PERIODS)


def test_the_change_is_in_the_answer_the_index_and_the_brief(found):
    said = "From the period “early” to “<late>”, 1 of 6 pairs became clearly more alike on their extreme days. That ch"
    assert [paragraphs[1][: len(said)] for paragraphs in (answer(found), headlines(found)["answer"])] == [said, said]
    assert study_brief(found).count(said) == 1


@pytest.mark.usefixtures("no_images")
def test_a_cell_gives_its_interval_and_leads_to_the_pair(found, browser, tmp_path):
    page, at = opened(browser, found, tmp_path), found.analyses["change"].isel(period=1, series_a=2, series_b=3)
    at = {name: value.item() for name, value in at.data_vars.items()}
    for table, name in (("period-2", "rho_stable"), ("change-2", "change")):
        cell = f"#{table} [data-a='2'][data-b='3']"
        interval = f"{at[name]:z.2f} ({at[f'{name}_lower']:z.2f} to {at[f'{name}_upper']:z.2f})"
        assert interval in page.get_attribute(cell, "title")
        page.click(cell)
        assert (page.inner_text("#pair-title"), interval in page.inner_text("#pair-periods")) == ("c and d", True)
    assert f"{at['stable_days']} of {at['pair_days']}" in page.inner_text("#pair-periods")
    assert page.get_attribute("#change-2 [data-a='0'][data-b='1']", "title").endswith("; firm")

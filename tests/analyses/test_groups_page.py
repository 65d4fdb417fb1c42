"""What the report says and shows of the groups."""

import numpy as np
import pytest
from reports import findings, located, opened

import fecc
from fecc.analyses.groups.ordering import series_order
from fecc.report.study_figures import study_figures
from fecc.report.summary import answer, study_brief

NAMES = ["a", "<b>x</b>", "b", "lone", "y", "c", "once", "twin"]


@pytest.fixture(scope="module")
def values():
    """a, b and c are alike, with day 100 as their worst. So are x and y. The last two are alike in one half alone."""
    rng = np.random.default_rng(3)
    shared = rng.normal(size=(5, 400, 6)) * rng.standard_t(4, (5, 400, 1))
    shared[0, 100] = 40 + np.arange(6)
    values = (
        shared[[0, 1, 0, 2, 1, 0, 3, 4]]
        + rng.normal(size=(8, 400, 6)) * np.c_[[1, 11, 1, 1, 11, 1, 1, 1]][..., None] / 10
    )
    in_one_half = np.flatnonzero((np.datetime64("2019-04-14").astype(int) + np.arange(400)) % 60 < 8)[:24]
    values[6:, in_one_half] = 50 * rng.normal(size=(24, 6))
    return values + 15


@pytest.fixture(scope="module")
def found(values):
    return findings(values, NAMES, groups=0.7)


def test_sentences_name_only_the_steady_groups(found):
    first, second = found.analyses["groups"].strength.values[[0, found.analyses["groups"].member_of[1].item() - 1]]
    named = f"a, b and c (strength {first:.2f}); <b>x</b> and y (strength {second:.2f})."
    opening, rest = answer(found)
    assert opening.endswith(f"There are 2 groups that go to extremes together: {named}")
    assert rest.startswith("One more group forms, but it is not steady")
    assert rest.endswith(
        "lone is in no group: its extreme days are less like the others', which does not mean that they are milder."
    )
    assert (named in study_brief(found), "twin" in opening + rest) == (True, False)


@pytest.mark.parametrize("seed", range(3))
def test_with_no_group_the_first_forms_at_the_strength_that_is_named(seed):
    values = np.random.default_rng(seed).normal(size=(6, 300, 6))
    found = findings(values, groups=0.7)
    assert answer(found)[1].startswith("No series form a group at a strength of 0.7. The first would form at")
    advised = float(answer(found)[1].split()[-1].rstrip("."))
    assert [fecc.find_groups(located(values), cut).sizes["group"] > 0 for cut in (advised, advised + 0.01)] == [
        True,
        False,
    ]


def test_a_small_study_answers_by_its_pairs(values):
    assert answer(findings(values[[0, 2, 5]], groups=0.7))[0].endswith("all 3 pairs trace much the same daily curve.")


def test_the_figure_of_the_matrix_has_the_trees_order_and_outlines(found):
    ax = dict(study_figures(found))["matrix-rho_stable"]().axes[0]
    assert [label.get_text() for label in ax.get_yticklabels()] == [NAMES[each] for each in series_order(found)]
    outlines = sorted((box.get_width(), box.get_linestyle()) for box in ax.patches[1::2])
    assert outlines == [(2, "-"), (2, "--"), (3, "-")]


@pytest.mark.usefixtures("no_images")
def test_the_map_the_list_and_the_outlines_follow_the_cut(found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    picture = "document.getElementById('group-canvas').toDataURL()"
    outlined = "#matrix-rho_stable td[style*='border-top']"
    assert page.locator("#group-canvas").bounding_box()["y"] < 500
    assert "<b>x</b> and y" in page.inner_text("#group-list")
    assert page.locator("#group-list .unsteady").count() == 1
    assert page.locator("#matrix-rho_stable tbody th").all_inner_texts() == [
        NAMES[each] for each in series_order(found)
    ]
    before = page.evaluate(picture), page.locator(outlined).count()
    page.focus("#cut")
    page.keyboard.press("End")
    assert (page.inner_text("#cut-value"), "x" in page.inner_text("#group-list ol")) == ("0.95", False)
    assert page.evaluate(picture) != before[0] and page.locator(outlined).count() < before[1]
    assert page.is_visible("#cut-moved")


@pytest.mark.usefixtures("no_images")
def test_arrow_keys_move_along_the_matrix_as_it_is_shown(values, browser, tmp_path):
    found = findings(values, NAMES, places=False, groups=0.7)
    page, (first, second, third) = opened(browser, found, tmp_path), series_order(found)[:3]
    page.click(f"#answer #matrix-rho_stable [data-a='{first}'][data-b='{second}']")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#pair-title") == " and ".join(NAMES[each] for each in sorted([first, third]))


@pytest.mark.usefixtures("no_images")
def test_a_region_shows_its_areas_beside_the_map_of_one_cell(browser, rng, tmp_path):
    places = [(45 - row, 5 + column) for row in range(6) for column in range(12)]
    values = rng.normal(size=(12, 200, 4))[np.arange(72) % 12] + 0.1 * rng.normal(size=(72, 200, 4))
    found = findings(values, [f"cell {i}" for i in range(72)], places=places, region="all", groups=0.7)
    assert "There are 12 groups that go to extremes together. The 3 largest are: 6 cells around" in answer(found)[0]
    page = opened(browser, found, tmp_path)
    page.hover("#group-canvas", position=dict(zip("xy", page.evaluate("groupMap.spot(30)"), strict=True)))
    assert page.inner_text("#group-reading").startswith(
        f"cell 30: group {found.analyses['groups'].member_of[30].item()},"
    )
    assert page.is_visible("#pairs #map-canvas")


@pytest.mark.usefixtures("no_images")
def test_the_top_of_the_page_names_each_group_once(found, browser, tmp_path):
    top = opened(browser, found, tmp_path).inner_text("#answer")
    assert [top.count(words) for words in ("a, b and c", "<b>x</b> and y", "lone is in no group")] == [1, 1, 1]

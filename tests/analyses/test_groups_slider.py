"""The slider of the groups stays put, and print has the whole list."""

import shutil

import numpy as np
import pytest
from reports import findings, opened

pytestmark = pytest.mark.usefixtures("no_images")

BOXES_AT_EVERY_CUT = """() => [...grouping.cuts.keys()].map(cut => {
  slider.value = cut;
  slider.dispatchEvent(new Event("input"));
  return JSON.stringify(slider.getBoundingClientRect());
})"""


@pytest.fixture(scope="module", params=[None, False], ids=["with a map", "with none"])
def found(request):
    """Twelve pairs, which fall apart one by one as the cut rises."""
    rng = np.random.default_rng(0)
    shared = (rng.normal(size=(12, 300, 6)) * rng.standard_t(3, (12, 300, 1))).repeat(2, axis=0)
    values = shared + rng.normal(size=shared.shape) * np.linspace(0.3, 1.2, 24)[:, None, None]
    return findings(values, [f"place {i}" for i in range(24)], places=request.param, groups=0.5)


@pytest.fixture(scope="module")
def with_scroll_bars(chromium):
    """Headless Chromium hides its scroll bars unless it is told not to."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    other = chromium.browser_type.launch(executable_path=program, args=quiet, ignore_default_args=["--hide-scrollbars"])
    yield other
    other.close()


def test_the_slider_keeps_its_place_and_size_at_every_cut(found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    for width in (320, 390, 430, 480, 560, 700, 850, 1000, 1400):
        page.set_viewport_size({"width": width, "height": 700})
        page.locator("#cut").scroll_into_view_if_needed()
        assert len(set(page.evaluate(BOXES_AT_EVERY_CUT))) == 1, width


@pytest.mark.slow
def test_the_slider_stays_when_the_list_outgrows_the_window(found, with_scroll_bars, tmp_path):
    page = opened(with_scroll_bars.new_page(viewport={"width": 375, "height": 700}), found, tmp_path)
    page.set_viewport_size({"width": 1200, "height": 3000})
    page.add_style_tag(content="main > :not(#answer) { display: none } #group-list li { height: 3000px }")
    page.evaluate("Object.assign(grouping.cuts.at(-1), {who: [], strength: []})")
    assert page.evaluate("innerWidth - document.documentElement.clientWidth") > 0
    assert len(set(page.evaluate(BOXES_AT_EVERY_CUT))) == 1
    assert page.evaluate("document.documentElement.scrollHeight") <= 3000


def test_print_lists_the_smaller_groups(found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    listed = page.locator("#group-list li:visible")
    assert listed.count() == 8 < found.analyses["groups"].sizes["group"]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('resize'))")
    assert (listed.count(), page.is_visible("#cut")) == (found.analyses["groups"].sizes["group"], False)

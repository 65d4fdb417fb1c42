"""A reader finds every fact of a report, with a mouse, with the keyboard and on a phone."""

import json
from dataclasses import replace

import numpy as np
import pytest
from reports import findings, located, opened

import fecc
from fecc.slugs import slug
from fecc.stats.evidence.details import evidence_for, pair_of
from fecc.stats.evidence.flags import high_or_low

pytestmark = pytest.mark.usefixtures("no_images")
NAMES = ["A&B=c #1", "São Paulo", "<b>x</b>", "A rather long name of a station in the far north", "e", "f", "g", "h"]


@pytest.fixture(scope="module")
def found():
    """Eight places on a line, whose likeness fades with distance. The second is unlike its neighbours."""
    rng, along = np.random.default_rng(3), np.arange(8)
    values = np.tensordot(np.exp(-((along[:, None] - along) ** 2) / 30), rng.standard_t(3, (8, 900, 6)), 1)
    values[1] = rng.standard_t(3, (900, 6))
    return findings(values, NAMES, places=[(45, 5 + each) for each in along], groups=0.7, k=40)


def table_of(page, selector):
    return page.eval_on_selector_all(
        f"{selector} tbody tr", "rows => rows.map(r => [...r.cells].map(c => c.innerText))"
    )


@pytest.mark.parametrize("estimate", ["rho", "rho_stable"])
def test_all_extreme_days_of_a_pair_can_be_seen(estimate, found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    page.click("#matrix-rho_stable [data-a='0'][data-b='1']")
    page.check(f"[value={estimate}]")
    page.click("#all-days")
    days, rows = pair_of(evidence_for(found.diagnostics, estimate), 0), np.array(table_of(page, "#pair-days"))
    assert len(rows) == days.sizes["extreme"] >= 30
    assert rows[:, 0].tolist() == days.extreme_day.values.astype("M8[D]").astype(str).tolist()
    assert rows[:, 1:3].T.tolist() == [high_or_low(days[name].values).tolist() for name in ("level_a", "level_b")]
    np.testing.assert_allclose(rows[:, 3].astype(float), days.likeness, atol=0.0051)


def test_days_that_do_not_fit_into_the_page_are_said_to_be_in_their_file(found, browser, tmp_path, monkeypatch):
    monkeypatch.setattr("fecc.report.panel_data._MOST_LISTED", 28 * 20 + 5)
    page = opened(browser, found, tmp_path)
    page.click("text=Show 20 days")
    assert len(table_of(page, "#pair-days")) == 20
    assert "extreme_days_stable.csv has them all" in page.inner_text("#pair-days caption")


@pytest.mark.parametrize("width", [320, 390, 700])
def test_no_table_is_cut_off_without_a_hint(width, found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    page.set_viewport_size({"width": width, "height": 700})
    page.click("#matrix-rho_stable [data-a='0'][data-b='3']")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    is_cut = "box => box.scrollWidth > box.clientWidth + 1"
    page.wait_for_function(
        f"[...document.querySelectorAll('.scroll')].filter({is_cut}).every(b => b.matches('.wider'))"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("#notable tbody tr").count() > 0
    assert width > 400 or not page.locator("#notable .wider").count()


def test_two_lists_of_names_choose_any_pair(found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    page.click("#to-lists")
    for a, b in [(3, 2), (2, 0), (0, 7)]:
        page.select_option("#pair-a", label=NAMES[a])
        page.select_option("#pair-b", label=NAMES[b])
        assert page.inner_text("#pair-title") == f"{NAMES[min(a, b)]} and {NAMES[max(a, b)]}"
        assert page.get_attribute(f"#matrix-rho_stable [data-a='{a}'][data-b='{b}']", "aria-pressed") == "true"
    assert page.locator("#pair-b option").count() == 7


def test_tab_goes_on_in_the_evidence_after_enter_on_a_cell(found, browser, tmp_path):
    page = opened(browser, found, tmp_path)
    page.press("#matrix-rho_stable [data-a='0'][data-b='3']", "Enter")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "pair-a"


@pytest.mark.parametrize("name", ["plain", "São Paulo 100%"])
def test_a_report_links_to_the_index_and_its_tables_and_works_alone(name, browser, rng, tmp_path):
    folder = tmp_path / slug(name)
    keys = {"bootstrap": 0, "figures": "none", "pair_table": name == "plain"}
    fecc.run_study(located(rng.normal(size=(3, 60, 4))), name, **keys).save(folder)
    browser.goto((folder / "report.html").as_uri())
    links = browser.eval_on_selector_all("nav a", "all => all.map(link => link.href)")
    assert sorted(links) == sorted(path.as_uri() for path in [tmp_path / "index.html", *folder.glob("*.csv")])
    browser.goto((folder / "report.html").rename(tmp_path / "sent.html").as_uri())
    assert (browser.locator("#to-index").count(), browser.is_visible("#pair-days")) == (0, True)


def choices_on(page):
    return [page.inner_text(f"#{part}") for part in ("pair-title", "cut-value", "event-title", "map-title")] + [
        page.is_checked("[value=rho]")
    ]


def test_a_reload_back_and_a_shared_link_keep_what_was_chosen(found, browser, tmp_path):
    settings = json.dumps(found.settings | {"region": "all"})
    page = opened(browser, replace(found, correlation=found.correlation.assign_attrs(settings=settings)), tmp_path)
    steps = [
        lambda: page.select_option("#pair-a", label=NAMES[2]),
        lambda: page.check("[value=rho]"),
        lambda: page.press("#cut", "ArrowLeft"),
        lambda: page.click("#event-table [data-event='2']"),
        lambda: page.evaluate("pick(3); byId('map-refer').click()"),
    ]
    seen = [choices_on(page)]
    for step in steps:
        step()
        assert choices_on(page) not in seen
        seen.append(choices_on(page))
    link = page.url
    page.reload()
    assert choices_on(page) == seen[-1]
    for earlier in reversed(seen[:-1]):
        page.evaluate("new Promise(done => { onhashchange = done; history.back(); }).then(() => 0)")
        assert choices_on(page) == earlier
    for address, expected in ((link, seen[-1]), (f"{link.split('#')[0]}#a=gone&cut=9&event=x&reference=<i>", seen[0])):
        page.goto("about:blank")
        page.goto(address)
        assert choices_on(page) == expected


def test_print_keeps_each_key_with_its_picture(browser, rng, tmp_path):
    periods = {"a": {"end": "2019-08-31"}, "b": {"start": "2019-09-01"}}
    keys = {"periods": periods, "groups": 0.7, "scenarios": {"hot": {"given": "e", "once_in": 20}}}
    page = opened(browser, findings(rng.standard_t(3, (8, 300, 4)), NAMES, **keys), tmp_path)
    page.emulate_media(media="print")
    is_held = """key => {
        const whole = key.closest(".keyed, figure");
        const picture = whole.querySelector("canvas, img, svg, .matrix");
        return getComputedStyle(whole).breakInside === "avoid" && picture !== null;
    }"""
    keys = ".key, .legend, figcaption, #groups ~ .aside, #change .matrices + .aside, #pair-days"
    assert page.locator(".key").count() == 3
    assert set(page.eval_on_selector_all(keys, f"all => all.map({is_held})")) == {True}

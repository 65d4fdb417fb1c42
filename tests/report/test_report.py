"""Figures, CSV cells and the page in a browser, with awkward names."""

import csv
import re
from dataclasses import replace
from functools import partial
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from reports import findings, opened
from samples import dated, heavy_curves

import fecc
from fecc.curves.series_days import Suspect
from fecc.curves.suspects import suspect_table
from fecc.plots.gallery import as_image, save_gallery
from fecc.plots.style import DIVERGING, styled
from fecc.report.cautions import cautions, cautions_about_rho
from fecc.report.link_words import likeness
from fecc.report.pair_sheet import PairSheet
from fecc.report.study_figures import study_figures
from fecc.report.study_page import study_page
from fecc.report.summary import answer, pair_sentences, study_brief, study_summary
from fecc.results.csv_file import write_csv
from fecc.results.findings import with_interval
from fecc.results.tables import marked, pair_rows
from fecc.stats.evidence.details import evidence_for, pair_of
from fecc.stats.evidence.notable import notable_details
from fecc.stats.recipe.choices import Recipe
from fecc.world.times import HOUR

NAMES = [
    "São Paulo $x^$",
    "</script><script>alert(1)</script>",
    "=1+1/../a",
    'A very long name, "quoted", that goes on and on',
]


@pytest.fixture(scope="module")
def region():
    """8 × 9 cells whose likeness fades with distance. Cell 40 is broken, and the far corners 0 and 71 are twins."""
    rng, places = np.random.default_rng(1), [(45 - row, 5 + column) for row in range(8) for column in range(9)]
    apart = np.linalg.norm(np.array(places)[:, None] - places, axis=2)
    values = np.tensordot(np.exp(-(apart**2) / 6), rng.normal(size=(72, 900, 4)), 1) * rng.standard_t(3, (900, 1))
    values[40], values[71] = rng.normal(size=(900, 4)) * rng.standard_t(3, (900, 1)), 2 * values[0]
    return findings(values, [f"cell {i}" for i in range(72)], places=places, region="all")


@pytest.fixture(scope="module")
def awkward():
    return findings(heavy_curves(np.random.default_rng(20240527), points=24), NAMES)


@pytest.mark.usefixtures("no_images")
def test_choosing_a_pair_by_mouse_and_keyboard(awkward, browser, tmp_path):
    page = opened(browser, awkward, tmp_path)
    assert page.inner_text("h1") == "<b>study</b>"
    page.click("#matrix-rho [data-a='1'][data-b='0']")
    assert page.inner_text("#pair-title") == f"{NAMES[0]} and {NAMES[1]}"
    page.press("#matrix-rho [data-a='1'][data-b='0']", "ArrowRight")  # over the diagonal
    at = awkward.at(1, 2)
    assert page.inner_text("#pair-title") == f"{NAMES[1]} and {NAMES[2]}"
    for name in ("rho", "rho_stable"):
        assert f"{at[name]:z.2f} ({at[f'{name}_lower']:z.2f} to {at[f'{name}_upper']:z.2f})" in page.inner_text(
            "#pair-estimates"
        )
    first = awkward.diagnostics.extreme_day[awkward.diagnostics.extreme_pair == 3][0]
    assert f"{pd.Timestamp(first.item()):%Y-%m-%d}" in page.inner_text("#pair-days")
    assert page.locator("#pair-charts svg").count() == 5
    assert "from the days being high or low as a whole" in page.inner_text("#pair-level")
    page.check("[value=rho_stable]")
    assert page.inner_text("#matrix-rho_stable [data-a='1'][data-b='2']") == f"{at['rho_stable']:z.2f}"
    assert page.get_attribute("#matrix-rho_stable [data-a='1'][data-b='2']", "aria-pressed") == "true"
    stable = pair_of(evidence_for(awkward.diagnostics, "rho_stable"), 3).extreme_day.values[:12].astype("M8[D]")
    assert page.locator("#pair-days td:first-child").all_inner_texts() == list(map(str, stable))
    assert "the most extreme 14 to 15 of 200 days" in page.inner_text("#pairs")


@pytest.mark.parametrize("name", ["rho", "rho_stable"])
@pytest.mark.usefixtures("no_images")
def test_a_cell_with_no_link_beyond_chance_is_muted(name, browser, rng, tmp_path):
    x, other = rng.standard_t(3, (2, 900, 1)) * rng.normal(size=(2, 900, 24))
    found = findings(np.stack([x, x + rng.normal(0, 0.1, x.shape), other]))
    page = opened(browser, found, tmp_path)
    page.emulate_media(media="print")
    looks = "cells => cells.map(cell => getComputedStyle(cell).backgroundColor == 'rgb(227, 227, 227)')"
    assert page.eval_on_selector_all(f"#matrix-{name} [data-a='0']", looks) == [False, True]
    grey = fecc.plot_matrix(found.correlation, estimate=name).images[1].get_array()
    assert (~grey.mask).tolist() == [[False, False, True], [False, False, True], [True, True, False]]
    assert "show no link beyond chance" in pair_sentences(found)[-1]
    assert len(re.findall(r"\d\? ", study_summary(found).replace("\n", " "))) == 8
    pyplot.close("all")


def test_a_large_study_shows_its_notable_pairs(browser, rng, tmp_path):
    found = findings(heavy_curves(rng, series=70, days=60), places=False)
    page = opened(browser, found, tmp_path)
    assert (page.locator(".matrix").count(), 10 <= page.locator("#detail [data-pair]").count() <= 30) == (0, True)
    page.click("#notable [data-pair='2']")
    assert page.inner_text("#pair-title") == " and ".join(found.names[row] for row in found.detailed[2])


def test_names_stay_text_in_cells_figures_and_file_names(awkward, tmp_path):
    write_csv(marked(pair_rows(awkward.correlation), synthetic=True), tmp_path / "pairs.csv")
    rows = list(csv.DictReader((tmp_path / "pairs.csv").read_text("utf-8").splitlines()))
    assert [row["series_b"] for row in rows[:3]] == [NAMES[1], "'=1+1/../a", NAMES[3]]
    assert rows[0]["data"] == "synthetic"
    chosen = (named for named in study_figures(awkward) if named[0].startswith(("matrix-rho_", "map-rho", "pair-02")))
    save_gallery(chosen, tmp_path / "figures", synthetic=True, workers=2)
    assert sorted(path.suffix for path in (tmp_path / "figures").iterdir()) == [".pdf"] * 4 + [".png"] * 4


@pytest.mark.parametrize("count", [2, 9, 60])
def test_no_label_overlaps_or_leaves_the_matrix(count, rng):
    with styled():
        figure = next(study_figures(findings(heavy_curves(rng, series=count, days=40))))[1]()
        figure.draw_without_rendering()
        ax = figure.axes[0]
        boxes = [
            text.get_window_extent().padded(-0.5) for text in (*ax.get_xticklabels(), *ax.get_yticklabels(), *ax.texts)
        ]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)


def test_warnings_are_few_and_specific(rng):
    sound = np.stack([x := heavy_curves(rng, days=2000)[0], x + rng.normal(0, 0.01, x.shape)])
    assert cautions(findings(sound)) == cautions_about_rho(findings(sound)) == []
    sound[:, 5] *= 1e4
    assert any("one day carries most" in text for text in cautions_about_rho(findings(sound)))
    light = findings(rng.uniform(size=(3, 30, 24)))
    assert ("only 30 days" in str(cautions(light)), "light" in str(cautions(light))) == (True, False)
    assert all(words in str(cautions_about_rho(light)) for words in ("too light", "rests on under 5"))
    seasonal = heavy_curves(rng, days=400) + 40 * np.sin(np.arange(400) / 58.1)[:, np.newaxis]
    assert any("`center: seasonal`" in caution.text for caution in cautions(findings(seasonal)))


@pytest.mark.parametrize("series", [2, 3])
def test_a_link_of_one_side_comes_with_a_word_on_turbulence(rng, series):
    values = rng.standard_t(3, (300, 1)) * (1 + 0.2 * rng.normal(size=(series, 300, 4)))
    assert "turbulent on the same days" in study_summary(findings(values, extremes="low"))
    assert "turbulent" not in study_summary(findings(values))


def test_the_answer_claims_no_likeness_in_noise(rng):
    found = findings(rng.standard_t(3, (30, 150, 1)) * rng.normal(size=(30, 150, 12)).cumsum(axis=2))
    assert found.sample["rho"].max() > 0.7
    assert "none of the 435 pairs traces much the same" in answer(found)[0]
    opening, _, _, top, _ = pair_sentences(found)
    assert ("in 0 of 435 pairs" in opening, "much the same" in top or "nearly" in top) == (True, False)


def test_plots_work_on_plain_results(rng):
    curves = dated(heavy_curves(rng))
    result, margins = fecc.extremal_correlation(curves), fecc.fit_margins(curves)
    assert fecc.plot_matrix(result.rho).images[0].get_clim() == (-1, 1)
    assert "tail index" in fecc.plot_hill(margins.sel(series=0)).get_title()
    np.testing.assert_allclose(fecc.plot_hill(fecc.hill_path(margins.norm[0])).lines[0].get_ydata(), margins.hill[0])
    left, right = fecc.plot_extreme_days(curves, 0, 1, k=9)
    assert [(line.get_color(), line.get_label()) for line in left.lines[1:]] == [
        (line.get_color(), line.get_label()) for line in right.lines[1:]
    ]
    assert len(fecc.plot_comparison(result.rho, fecc.rho_all(curves)).collections[0].get_offsets()) == 6
    assert len(fecc.plot_chi(fecc.chi(*margins.norm[:2])).collections) == 2
    across = result.alpha.assign_coords(lat=("series", [-17, -18, -16, -19]), lon=("series", [179, -179, 178, -178]))
    assert np.ptp(fecc.plot_map(across).get_xlim()) < 20
    pyplot.close("all")


@pytest.mark.usefixtures("no_images")
def test_a_suspect_is_told_with_the_studys_own_extreme_days(rng):
    found = findings(heavy_curves(rng, series=2), ["A", "B"])
    days = found.margins.norm.sel(series="B").sortby(found.margins.norm.sel(series="B")).day.values[[0, -1]]
    suspects = [
        Suspect("lone spike", day, day + 3 * HOUR, value, 1) for day, value in zip(days, (7.5, -60), strict=True)
    ]
    table = suspect_table([SimpleNamespace(name="B", suspects=suspects)])
    found = replace(found, curves=found.curves.drop_dims("suspect").assign(table))
    assert re.search(r"B: .* -60 at \S+ 03:00 \(on one .*; 7.5 at \S+ 03:00 \(not on", cautions(found)[0].text)
    assert "Suspect values, which were kept" in study_page("s", found)


def test_a_pair_figure_owes_nothing_to_the_pair_before_it(awkward):
    sheet = PairSheet(awkward)
    as_image(partial(sheet.draw, 5), True)
    assert (
        as_image(partial(sheet.draw, 0), True).tobytes()
        == as_image(partial(PairSheet(awkward).draw, 0), True).tobytes()
    )


@pytest.mark.parametrize("count", [5, 70])
def test_a_reference_study_has_a_page_and_figures(count, browser, rng, tmp_path):
    found = findings(heavy_curves(rng, series=count, days=60), reference=2)
    page = opened(browser, found, tmp_path)
    assert f"of {count - 1} pairs" in page.inner_text("#pairs")
    assert page.inner_text("#pair-title").startswith(f"{found.names[2]} and")
    assert f"{found.names[2]} (star)" in dict(study_figures(found))["map-rho"]().axes[0].get_title()


def test_a_region_opens_with_a_map_that_mouse_and_keyboard_redraw(region, browser, tmp_path):
    page = opened(browser, region, tmp_path)
    picture = "document.getElementById('map-canvas').toDataURL()"
    assert page.locator("#answer img, #answer .matrix").count() == 0
    assert f"with {region.names[region.reference]} " in page.inner_text("#map-title")
    spot = lambda place: dict(zip("xy", page.evaluate(f"atlas.spot({place})"), strict=True))  # noqa: E731
    page.hover("#map-canvas", position=spot(10))
    before = page.evaluate(picture)
    page.click("#map-canvas", position=spot(10))
    assert f"with {region.names[region.reference]} " in page.inner_text("#map-title")
    page.click("text=Make cell 10 the reference")
    assert ("with cell 10 " in page.inner_text("#map-title"), page.evaluate(picture) != before) == (True, True)

    def reading(a, b):
        return f"cell {b}: " + with_interval(region.at(a, b), "rho_stable").removeprefix("rho_stable is ")

    page.hover("#map-canvas", position=spot(12))
    assert page.inner_text("#map-reading") == reading(10, 12)
    page.keyboard.press("ArrowDown")
    assert page.inner_text("#map-reading") == reading(10, 21)
    page.keyboard.press("Enter")
    page.press("#map-refer", "Enter")
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#map-reading") == reading(21, 20)


@pytest.mark.usefixtures("no_images")
def test_each_place_of_a_large_region_leads_to_its_evidence_or_to_a_neighbours(region, browser, tmp_path):
    page, star, own = opened(browser, region, tmp_path), region.names[region.reference], 0
    for place in np.setdiff1d(range(72), region.reference).tolist():
        page.evaluate(f"pick({place}); byId('map-evidence').click()")
        (partner,) = set(page.inner_text("#pair-title").split(" and ")) - {star}
        assert region.km(np.array(place), np.array(region.names.index(partner))) < 140
        assert (partner == f"cell {place}") == (page.inner_text("#map-remark") == "")
        own += partner == f"cell {place}"
    assert own >= 40


@pytest.mark.usefixtures("no_images")
def test_a_map_that_would_be_too_large_offers_an_even_sample(region, browser, tmp_path, monkeypatch):
    limit = len(study_page("<b>study</b>", region).encode()) - 28_000
    monkeypatch.setattr("fecc.report.study_page._MOST_BYTES", limit)
    page = opened(browser, region, tmp_path)
    offered = np.array(page.evaluate("offered"))
    assert (tmp_path / "report.html").stat().st_size <= limit
    assert 9 <= len(offered) < 20
    assert f"sample of {len(offered)} of the 72" in page.inner_text("#answer")
    assert region.km(np.arange(72)[:, None], offered).min(axis=1).max() < 250
    page.evaluate(f"pick({np.setdiff1d(range(72), offered)[5]})")
    page.click("#map-refer")
    assert int(re.search(r"cell (\d+)", page.inner_text("#map-title"))[1]) in offered


def test_a_regions_notable_pairs_are_those_that_surprise(region):
    why = dict(zip(region.detailed, region.diagnostics.why.values, strict=True))
    assert next(pair for pair in why if why[pair] == "alike though far apart") == (0, 71)
    near = [pair for pair in why if why[pair] == "unlike though near"]
    assert near and all({40, 71} & set(pair) for pair in near)
    assert re.search(r"Places stay alike up to about [23]\d0 km", pair_sentences(region)[2])
    assert len(study_brief(region).splitlines()) == 4


def test_values_from_08_to_1_are_told_apart():
    lightness = [
        np.dot(DIVERGING["cmap"]((value + 1) / 2)[:3], [0.3, 0.59, 0.11]) for value in np.arange(0.8, 1.01, 0.05)
    ]
    assert np.diff(lightness).max() < -0.08


def test_a_pair_with_no_interval_is_not_called_unlinked(rng):
    values = np.repeat(rng.normal(size=(1, 100, 6)), 2, axis=0) + rng.normal(0, 0.1, (2, 100, 6))
    values[:, 40:52] *= 20
    assert "cannot be judged" in answer(findings(values))[0]


def test_no_name_is_cut_in_the_summary(awkward):
    assert all(study_summary(awkward).count(name) >= 2 for name in NAMES)
    assert max(len(line) for line in study_summary(awkward).splitlines() if "1.00" in line and "rho" not in line) <= 100


@pytest.mark.parametrize("seed", range(12))
def test_the_named_pairs_follow_their_verdicts(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(5, 150, 6))
    values[:2] += rng.choice([0, 0.7, 3]) * rng.normal(size=(150, 6)) * [[[1]], [[rng.choice([1, -1])]]]
    if seed % 2:  # two series are nearly the same, but in one spell alone
        values[3:, 40:55] = 20 * rng.normal(size=(15, 6))
    found = findings(values, list("abcde"), places=False)
    named = dict(re.findall(r"^(The [\w ]+): (\w and \w) ", "\n".join(pair_sentences(found)), re.MULTILINE))
    pairs = [found.at(*map("abcde".index, pair.split(" and "))) for pair in named.values()]
    assert len(set(named.values())) == len(named) > 0
    if found.census["linked"].count:
        assert (pairs[0]["link_p"] < 0.05, pairs[0]["firm"]) == (True, found.census["firm"].count > 0)
        assert "cannot be judged" not in str(pair_sentences(found))
    else:
        assert list(named) == ["The highest estimate"]


@pytest.mark.parametrize(
    ("name", "at", "text"),
    [
        ("change", (-0.131, -0.07, -0.0012), "-0.070 (95% interval -0.131 to -0.001)"),
        ("change", (-0.131, -0.07, 0.0012), "-0.07 (95% interval -0.13 to 0.00)"),
        ("rho_stable", (0.3004, 0.5, 0.7), "0.5000 (95% interval 0.3004 to 0.7000)"),
    ],
)
def test_an_interval_that_excludes_chance_is_not_rounded_onto_it(name, at, text):
    at = dict(zip((f"{name}_lower", name, f"{name}_upper"), at, strict=True))
    assert with_interval(at | {"rho_chance": 0.3}, name) == f"{name} is {text}"


def test_the_summary_counts_links_luck_and_firm_links(lucky, rng):
    linked = int(np.triu(lucky.correlation.link_p < 0.05, 1).sum())
    assert f"Of the 253 pairs, {linked} are linked, where chance alone would give about 13." in pair_sentences(lucky)[1]
    assert pair_sentences(lucky)[1].endswith("and 3 are.")
    short = findings(rng.normal(size=(14, 60, 4)) + 0.7 * rng.normal(size=(60, 4)))
    assert (short.census["linked"].count > 10, short.census["firm"].count) == (True, 0)
    assert "too few extreme spells to single any out" in pair_sentences(short)[1]


def test_a_short_record_that_the_season_drives_says_so_first(rng):
    seasonal = heavy_curves(rng, days=365) + 40 * np.sin(np.arange(365) / 58.1)[:, np.newaxis]
    assert "`center: seasonal` asks the better question" in answer(findings(seasonal))[1]
    assert "season" not in str(answer(findings(heavy_curves(rng, days=365)))[1:2])


@pytest.mark.filterwarnings("ignore:With `shape_only`")
def test_one_side_of_a_shape_is_not_called_highest(rng):
    text = study_summary(findings(heavy_curves(rng), shape_only=True, extremes="high"))
    assert ("the highest" in text, "shape rises most unusually" in text, "does not choose high days" in text) == (
        False,
        True,
        True,
    )


def test_pairs_that_could_not_be_tested_for_a_change_are_counted_apart(rng):
    values = heavy_curves(rng, series=5, days=600)
    values[:2, 40:57] *= 1000  # one spell holds all extreme days of two series
    found = findings(values, periods={"early": {"end": "2020-02-07"}, "late": {"start": "2020-02-08"}})
    untested = (np.triu(found.analyses["change"].change_upper[1] == 2, 1)).sum()
    assert 0 < untested < 10
    assert re.search(f"of {10 - untested} pairs.* The other {untested} of the 10 could not be", study_summary(found))


@pytest.mark.parametrize(
    ("season", "keys", "cause"),
    [
        (0, {"extremes": "high"}, "keeping only the high side alone gives 0."),
        (2, {}, "the shared season alone gives 0."),
        (2, {"extremes": "low"}, "keeping only the low side and the shared season alone give 0."),
    ],
)
@pytest.mark.usefixtures("no_images")
def test_unrelated_series_are_judged_against_chance(season, keys, cause, browser, rng, tmp_path):
    found = findings(rng.normal(size=(7, 1461, 6)) + season * np.cos(np.arange(1461) / 58.1)[:, None], **keys)
    assert found.sample["rho_stable"].min() > 0.15
    assert found.census["linked"].count <= 2
    opening, top, distance = (
        pair_sentences(found)[0],
        *(next(s for s in pair_sentences(found) if w in s) for w in ("estimate rho_stable", " km")),
    )
    assert ("in 0 of 21 pairs" in opening, "strength under 0.5" in distance, cause in top) == (True, True, True)
    assert not any(found.diagnostics.why.values)
    page = opened(browser, found, tmp_path)
    assert "0 unrelated" not in page.inner_text(".key")
    muted = [page.locator(f"#matrix-{name} .muted").count() for name in ("rho", "rho_stable")]
    assert muted == [2 * found.census["no link"].count] * 2
    assert page.locator("#pair-paths path[stroke-dasharray='5 4']").count() == 2


@pytest.mark.parametrize(
    ("interval", "chance", "words"),
    [
        ((0.4, 0.56, 0.7), 0.54, "no link beyond chance"),
        ((-0.2, 0.91, 0.99), 0.0, "too few extreme spells"),
        ((0.6, 0.75, 0.85), 0.54, "partly the same"),
        ((0.6, 0.75, 0.85), 0.0, "much the same"),
        ((0.0, 0.1, 0.2), 0.6, "less alike than unrelated"),
        ((-0.3, -0.2, -0.1), -0.2, "no link beyond chance"),
        ((-0.9, -0.8, -0.6), 0.0, "largely opposite"),
    ],
)
def test_words_are_graded_from_chance(interval, chance, words):
    at = dict(zip(("rho_stable_lower", "rho_stable", "rho_stable_upper"), interval, strict=True))
    assert words in likeness(at | {"rho_chance": chance})


@pytest.mark.usefixtures("no_images")
def test_a_pair_that_cannot_be_told_keeps_its_colour_under_a_hatch(browser, rng, tmp_path):
    values = np.repeat(rng.normal(size=(1, 100, 6)), 3, axis=0) + rng.normal(0, 0.1, (3, 100, 6))
    values[:, 40:52] *= 20
    found = findings(values)
    assert "too few extreme spells to tell in 3" in pair_sentences(found)[0]
    assert "No pair can be judged" in answer(found)[0]
    cell = opened(browser, found, tmp_path).locator("#matrix-rho_stable button").first
    look = cell.evaluate("cell => [getComputedStyle(cell).backgroundImage, getComputedStyle(cell).backgroundColor]")
    assert ("gradient" in look[0], look[1]) == (True, "rgb(54, 12, 70)")
    ax = fecc.plot_matrix(found.correlation)
    assert (len(ax.images), ax.collections[0].get_hatch()) == (1, "////")
    pyplot.close("all")


@pytest.mark.parametrize("count", [5, 70])
def test_a_study_by_pairs_names_its_empty_and_unequal_pairs(count, browser, rng, tmp_path):
    values = heavy_curves(rng, series=count, days=400)
    values[1, :340], values[2, 350:] = np.nan, np.nan
    found = findings(values, [f"s{i}" for i in range(count)])
    text = study_summary(found)
    assert "There is no estimate for s1 with s2: the two series share under 20 days" in text
    assert "from 60 (s0 with s1) to 400 (s0 with s3)" in text
    assert ("`extreme_share: 0.12`" in text, "nan" in text) == (True, False)
    assert re.search("[78] to 21 of the 60 to 400 days", text)
    page = opened(browser, found, tmp_path)
    assert not re.search(r"\bnan\b", page.inner_text("main"), re.IGNORECASE)
    assert page.locator("#matrix-rho_stable .empty").count() == (0 if found.large else 2)
    write_csv(pair_rows(found.correlation), tmp_path / "pairs.csv")
    row = pd.read_csv(tmp_path / "pairs.csv", index_col=[0, 1]).loc["s1", "s2"]
    assert (np.isnan(row.rho), row.pair_days, row.warnings, row.verdict) == (
        True,
        10,
        "under 20 shared days",
        "no estimate",
    )


@pytest.mark.usefixtures("no_images")
def test_keys_with_no_effect_reach_the_report(rng):
    found = replace(findings(heavy_curves(rng)), key_warnings=["`units` has no effect with `kind: prices`."])
    assert "Warning: `units` has no effect" in study_summary(found)
    assert "<code>units</code> has no effect" in study_page("a", found)


def test_series_with_different_units_show_their_own(rng):
    curves = dated(heavy_curves(rng, series=2)).assign_coords(
        series=["rain", "wind"], series_units=("series", ["mm", "m/s"])
    )
    assert [ax.get_title() for ax in fecc.plot_extreme_days(curves, "wind", "rain")] == ["wind (m/s)", "rain (mm)"]
    pyplot.close("all")


def test_a_light_tail_is_judged_on_the_pairs_own_days(rng):
    values = heavy_curves(rng, series=3, days=900)
    values[0, 600:], values[2, :600] = rng.uniform(-1, 1, (300, 12)), np.nan
    found = findings(values, list("abc"))
    alone = fecc.extremal_correlation(values[[0, 2], 600:]).alpha.values
    assert (found.correlation.alpha.max() < 6, alone.max() > 6) == (True, True)
    (rows,) = pair_rows(found.correlation)
    assert ["light tail" in text for text in rows["warnings"].to_pylist()] == [False, True, False]
    assert "too light for rho in a with c" in str(cautions_about_rho(found))


@pytest.fixture(scope="module")
def lucky():
    """Three series that are alike, among twenty that are not."""
    rng = np.random.default_rng(5)
    values = rng.normal(size=(23, 1500, 3))
    values[:3] += 2 * values[0]
    return findings(values, [f"s{i}" for i in range(23)])


@pytest.mark.usefixtures("no_images")
def test_links_that_are_not_firm_are_spots(lucky, browser, tmp_path):
    result = lucky.correlation
    is_spot = ((result.link_p < 0.05) & ~result.firm).values
    assert (lucky.census["firm"].count, is_spot.any()) == (3, True)
    page = opened(browser, lucky, tmp_path)
    cells = page.eval_on_selector_all("#matrix-rho_stable .spot", "all => all.map(c => [+c.dataset.a, +c.dataset.b])")
    assert cells == np.argwhere(is_spot).tolist()
    assert "linked, but not firm" in page.get_attribute("#matrix-rho_stable .spot", "title")
    assert fecc.plot_matrix(result).collections[-1].get_offsets()[:, ::-1].tolist() == cells
    spots = fecc.plot_map(result.rho_stable[cells[0][0]], spotted=is_spot[cells[0][0]]).collections[2]
    np.testing.assert_array_equal(spots.get_array(), result.rho_stable.values[cells[0][0], is_spot[cells[0][0]]])
    pyplot.close("all")


def test_a_far_pair_must_be_firm_to_be_called_alike(region):
    result = region.correlation.copy(deep=True)
    result.firm[0, 71] = result.firm[71, 0] = False
    details = notable_details(region.curves.curve, result, Recipe(), region.km)
    alike = details.isel(pair=details.why.values == "alike though far apart")
    assert ("cell 0", "cell 71") not in zip(alike.series_a.values, alike.series_b.values, strict=True)


@pytest.mark.parametrize("seed", range(4))
def test_the_count_of_extreme_days_includes_ties_everywhere(seed):
    values = heavy_curves(np.random.default_rng(seed), series=6, days=300)
    values[0, : 40 * (seed % 2)] = np.nan
    found = findings(values, places=False)
    listed = np.bincount(found.diagnostics.stable_extreme_pair)
    (rows,) = pair_rows(found.correlation)
    assert rows["stable_days"].tolist() == listed.tolist()
    assert listed.max() > found.correlation.stable_k
    assert f"the most extreme {listed.min()} to {listed.max()} of " in pair_sentences(found)[0]

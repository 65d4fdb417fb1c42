"""Links whose sign changes with the season."""

import numpy as np
import pandas as pd
import pytest
from reports import findings_of, located, opened

import fecc
from fecc.report.study_figures import study_figures

WORDS = "sign changes with the season"
QUICK = {"bootstrap": 0, "figures": "none"}


def load_and_weather(seed, days=1100):
    """Load follows the heat in summer, and the cold in winter. The twin follows the weather all year."""
    rng = np.random.default_rng(seed)
    weather, other, noise = rng.normal(size=(3, days, 4))
    summer = np.sign(np.sin(2 * np.pi * np.arange(days) / 365.25))[:, np.newaxis]  # the record starts in mid-April
    values = np.stack([weather, summer * weather + noise / 5, weather + other / 5, other])
    return located(values, ["weather", "load", "twin", "other"], places=False)


@pytest.mark.parametrize(
    "keys", [{}, {"center": "seasonal"}, {"block_size": 2}, {"pairs": "reference", "reference": "load"}], ids=str
)
def test_each_season_is_a_study_of_its_days(keys):
    curves = load_and_weather(0)
    curves[1, 300:340] = np.nan
    study = fecc.run_study(curves, **keys, **QUICK)
    flagged = study.pairs[study.pairs.warnings.str.contains(WORDS)]
    assert [set(pair) for pair in flagged.values[:, :2]] == [{"weather", "load"}, {"load", "twin"}]
    for season, months in {"May to September": range(5, 10), "November to March": (11, 12, 1, 2, 3)}.items():
        own = curves.sel(day=curves.day.dt.month.isin(list(months)))
        alone = fecc.extremal_correlation(own, center=keys.get("center", "mean"))
        expected = alone.sel(series_a=study.seasons.series_a, series_b=study.seasons.series_b)
        for name in ("rho_stable", "rho_stable_lower", "rho_chance", "link_p", "pair_days"):
            np.testing.assert_array_equal(study.seasons[name].sel(season=season), expected[name])


@pytest.mark.usefixtures("no_images")
def test_no_sentence_says_just_no_link(tmp_path):
    with pytest.warns(fecc.FeccWarning, match=WORDS) as caught:
        study = fecc.run_study(load_and_weather(1)[:2], **QUICK)
    study.save(tmp_path)
    summer, winter = study.seasons.rho_stable.values[:, 0]
    values = f"{summer:+.2f} from May to September, and {winter:+.2f} from November to March"
    assert (study.pairs.verdict[0], summer > 0.9, winter < -0.9) == ("no link beyond chance", True, True)
    for text in (study.summary.split("\n")[0], (tmp_path / "brief.txt").read_text(), str(caught[0].message)):
        assert (values in text, "no link" in text) == (True, False)
    assert WORDS in pd.read_csv(tmp_path / "correlation.csv").warnings[0]
    assert pd.read_csv(tmp_path / "seasons.csv").sign_changes.tolist() == [True, True]
    assert study.summary.count("±") == 5


@pytest.mark.usefixtures("no_images")
def test_the_matrix_marks_such_a_pair(browser, tmp_path):
    found = findings_of(fecc.run_study(load_and_weather(2), **QUICK))
    page = opened(browser, found, tmp_path)
    assert page.locator("#matrix-rho_stable [data-warned]").count() == 4
    page.click("#matrix-rho_stable [data-a='0'][data-b='1']")
    assert "from November to March" in page.inner_text("#pair-flags")
    figures = dict(study_figures(found))
    assert [text.get_text() for text in figures["matrix-rho_stable"]().axes[0].texts].count("±") == 4
    assert len(figures["seasons"]().axes[0].get_yticklabels()) == 2


def test_a_study_without_both_seasons_checks_no_pair():
    curves = load_and_weather(3)
    assert fecc.run_study(curves[:, :150], **QUICK).seasons.sizes["pair"] == 0
    assert fecc.run_study(curves.values, **QUICK).seasons.sizes["pair"] == 0
    assert fecc.run_study(curves, seasons=False, **QUICK).seasons is None
    assert fecc.run_study(curves, kind="prices", **QUICK).seasons is None


def test_real_load_against_temperature(shared):
    file = shared / "data/climate/colorado_20city_weighted_2015-2022.csv"
    keys = {"files": file, "timezone": "America/Denver", "locations": ["EnergyDemand", "WeightedTemp"]}
    seasons = fecc.run_study(kind="series", **keys, center="seasonal", **QUICK).seasons
    assert (seasons.sign_changes.item(), np.sign(seasons.rho_stable).values.ravel().tolist()) == (True, [1, -1])

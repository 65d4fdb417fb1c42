"""Scenarios against their plain definition, a model with a known answer, and a real record."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from reports import located
from samples import ROOT
from scipy.signal import lfilter

import fecc
from fecc.analyses.scenarios.stored import each_of

NAMES = list("abcde")
PARTS = ["expected", "lower", "upper"]


def weather(rng, days=400, memory=0.7):
    """Five series that share a lasting level. The last is never negative."""
    level = lfilter([1], [1, -memory], rng.standard_t(5, days))[:, None]
    values = level * rng.uniform(-1, 2, (5, 1, 4)) + rng.normal(size=(5, days, 4)) * (1 + 0.2 * np.abs(level))
    values[-1] = values[-1].clip(0)
    return located(values, NAMES)


def plain(size, values, dates, level):
    """One series' expected curve and band, with a line fitted anew for each spell."""
    chosen = np.sort(np.argsort(-size)[: max(30, round(len(size) / 10))])
    chosen = chosen[size[chosen] > np.median(size)]
    x, y, target = size[chosen] - np.median(size), values[chosen], level - np.median(size)

    def line(rows, at):
        return np.vander(np.atleast_1d(at), 2) @ np.polyfit(x[rows], y[rows], 1)

    errors = y - line(slice(None), x)
    growth = np.clip(np.polyfit(np.log(x), np.log(np.sqrt((errors**2).mean(axis=1)) + 1e-300), 1)[0], 0, 1)
    spell = np.r_[0, np.cumsum(np.diff(dates[chosen]) > np.timedelta64(round(len(size) ** (1 / 3)), "D"))]
    for inside in (spell == each for each in set(spell)):
        if inside.mean() <= 0.8:
            errors[inside] = y[inside] - line(~inside, x[inside])
    shifts = [0 * errors[0], *np.quantile(errors * (target / x[:, None]) ** growth, [0.1, 0.9], axis=0)]
    return np.maximum(line(slice(None), target) + shifts, 0 if (values >= 0).all() else -np.inf)


@pytest.mark.parametrize("seed", range(24))
def test_each_series_follows_the_definition_on_the_days_that_it_shares(seed):
    rng, by, sign = np.random.default_rng(seed), ["peak", "mean", "last"][seed % 3], (-1) ** (seed // 3)
    curves = weather(rng, rng.integers(60, 700), rng.choice([0, 0.7, 0.98]))
    if seed % 2:
        curves.values[rng.random(curves.shape[:2]) < 0.1] = np.nan
    given, weights = rng.choice(["b", "total"]), {"a": 2, "b": 1, "d": -0.5}
    result = fecc.scenario(curves, given, by=by, side=["low", "high"][sign > 0], once_in=40, weights=weights)
    every = dict(zip(NAMES, curves.values, strict=True))
    every["total"] = sum(weight * every[name] for name, weight in weights.items())
    own, dates = sign * every[given], curves["day"].values
    size = {"peak": own.max(axis=1), "mean": own.mean(axis=1), "last": own[:, -1]}[by]
    level = np.nanquantile(size, 1 - 1 / 40)
    assert (result.level, set(result.day.values)) == (pytest.approx(sign * level), set(dates[size >= level]))
    for name, values in every.items():
        has, ours = ~np.isnan(size + values[:, 0]), result.sel(series=name)
        np.testing.assert_allclose(ours[PARTS].to_array(), plain(size[has], values[has], dates[has], level), atol=1e-8)
        np.testing.assert_allclose(ours.usual, values[has].mean(axis=0))


def test_a_gaussian_pair_gives_its_closed_form(rng):
    x, noise = rng.normal(size=(2, 200_000, 1))
    second = fecc.scenario({"x": x, "y": 0.6 * x + 0.8 * noise}, "x", level=2.5).sel(series="y")
    np.testing.assert_allclose(second[PARTS].to_array()[:, 0], [1.5, 1.5 - 1.025, 1.5 + 1.025], atol=0.04)


def test_an_unrelated_series_is_expected_to_be_as_usual(rng):
    others = fecc.scenario(rng.normal(10, 1, (200, 3000, 2)), 0).isel(series=slice(1, None))
    assert [others[name].mean() for name in PARTS] == pytest.approx([10, 10 - 1.28, 10 + 1.28], abs=0.15)


def returns(rng):
    curves = weather(rng, memory=0) / 100
    return curves.assign_coords(session=("day", np.arange(400))).assign_attrs(
        long_name="cumulative log return", units="1"
    )


def test_prices_default_to_falls_and_take_a_percentage(rng):
    result = fecc.scenario(returns(rng), "a", level="-3%", by="last")
    assert (result.side, result.level, result.expected.sel(series="a")[-1]) == ("low", -0.03, pytest.approx(-0.03))
    with pytest.raises(fecc.FeccError, match="Write -3%"):
        fecc.scenario(returns(rng), "a", level=-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"given": "f"}, "one of the series"),
        ({"given": "total"}, "needs `weights`"),
        ({"level": -1}, "no high one for a"),
        ({"level": "5%"}, "only prices"),
        ({"level": "much"}, "must be a number"),
        ({"level": np.nan}, "must be a number"),
        ({"level": 3, "once_in": 50}, "not both"),
        ({"once_in": 2}, "above 2"),
        ({"by": "max"}, "peak, mean, last"),
        ({"weights": {"f": 1}}, "one of the series"),
        ({"weights": {"a": 0}}, "other than 0"),
        ({"weights": "all"}, "sum, mean"),
        ({"weights": "sum"}, "different units: e has mm, a has K"),
        ({"months": [13]}, "from 1 to 12"),
        ({"given": "c"}, "c has 15 usable"),
        ({"weights": {"c": 1}}, "share only 15"),
        ({"given": "e", "side": "low"}, "no low one for e"),
    ],
)
def test_a_bad_question_gets_a_clear_error(keys, words, rng):
    curves = weather(rng).assign_coords(series_units=("series", ["K", "K", "K", "K", "mm"]))
    curves[2, 15:], curves[4, :300] = np.nan, 0
    with pytest.raises(fecc.FeccError, match=words):
        fecc.scenario(curves, **{"given": "a"} | keys)


def warned(curves, given="a", **keys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        fecc.scenario(curves, given, **keys)
    return {each.message.code: each.message for each in caught}


def test_each_doubt_is_said(rng):
    curves = weather(rng, 1500)
    assert not warned(curves)
    assert list(warned(curves, level=99)) == list(warned(curves, once_in=5000)) == ["beyond-the-record"]
    assert list(warned(curves[:, :50], once_in=20)) == ["few-spells"]
    curves[3, 10:] = np.nan
    assert warned(curves)["empty-series"].series == ("d",)


@pytest.mark.parametrize("seed", range(12))
def test_two_seasons_of_bad_days_are_told_from_one_or_none(seed):
    rng, days = np.random.default_rng(seed), np.arange(1500)
    angle, noise = 2 * np.pi * (days / 365.25 + rng.random())[:, None], weather(rng, 1500, 0.5)
    assert "two-seasons" not in warned(noise) | warned(noise + 8 * np.cos(angle))
    load = noise + 8 * np.cos(2 * angle)
    cures = warned(load)["two-seasons"].alike
    assert sorted(month for cure in cures for month in cure["months"]) == list(range(1, 13))
    assert not any("two-seasons" in warned(load, **cure) for cure in cures)


@pytest.mark.parametrize("keys", [{}, {"block_size": 2}, {"extremes": "low"}])
def test_a_study_has_the_librarys_scenarios_and_their_table(keys, rng, tmp_path):
    curves = weather(rng).assign_coords(series_units=("series", ["K", "K", "K", "mm", "mm"]))
    asked = {"=one": {"given": "a"}, "wet": {"given": "total", "weights": {"d": 1, "e": 1}, "side": "high"}}
    asked |= {"far": {"given": "b", "side": "high", "level": 99, "weights": {"a": 1, "b": 3}, "months": [5, 6, 7]}}
    fecc.run_study(curves, scenarios=asked, bootstrap=0, figures="main", **keys).save(tmp_path)
    table = pd.read_csv(tmp_path / "scenarios.csv", converters={"upper": float})
    for name, ours in each_of(fecc.open_study(tmp_path).scenarios).items():
        expected = fecc.scenario(curves, **{"side": keys.get("extremes")} | asked[name])
        xr.testing.assert_equal(ours, expected)
        rows = table[table["scenario"].str.removeprefix("'") == name]
        np.testing.assert_array_equal(rows["upper"], expected.upper.values.ravel())
        assert rows["is_worst_point"].sum() == expected.sizes["series"]
    assert len(list(tmp_path.glob("figures/scenario-*.png"))) == 3


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"given": "aa"}, "scenario s: there is no series 'aa'"),
        ({"given": "a", "weights": {"x": 1}}, "there is no series 'x'"),
        ({"given": "a", "levl": 3}, "scenarios.s.levl: unknown key. Did you mean `level`"),
        ({"given": "a", "level": "much"}, "percentage such as -5%"),
        ({"given": "a", "level": -50}, "scenario s: A level of -50 is no high one"),
    ],
)
def test_a_studys_mistake_names_its_scenario(scenario, words, rng):
    with pytest.raises(fecc.FeccError, match=words):
        fecc.run_study(weather(rng), scenarios={"s": scenario}, bootstrap=0)


def test_the_picture_has_the_real_days_or_is_a_map(rng):
    curves = weather(rng)
    result = fecc.scenario(curves, "a", weights="sum")
    (ax,) = fecc.plot_scenario(result, curves[::-1], series=["total"])
    np.testing.assert_allclose(ax.lines[0].get_ydata(), curves.sel(day=result.day[-3:].min()).sum("series"))
    np.testing.assert_allclose(ax.lines[-1].get_ydata(), result.expected[-1])
    many = located(rng.normal(size=(30, 100, 3)))
    assert len(fecc.plot_scenario(fecc.scenario(many, "total", weights="mean"))) == 1


def test_detroit_on_nashvilles_coldest_days(shared, monkeypatch):
    monkeypatch.chdir(ROOT)
    study = yaml.safe_load((shared / "reference/airports.yaml").read_text())["studies"]["airports"]
    keys = {key: study[key] for key in study.keys() - {"center", "figures", "kind"}} | {"days": "shared"}
    keys["locations"] = {name: study["locations"][name] for name in ("Nashville", "Dallas", "Detroit")}
    result = fecc.scenario(fecc.read_curves("temperature", **keys), "Nashville", side="low")
    detroit = result.sel(series="Detroit", t=6)
    assert [round(detroit[name].item(), 1) for name in ("level", *PARTS)] == [-9.6, -11.8, -18.4, -6.2]

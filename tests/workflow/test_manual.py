"""The manual's worked page and the README's finding, against what fecc gives."""

import re
import shlex
import shutil

import numpy as np
import pytest
import xarray as xr
import yaml
from samples import ROOT, fecc_command

import fecc


def flat(text):
    return " ".join(text.split())


def test_the_worked_page(here):
    page, printout = (ROOT / "docs/first-study.md").read_text("utf-8"), ""
    shutil.copy(ROOT / "examples/demo/wind.csv.gz", here)
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "yaml":
            (here / "config.yaml").write_text(text)
            (study,) = yaml.safe_load(text)["studies"].values()
            (printed,) = yaml.safe_load(printout[printout.index("\nstudies:") :])["studies"].values()
            assert printed.items() <= study.items()
        elif language == "sh":
            printout = fecc_command(here, *shlex.split(text)[1:])
        elif language == "text":
            assert [line for line in text.splitlines() if flat(line) not in flat(printout)] == []
    assert printout.count("Warning:") == 1
    pair = xr.load_dataset(here / "results/wind/correlation.nc").sel(series_a="EWR", series_b="LGA")
    assert (
        f"was {pair.rho_stable:.2f} (95% interval {pair.rho_stable_lower:.2f} to {pair.rho_stable_upper:.2f})" in page
    )
    keys = {"locations": ["EWR", "LGA"], "columns": {"value": "wind_speed"}, "timezone": "America/New_York"}
    kept = fecc.extremal_correlation(
        fecc.read_curves("series", files="wind.csv.gz", **keys), center="seasonal", extremes="high"
    )
    assert f"is {kept.rho[0, 1]:.2f}, where it should be {pair.rho:.2f}" in page


def test_the_readme_gives_the_demos_finding(here):
    shutil.copy(ROOT / "config.yaml", here)
    study, readme = fecc.run_study("config.yaml", "flights"), flat((ROOT / "README.md").read_text("utf-8"))
    assert (study.groups.member_of.values.tolist(), study.groups.steady.item()) == ([1, 1, 1, 0, 0], True)
    airports = study.correlation.rho_stable.values[np.triu_indices(3, 1)]
    assert f"{airports.min():.2f} to {airports.max():.2f}" in readme
    assert f"The worst event came on {study.events.start.values[0].astype('M8[D]')}" in readme
    scenario = study.scenarios.isel(scenario=0)
    total = scenario.expected.sel(series="total").max()
    assert f"when {scenario.level:.0f} flights wait at Newark, about {total:.0f} are expected" in readme


@pytest.mark.parametrize("zone", ["America/Denver", "UTC-7"])
def test_the_comparison_on_another_reanalysis(zone, shared):
    places = {name: {"timezone": zone} for name in ("FortCollins", "ColoradoSprings")}
    files = shared / "data/climate/power_2020-2024/{name}.csv.gz"
    curves = fecc.read_curves(
        "temperature", files=files, locations=places, start="2021-05-12", end="2021-08-31", stamp_timezone="UTC-7"
    )
    result = fecc.extremal_correlation(curves)
    row = f"(`{zone}`) | {result.rho[0, 1]:.2f} | {result.alpha[0]:.1f} | {result.alpha[1]:.1f} |"
    assert row in (ROOT / "docs/validation.md").read_text("utf-8")


def test_the_comparison_of_the_funds_by_the_hour(shared):
    tickers = ["XLY", "XLP", "XLE", "XLF", "XLV", "XLI", "XLB", "XLK", "XLU"]
    files = shared / "data/prices/sector9_hourly_2015-2026/{name}.csv.gz"
    curves = fecc.read_curves("prices", files=files, tickers=tickers, start="2020-01-02", end="2020-07-31")
    result, page = fecc.extremal_correlation(curves), (ROOT / "docs/validation.md").read_text("utf-8")
    assert (curves.curve.shape, result.alpha.idxmin().item()) == ((9, 147, 7), "XLP")
    assert f"| fecc, by the hour | {' | '.join(f'{alpha:.1f}' for alpha in result.alpha.values)} |" in page
    rho = result.rho.values[np.triu_indices(9, 1)]
    named = f"{result.rho[0, 8]:.2f} | {fecc.rho_last(curves)[0, 2]:.2f}"
    assert f"| fecc, by the hour | {rho.min():.2f} | {rho.max():.2f} | {(rho > 0.7).mean():.0%} | {named} |" in page

"""The text for a paper's methods."""

import json
import subprocess

import numpy as np
import pytest
import yaml
from reports import findings, opened
from samples import heavy_curves

import fecc
from fecc.config.model import RUN_KEYS, Config
from fecc.report.methods_line import simulation_methods, study_methods
from fecc.results.netcdf import checksum

PERIODS = {"a": {"end": "2019-05-30"}, "b": {"start": "2019-06-01"}}


def settings_in(text):
    listed = text.partition("except for these: ")[2].partition(". The ")[0].removesuffix(".")
    return yaml.safe_load(listed.replace("; ", "\n"))


def found_with(**keys):
    study = Config(studies={"s": {"kind": "temperature", "files": "/home/me/a.csv", **keys}}).studies["s"]
    recorded = study.model_dump(mode="json", exclude=RUN_KEYS, exclude_none=True) | {"center": study.center}
    curves = heavy_curves(np.random.default_rng(0), 3, 90)
    found = findings(curves, places=False, groups=study.groups, periods=keys.get("periods"))
    found.correlation.attrs["settings"] = json.dumps({**recorded, "bootstrap": keys.get("bootstrap", 500)})
    return found


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"center": None, "bootstrap": 0, "groups": False},
        {"extremes": "high", "k": 9, "groups": 0.5, "periods": PERIODS, "months": [6, 7], "where": {"sensor": "NO"}},
        {"locations": {"NO": {"units": "F"}, "0700": {}}},
    ],
)
def test_the_text_has_just_the_keys_that_were_changed(keys):
    keys = {"timezone": "UTC", "locations": ["A", "B", "C"]} | keys
    text = study_methods(found_with(days="shared", seed=0, **keys))
    assert f"fecc {fecc.__version__}. " in text
    assert settings_in(text) == {"kind": "temperature", **keys}


def test_a_long_list_is_counted():
    text = study_methods(found_with(timezone="UTC", locations=[f"Station {i}" for i in range(1200)]))
    assert "locations: 1,200 entries" in text


@pytest.mark.parametrize("count", [1, 40])
def test_the_checksums_are_those_of_sha256sum(count, tmp_path):
    paths = [tmp_path / f"{i}.csv" for i in range(count)]
    for path in paths:
        path.write_text(path.name)
    found = found_with(timezone="UTC", locations=["A", "B", "C"])
    found.curves.attrs["checksums"] = json.dumps({str(path): checksum(str(path)) for path in paths})
    command = "sha256sum *.csv" if count == 1 else "sha256sum *.csv | cut -c1-64 | LC_ALL=C sort | sha256sum"
    expected = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    text = study_methods(found)
    assert (text.endswith(f"checksum {expected[:64]}."), str(tmp_path) in text) == (True, False)


def test_a_simulation_names_its_changed_keys():
    study = Config(studies={"s": {"kind": "simulation", "sizes": [50]}}).studies["s"]
    text = simulation_methods(study.model_dump(exclude={"kind"}))
    assert settings_in(text) == {"kind": "simulation", "sizes": [50]}


@pytest.mark.usefixtures("no_images")
def test_the_text_credits_the_variant_names_few_series_and_is_copied_by_a_button(browser, rng, tmp_path):
    page = opened(browser, findings(heavy_curves(rng, 3, 60), ["A & <b>", "B", "C"]), tmp_path)
    page.click("#provenance summary")
    page.click("#copy-methods")
    page.wait_for_selector("text=Copied.")
    page.evaluate("document.body.append(element('textarea'))")
    page.press("textarea", "Control+V")
    text = page.input_value("textarea")
    assert text == page.text_content("#methods")
    assert text.startswith("The study compares 3 series: A & <b>, B and C.")
    assert "rho_stable is not in their paper. It is the fecc project's own variant" in text

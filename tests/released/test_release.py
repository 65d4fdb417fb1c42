"""What each release offered must keep working. `pin.py` recorded it; never edit those records."""

import json
import os
import zipfile
from typing import Literal

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pydantic import TypeAdapter
from released.pin import HERE, STUDIES, TARGETS, commands, faults, layout, library_results, library_warnings, parameters
from samples import bars, blank_figure, fecc_command, grid

import fecc
from fecc.config.loading import schema_text

RELEASED = {commit: json.loads((HERE / f"{commit}.json").read_text()) for commit in STUDIES}
*_, LATEST = RELEASED
OF_THE_WORKFLOW = ("results/index.html", "results/snakemake.log", ".snakemake_timestamp")


def recorded(part):
    return [(commit, name) for commit, release in RELEASED.items() for name in release[part]]


@pytest.mark.parametrize(("commit", "name"), recorded("functions"))
def test_functions_keep_their_parameters(commit, name):
    before, now = RELEASED[commit]["functions"][name], parameters(getattr(fecc, name))
    required = {each[0]: each[2] for each in before if "empty" in each[2]}  # these may gain a default
    now = [[key, kind, required.get(key, default)] for key, kind, default in now]
    positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert name in fecc.__all__
    assert now[: len(positional)] == positional
    assert [each for each in before if each not in now] == []
    assert [each for each in now if each not in before and "empty" in each[2] and "VAR" not in each[1]] == []


def test_estimators_keep_their_variables():
    now = library_results()
    for commit, name in recorded("library"):
        assert set(RELEASED[commit]["library"][name]) <= set(now[name]), (commit, name)
    fit = fecc.tail_index(np.exp([3.0, 2.0, 1.0, 0.0]), k=2)
    assert (round(fit.alpha, 4), fit.k, fit.threshold) == (0.6667, 2, np.exp(2))


def test_the_classes_keep_their_bases_and_fields():
    assert set(RELEASED["0f3dfae"]["exports"]) <= set(fecc.__all__)
    error, warning = fecc.FeccError("x"), fecc.FeccWarning("x")
    assert (isinstance(error, ValueError), error.code, error.cure, error.alike) == (True, "invalid", {}, ())
    assert (isinstance(warning, UserWarning), warning.code, warning.cure, warning.alike) == (True, "", {}, ())
    assert warning.series == ()


def test_the_library_keeps_its_warnings():
    now = library_warnings()
    for name, told in RELEASED["0f3dfae"]["warnings"].items():
        assert told, name
        assert [each for each in told if each not in now[name]] == [], name


def test_errors_and_warnings_keep_their_codes_and_cures(tmp_path):
    """A cure may gain keys, and the code "invalid", which names no kind of fault, may give way to one that does."""

    def cures(fault):
        return [cure.items() for cure in (fault["cure"], *fault["alike"]) if cure]

    def keeps(now, before):
        has_cures = all(any(old <= new for new in cures(now)) for old in cures(before)[:2])
        return now["kind"] == before["kind"] and before["code"] in (now["code"], "invalid") and has_cures

    found = faults(tmp_path)
    for release in RELEASED.values():
        for name, told in release.get("faults", {}).items():  # the first two had no codes
            assert told, name
            assert all(any(keeps(now, before) for now in found[name]) for before in told), (name, found[name])


def test_readers_keep_their_keywords_and_columns(here):
    bars().to_csv("A.csv", index=False)
    grid(days=2).to_netcdf("a.nc")
    keys = {"timezone": "America/New_York", "date_order": "ymd", "decimal": "."}
    table = fecc.read_prices("A.csv", stamp="start", columns={"timestamp": 1, "price": "close"}, **keys)
    assert (list(table), list(table.attrs["notes"][0])[:3]) == (
        ["start", "end", "open", "close"],
        ["kind", "text", "rows"],
    )
    series = fecc.read_series("a.nc", lat=41, lon=-105, units="K", variable="t2m")
    assert (len(series), str(series.index.tz), series.attrs["units"]) == (48, "UTC", "°C")


_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}


def _forms(schema):
    """What a key takes. A form is a type, and then a fixed value or a form of its items, if it is that narrow."""
    if "anyOf" in schema:
        return set().union(*map(_forms, schema["anyOf"]))
    if "enum" in schema or "const" in schema:
        return {(_TYPES[type(value)], value) for value in schema.get("enum", [schema.get("const")])}
    if schema.get("type") == "boolean":
        return {("boolean", True), ("boolean", False)}
    kind, items = schema.get("$ref") or schema.get("type"), schema.get("items") or schema.get("additionalProperties")
    if isinstance(items, dict):
        return {(kind, *form) for form in _forms(items)}
    return {(kind,) if kind else ()}


def lost_forms(before, now):
    """The forms that are gone. A whole type covers its fixed values."""
    kept = _forms(now)
    return {form for form in _forms(before) if not any(form[: len(wider)] == wider for wider in kept)}


@pytest.mark.parametrize(
    ("before", "now"),
    [
        (Literal["a"], Literal["a", "b"]),
        (Literal["a", "b"], str),
        (Literal[0], Literal[0, "auto"]),
        (bool, Literal[True, False, "auto"]),
        (int | None, Literal["auto"] | int | None),
        (list[Literal["a"]], list[Literal["a", "b"]]),
    ],
)
def test_a_key_may_gain_forms_but_lose_none(before, now):
    narrow, wide = (TypeAdapter(each).json_schema() for each in (before, now))
    assert not lost_forms(narrow, wide)
    assert lost_forms(wide, narrow)


@pytest.fixture(scope="module")
def models():
    return json.loads(schema_text())["$defs"]


@pytest.mark.parametrize(("commit", "model"), recorded("schema"))
def test_config_keys_keep_their_forms_and_defaults(commit, model, models):
    before, now = RELEASED[commit]["schema"][model], models[model]
    assert set(now.get("required", [])) <= set(before.get("required", []))
    for key, schema in before["properties"].items():
        assert not lost_forms(schema, now["properties"][key]), key
        assert now["properties"][key].get("default") == schema.get("default"), key


def test_commands_keep_their_flags(tmp_path):
    now = commands(tmp_path)
    for release in RELEASED.values():
        for name, flags in release.get("commands", {}).items():  # the first record has none
            assert set(flags) <= set(now[name]), name


@pytest.mark.parametrize("example", ["demo", "paper-temperature", "paper-sectors", "paper-simulation"])
def test_init_keeps_its_examples(example, tmp_path):
    fecc_command(tmp_path, "init", example)
    assert "studies:" in (tmp_path / "config.yaml").read_text()


@pytest.mark.slow
def test_the_other_commands(tmp_path):
    assert "$defs" in json.loads(fecc_command(tmp_path, "schema"))
    assert fecc_command(tmp_path, "--version").startswith("fecc ")
    assert "results/synthetic-funds/report.html" in fecc_command(tmp_path, "run", "--dry-run", "--cores", "1")


def _run_in_process(commit, folder):
    """What a run would make of an earlier release's config. The latest release goes through the workflow itself."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr("fecc.plots.gallery._drawn", blank_figure)
        patch.setattr("fecc.download.fetching.fetch", lambda *asked: pytest.fail(f"downloading {asked}"))
        for name in STUDIES[commit]:
            fecc.run_study("config.yaml", name).save(f"results/{name}")


@pytest.fixture(scope="module", params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in RELEASED])
def folders(request, tmp_path_factory):
    """A release's commit, and its folder as it was and after a run with no key and no network."""
    commit = request.param
    stored, rerun = (tmp_path_factory.mktemp(name) for name in ("stored", "rerun"))
    with zipfile.ZipFile(HERE / f"{commit}.zip") as archive:
        archive.extractall(stored)
        archive.extractall(rerun)
    for path in stored.glob("results/*/*"):
        os.utime(path, (0, 0))
        os.utime(rerun / path.relative_to(stored), (0, 0))
    if commit == LATEST:
        assert "downloading" not in fecc_command(rerun, "run", "config.yaml", *TARGETS[commit])
    else:
        _run_in_process(commit, rerun)
    return commit, stored, rerun


_ESTIMATES = {
    "correlation.nc": ("rho", "rho_stable", "k", "rho_lower", "rho_upper"),
    "change.nc": ("rho_stable", "change"),
    "groups.nc": ("member_of", "strength", "steady", "linkage"),
}


def test_a_released_folder_gives_the_same_numbers(folders):
    commit, stored, rerun = folders
    for study in STUDIES[commit]:
        before, now = (xr.load_dataset(folder / f"results/{study}/curves.nc").curve for folder in (stored, rerun))
        added = set(now.coords) - set(before.coords)
        xr.testing.assert_allclose(now.drop_vars(added), before, rtol=0, atol=1e-12)
    for path in RELEASED[commit]["results"]:
        if names := _ESTIMATES.get(path.split("/")[-1]):
            assert (rerun / path).stat().st_mtime > (stored / path).stat().st_mtime + 1, f"{path} was not made again"
            before, now = xr.load_dataset(stored / path), xr.load_dataset(rerun / path)
            for name in filter(
                before.__contains__, ("link_p", "change_p")
            ):  # the variance has since got a second floor
                assert not (now[name] < before[name] - 1e-9).any(), f"{name} in {path}"
            for name in filter(before.__contains__, names):
                np.testing.assert_allclose(now[name], before[name], atol=1e-9, err_msg=f"{name} in {path}")


def test_results_keep_their_files_and_variables(folders):
    commit, stored, rerun = folders
    files = [path for path in RELEASED[commit]["files"] if commit == LATEST or not path.endswith(OF_THE_WORKFLOW)]
    assert [path for path in files if not (rerun / path).exists()] == []
    for path, before in RELEASED[commit]["results"].items():
        assert layout(stored / path) == before
        now = layout(rerun / path)
        assert set(before.get("columns", [])) <= set(now.get("columns", [])), path
        assert set(before.get("attrs", [])) <= set(now.get("attrs", [])), path
        assert all(now["variables"][name] == dims for name, dims in before.get("variables", {}).items()), path


def test_a_released_cache_is_left_whole(folders):
    _, stored, rerun = folders
    for path in filter(lambda path: path.is_file(), stored.glob("data/**/*")):
        assert (rerun / path.relative_to(stored)).read_bytes() == path.read_bytes()


def test_a_released_study_opens_whole(folders, tmp_path):
    commit, stored, _ = folders
    for folder in (path.parent for path in stored.glob("results/*/correlation.nc")):
        study = fecc.open_study(folder)
        for path in folder.glob("*.nc"):
            xr.testing.assert_identical(getattr(study, path.stem), xr.load_dataset(path, decode_timedelta=False))
        for path in folder.glob("correlation.csv"):
            table = pd.read_csv(path, keep_default_na=False)
            pd.testing.assert_frame_equal(study.pairs[list(table)], table, check_dtype=False)
        last = study.pairs.iloc[-1]
        assert last.rho == study.correlation.rho.sel(series_a=last.series_a, series_b=last.series_b)
        assert study.pairs.verdict.str.startswith("not judged").all() == (commit in ("de0193e", "b407f35"))
        assert "data:image/png" in study._repr_html_()
        study.save(tmp_path)
        assert [path.read_bytes() for path in sorted(tmp_path.iterdir())] == [
            path.read_bytes() for path in sorted(folder.iterdir())
        ]

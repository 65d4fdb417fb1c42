"""What commit de0193e released must keep working. `pin.py` recorded it; never edit those records."""

import json
import zipfile

import numpy as np
import pytest
import xarray as xr
from released.pin import HERE, STUDIES, layout, library_results, parameters
from samples import bars, fecc_command, grid

import fecc
from fecc.config.loading import schema_text
from fecc.results.netcdf import open_result

RELEASED = json.loads((HERE / "de0193e.json").read_text())
on_one_worker = pytest.mark.xdist_group("release")


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_functions_keep_their_parameters(name):
    before, now = RELEASED["functions"][name], parameters(getattr(fecc, name))
    required = {each[0]: each[2] for each in before if "empty" in each[2]}  # these may gain a default
    now = [[key, kind, required.get(key, default)] for key, kind, default in now]
    positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert name in fecc.__all__
    assert now[: len(positional)] == positional
    assert [each for each in before if each not in now] == []
    assert [each for each in now if each not in before and "empty" in each[2] and "VAR" not in each[1]] == []


def test_estimators_keep_their_variables():
    now = library_results()
    assert {name: set(before) - set(now[name]) for name, before in RELEASED["library"].items()} == {
        name: set() for name in now
    }
    fit = fecc.tail_index(np.exp([3.0, 2.0, 1.0, 0.0]), k=2)
    assert (round(fit.alpha, 4), fit.k, fit.threshold) == (0.6667, 2, np.exp(2))
    assert issubclass(fecc.FeccError, ValueError)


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


def _forms(schema):
    """The types and fixed values that a key takes."""
    if "anyOf" in schema:
        return set().union(*map(_forms, schema["anyOf"]))
    return set(schema.get("enum", [schema.get("const") or schema.get("$ref") or schema["type"]]))


@pytest.mark.parametrize("model", RELEASED["schema"])
def test_config_keys_keep_their_forms_and_defaults(model):
    before, now = RELEASED["schema"][model], json.loads(schema_text())["$defs"][model]
    assert set(now.get("required", [])) <= set(before.get("required", []))
    for key, schema in before["properties"].items():
        assert _forms(schema) <= _forms(now["properties"][key]), key
        assert now["properties"][key].get("default") == schema.get("default"), key


@pytest.mark.parametrize("example", ["demo", "paper-temperature", "paper-sectors", "paper-simulation"])
def test_init_keeps_its_examples(example, tmp_path):
    fecc_command(tmp_path, "init", example)
    assert "studies:" in (tmp_path / "config.yaml").read_text()


def test_the_other_commands(tmp_path):
    assert "$defs" in json.loads(fecc_command(tmp_path, "schema"))
    assert fecc_command(tmp_path, "--version").startswith("fecc ")
    assert "results/synthetic-funds/report.html" in fecc_command(tmp_path, "run", "--dry-run", "--cores", "1")


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """The released folder as it was, and after a run with no key and no network."""
    stored, rerun = (tmp_path_factory.mktemp(name) for name in ("stored", "rerun"))
    with zipfile.ZipFile(HERE / "de0193e.zip") as archive:
        archive.extractall(stored)
        archive.extractall(rerun)
    assert "downloading" not in fecc_command(rerun, "run", "config.yaml")
    return stored, rerun


@on_one_worker
@pytest.mark.parametrize("study", STUDIES)
def test_a_released_folder_gives_the_same_numbers(study, folders):
    before, now = (open_result(folder / f"results/{study}/curves.nc") for folder in folders)
    xr.testing.assert_allclose(now.curve.drop_vars("session", errors="ignore"), before.curve, rtol=0, atol=1e-12)
    before, now = (open_result(folder / f"results/{study}/correlation.nc") for folder in folders)
    for name in ("rho", "rho_stable", "k", "rho_lower", "rho_upper"):
        np.testing.assert_allclose(now[name], before[name], atol=1e-9)


@on_one_worker
def test_results_keep_their_files_and_variables(folders):
    stored, rerun = folders
    assert [path for path in RELEASED["files"] if not (rerun / path).exists()] == []
    for path, before in RELEASED["results"].items():
        assert layout(stored / path) == before
        now = layout(rerun / path)
        assert set(before.get("columns", [])) <= set(now.get("columns", [])), path
        assert set(before.get("attrs", [])) <= set(now.get("attrs", [])), path
        assert all(now["variables"][name] == dims for name, dims in before.get("variables", {}).items()), path


@on_one_worker
def test_a_released_cache_is_left_whole(folders):
    stored, rerun = folders
    for path in filter(lambda path: path.is_file(), stored.glob("data/**/*")):
        assert (rerun / path.relative_to(stored)).read_bytes() == path.read_bytes()

"""The workflow on a small synthetic grid. The first run is shared, so these tests stay on one worker."""

import json
import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from samples import fecc_command, grid, write_config
from warm_snakemake import workflow

import fecc

pytestmark = pytest.mark.xdist_group("runs")
STUDY = {"kind": "temperature", "files": "in put.nc", "region": "all", "bootstrap": 20}
AFTER_CURVES = {"margins", "correlation", "pair_table", "diagnostics", "figures", "report_page", "index", "all"}
AFTER_CURVES |= {"groups", "events", "seasons"}


def prepare(folder, **keys):
    data = grid(days=60, lat=(41.0, 40.75), lon=(-105.25, -105.0))
    data.t2m[:, 0, 0] = np.nan
    data.to_netcdf(folder / "in put.nc")
    write_config(folder, grid=STUDY | keys)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder")
    prepare(folder)
    return folder, fecc_command(folder, "run")


@pytest.fixture
def done(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "copy")


def due(folder):
    """The rules that would run. The triggers that parents and clusters often set must make no difference."""
    printed = (workflow(folder, "-n", *triggers) for triggers in (["--rerun-triggers", "mtime"], []))
    by_time, by_default = (set(re.findall(r"^(\w+) +\d+$", each, re.MULTILINE)) - {"total"} for each in printed)
    assert by_time == by_default
    return by_default


def test_results_describe_themselves_and_equal_the_librarys(first_run):
    folder, output = first_run
    assert "Report: results/grid/report.html" in output
    assert len(output.splitlines()) < 32
    results = {path.stem: xr.load_dataset(path) for path in (folder / "results/grid").glob("*.nc")}
    assert set(results) == {"curves", "margins", "correlation", "diagnostics", "groups", "events", "seasons"}
    for result in results.values():
        assert (result.format_version, result.fecc_version) == (1, fecc.__version__)
        assert "in put.nc" in json.loads(result.checksums)
        assert json.loads(result.settings)["region"] == "all"
        assert all("long_name" in v.attrs and "units" in v.attrs | v.encoding for v in result.variables.values())
    expected = fecc.extremal_correlation(results["curves"].curve, bootstrap=20)
    for name in expected:
        np.testing.assert_array_equal(results["correlation"][name], expected[name])
    table = pd.read_csv(folder / "results/grid/correlation.csv", converters={"rho": float})
    assert table["rho"].tolist() == expected.rho.values[np.triu_indices(3, 1)].tolist()
    assert len(pd.read_csv(folder / "results/grid/extreme_days.csv")) == table["k"].sum()
    groups = fecc.find_groups(results["curves"].curve)
    xr.testing.assert_equal(results["groups"], groups)
    assert pd.read_csv(folder / "results/grid/groups.csv").group.tolist() == groups.member_of.values.tolist()
    assert not list(folder.rglob("*.part"))


def test_run_study_saves_the_same_files(first_run, tmp_path, monkeypatch):
    monkeypatch.chdir(first_run[0])
    fecc.run_study("config.yaml").save(tmp_path)
    ours, theirs = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*.*") if path.suffix != ".log"}
        for folder in (tmp_path, first_run[0] / "results/grid")
    )
    assert ours.keys() == theirs.keys()
    assert [path for path in ours if ours[path] != theirs[path] and path.suffix != ".pdf"] == []


def test_a_second_run_does_nothing(first_run):
    folder = first_run[0]
    stamps = {path: path.stat().st_mtime_ns for path in (folder / "results").rglob("*")}
    assert "Nothing to be done" in fecc_command(folder, "run")
    assert stamps == {path: path.stat().st_mtime_ns for path in (folder / "results").rglob("*")}


def test_a_setting_reruns_what_depends_on_it(done):
    write_config(done, grid=STUDY | {"k": 5})
    assert due(done) == AFTER_CURVES - {"margins", "events"}
    write_config(done, grid=STUDY)
    assert due(done) == set()


def test_a_scenario_reruns_only_itself_and_the_report(done):
    write_config(done, grid=STUDY | {"scenarios": {"heat": {"given": "total", "weights": "mean"}}})
    assert due(done) == {"scenarios", "report_page", "figures", "index", "all"}


def test_taking_the_table_away_is_enough_to_delete_it(done):
    write_config(done, grid=STUDY | {"pair_table": False})
    workflow(done, "--rerun-triggers", "mtime")
    assert not (done / "results/grid/correlation.csv").exists()


def test_an_older_input_reruns_everything(done):
    os.utime(done / "in put.nc", (0, 0))
    assert due(done) == AFTER_CURVES | {"curves"}


def test_results_with_no_records_are_not_trusted(done):
    shutil.rmtree(done / ".snakemake")
    assert due(done) == AFTER_CURVES | {"curves"}


def test_bare_snakemake_takes_the_users_config_alone(tmp_path):
    prepare(tmp_path)
    (tmp_path / "config.yaml").rename(tmp_path / "mine.yaml")
    planned = workflow(tmp_path, "-n", "--configfile", "mine.yaml")
    assert ("results/grid/report.html" in planned, "airports" in planned) == (True, False)


def test_snakemakes_linter_asks_only_for_a_software_environment(first_run):
    printed = workflow(first_run[0], "--lint", status=1)
    lints = set(re.findall(r"^ +\* (.*):$", printed, re.MULTILINE))
    assert lints == {"Specify a conda environment or container for each rule."}


def test_tiles_on_a_cluster_equal_one_job_even_after_a_failure(first_run, tmp_path):
    prepare(tmp_path, block_size=2)
    (tmp_path / "submit").write_text(
        'grep -o \'"rule": "[a-z_]*\' "$1" >> submitted\n'
        "if grep -q 'tile:.*column=1' \"$1\" && mkdir failed-once 2>/dev/null; then\n"
        '  sed -i \'s/-m snakemake/-c "exit(1)"/\' "$1"\n'
        "fi\n"
        'sh "$1" >/dev/null 2>&1\necho $$\n'
    )
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh submit", "--jobs", "4"]
    output = fecc_command(
        tmp_path,
        "run",
        "results/grid/correlation.csv",
        *cluster,
        "--retries",
        "1",
        "--seconds-between-status-checks",
        "1",
    )
    assert ((tmp_path / "failed-once").exists(), output.count("estimating tile")) == (True, 4)
    assert set(re.findall(r"\w+$", (tmp_path / "submitted").read_text(), re.MULTILINE)) == {"curve_block", "tile"}
    ours, theirs = (folder / "results/grid" for folder in (tmp_path, first_run[0]))
    assert (ours / "correlation.csv").read_bytes() == (theirs / "correlation.csv").read_bytes()
    for name in ("curves.nc", "correlation.nc"):
        xr.testing.assert_equal(xr.load_dataset(ours / name), xr.load_dataset(theirs / name))


def test_a_retry_declares_more_memory(tmp_path):
    prepare(tmp_path)
    first, second = (re.findall(r"mem_mb=(\d+)", workflow(tmp_path, "-n", "--attempt", attempt)) for attempt in (1, 2))
    assert min(map(int, first)) >= 1000
    assert sorted(map(int, second)) == sorted(2 * int(each) for each in first)


def test_the_report_waits_for_no_figures(tmp_path):
    prepare(tmp_path)
    assert "results/grid/figures" not in workflow(tmp_path, "results/grid/report.html", "-n")


def test_one_series_against_all_with_no_table(first_run, done):
    days = xr.load_dataset(done / "results/grid/curves.nc").day.values.astype("M8[D]")
    periods = {"early": {"end": str(days[28])}, "late": {"start": str(days[29])}}
    keys = {"pairs": "reference", "reference": "40.75N 105.00W", "pair_table": False, "periods": periods}
    write_config(done, grid=STUDY | keys)
    assert "curves" not in due(done)
    workflow(done, "results/grid/report.html")
    row, whole = (xr.load_dataset(folder / "results/grid/correlation.nc") for folder in (done, first_run[0]))
    xr.testing.assert_equal(row, whole.sel(series_a=[keys["reference"]]))
    curves = xr.load_dataset(done / "results/grid/curves.nc").curve
    change = xr.load_dataset(done / "results/grid/change.nc").change.sel(period="late").values
    np.testing.assert_array_equal(change, fecc.compare(curves[:, :29], curves[:, 29:]).change[[2]])
    assert not [*done.glob("results/grid/correlation.csv"), *done.glob("results/grid/groups.*")]
    assert "pair_table" not in due(done)


def test_figures_may_be_the_main_ones_or_none(done):
    folder = done / "results/grid/figures"
    (folder / "mine.txt").write_text("a user's own")
    every = {path.name for path in folder.iterdir()}
    write_config(done, grid=STUDY | {"figures": "main"})
    workflow(done, "results/grid/figures")
    assert {path.name for path in folder.iterdir()} == {name for name in every if not name.startswith("pair-")} < every
    write_config(done, grid=STUDY | {"figures": "none"})
    assert "Report:" in fecc_command(done, "run")
    assert [path.name for path in folder.iterdir()] == ["mine.txt"]

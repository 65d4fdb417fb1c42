"""fecc as a module of another Snakemake workflow."""

import json
import os
import re

import pytest
import xarray as xr
from samples import ROOT, grid
from warm_snakemake import snakemake

STUDY = {"kind": "temperature", "files": "grid.nc", "region": "all", "figures": "none", "groups": False}
PARENT = """
from fecc import SNAKEFILE

rule all:
    input: {target!r}

module fecc:
    snakefile: SNAKEFILE
    {options}

use rule * from fecc as fecc_*

{more}
"""


def write_parent(folder, options="config: config", target="results/mine/curves.nc", more=""):
    (folder / "Snakefile").write_text(PARENT.format(options=options, target=target, more=more))


@pytest.fixture
def parent(tmp_path):
    grid(days=40, lat=(41.0, 40.75), lon=(-105.25, -105.0)).to_netcdf(tmp_path / "grid.nc")
    (tmp_path / "own.json").write_text(json.dumps({"studies": {"mine": STUDY}, "colour": "red"}))
    return tmp_path


def test_the_parent_keeps_its_options_its_target_and_its_onstart(parent):
    more = """
use rule report_page from fecc as fecc_report_page with:
    threads: 1

onstart:
    print("the parent starts", config["size"])
"""
    write_parent(parent, target="results/mine/correlation.nc", more=more)
    (parent / "results/mine/figures").mkdir(parents=True)
    xr.Dataset(attrs={"fecc_version": "0.1"}).to_netcdf(parent / "results/mine/groups.nc")
    (parent / "results/mine/groups.csv").write_text("from a time when the study had groups")
    for name in ("figures/mine.txt", "change.csv"):
        (parent / "results/mine" / name).write_text("the parent's own")
    printed = snakemake(parent, "--configfile", "own.json", "--config", "size=3", "center=seasonal")
    assert ("the parent starts 3" in printed, printed.count("center there changes no study")) == (True, 1)
    made = {
        path.relative_to(parent / "results").as_posix()
        for path in parent.glob("results/**/*.*")
        if path.suffix != ".log"
    }
    assert made == {"mine/curves.nc", "mine/correlation.nc", "mine/figures/mine.txt", "mine/change.csv"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "The module has no studies"),
        ("config: config\n    prefix: 'other'", "Remove `prefix`"),
        ("config: {'studies': {'mine': config['studies']['mine'] | {'centre': 'mean'}}}", "module's config.*centre"),
    ],
)
def test_a_module_that_cannot_work_says_why(options, cause, parent):
    write_parent(parent, options)
    assert re.search(cause, snakemake(parent, "-n", "--configfile", "own.json", status=1), re.DOTALL)


def test_a_parents_rule_makes_the_input_and_its_changes_reach_the_curves(tmp_path):
    study = {"kind": "temperature", "files": "raw/{name}.csv", "locations": ["Newark", "JFK"], "timezone": "UTC"}
    options = f"config: {{'studies': {{'mine': {study}}}}}"
    write_parent(tmp_path, options)
    assert re.search("Missing input files.*raw/JFK.csv", snakemake(tmp_path, "-n", status=1), re.DOTALL)

    more = f"""
rule one_airport:
    output: "raw/{{name}}.csv"
    params: column=lambda wildcards: 2 if wildcards.name == "Newark" else 3, month=config["month"]
    shell: "grep -E '^(time|2013-{{params.month}})' '{ROOT}/examples/demo/airports.csv' | cut -d, -f1,{{params.column}} > {{output}}"
"""  # noqa: E501
    write_parent(tmp_path, options, more=more)
    snakemake(tmp_path, "--config", "month=0[67]")
    with xr.open_dataset(tmp_path / "results/mine/curves.nc") as curves:
        assert set(curves["day"].dt.month.values) == {6, 7}
    assert "Nothing to be done" in snakemake(tmp_path, "-n", "--config", "month=0[67]")
    assert "fecc_curves" in snakemake(tmp_path, "-n", "--config", "month=0[78]")


@pytest.mark.parametrize("block_size", [1, 2])
def test_an_older_file_is_noticed_although_a_rule_could_make_it(block_size, tmp_path):
    study = {"kind": "temperature", "files": "d.csv", "locations": ["Newark", "JFK"], "block_size": block_size}
    unused = """
rule unzip:
    input: "d.csv.gz"
    output: "d.csv"
    shell: "gunzip -k {input}"
"""
    write_parent(tmp_path, f"config: {{'studies': {{'mine': {study | {'timezone': 'UTC'}}}}}}", more=unused)
    lines = (ROOT / "examples/demo/airports.csv").read_text().splitlines(keepends=True)
    days = []
    for hours, age in ((1500, 2000), (1000, 1000)):
        (tmp_path / "d.csv").write_text("".join(lines[:hours]))
        os.utime(tmp_path / "d.csv", (age, age))
        snakemake(tmp_path, "--rerun-triggers", "mtime")
        days.append(xr.load_dataset(tmp_path / "results/mine/curves.nc").sizes["day"])
        assert "Nothing to be done" in snakemake(tmp_path, "-n")
    assert days[1] == days[0] - 21


def test_a_block_needs_no_file_of_another(tmp_path):
    study = {"kind": "temperature", "files": "in/{name}.csv", "locations": ["Newark", "JFK"], "timezone": "UTC"}
    more = f"""
rule one_airport:
    output: temp("in/{{name}}.csv")
    params: column=lambda wildcards: 2 if wildcards.name == "Newark" else 3
    shell: "cut -d, -f1,{{params.column}} '{ROOT}/examples/demo/airports.csv' > {{output}}"
"""
    write_parent(tmp_path, f"config: {{'studies': {{'mine': {study | {'block_size': 1}}}}}}", more=more)
    snakemake(tmp_path, "results/mine/blocks/1.pickle")
    snakemake(tmp_path)
    assert xr.load_dataset(tmp_path / "results/mine/curves.nc").series.values.tolist() == ["Newark", "JFK"]
    assert "Nothing to be done" in snakemake(tmp_path, "-n")

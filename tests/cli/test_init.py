import os
import subprocess

import pytest
import yaml
from samples import ROOT, fecc_command

WORKFLOW = ".github/workflows/reports.yml"


def test_ci_writes_a_workflow_beside_a_config_and_never_overwrites(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    assert "Set FECC_SOURCE" in fecc_command(tmp_path, "init", "--ci")
    assert "already exists" in fecc_command(tmp_path, "init", "--ci", status=1)
    steps = yaml.safe_load((tmp_path / WORKFLOW).read_text())["jobs"]["publish"]["steps"]
    assert ((tmp_path / "config.yaml").read_text(), "fecc run" in [step.get("run") for step in steps]) == ("mine", True)


@pytest.mark.parametrize("path", [WORKFLOW, "examples/ci/reports.yml"])
@pytest.mark.parametrize("choice", [{}, {"PUBLISH_CURVES": "true"}])
def test_curves_are_published_only_by_choice(path, choice, tmp_path):
    job = yaml.safe_load((ROOT / path).read_text())["jobs"]["publish"]
    (tmp_path / "results/a b/logs").mkdir(parents=True)
    for name in ("report.html", "correlation.nc", "curves.nc", "diagnostics.nc", "margins.nc", "logs/x.log"):
        (tmp_path / "results/a b" / name).touch()
    (script,) = (step["run"] for step in job["steps"] if step.get("name") == "Choose what to publish")
    subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=os.environ | job["env"] | choice, check=True)
    published = {file.name for file in (tmp_path / "site/a b").iterdir()}
    assert published == {"report.html", "correlation.nc"} | (
        {"curves.nc", "diagnostics.nc", "margins.nc"} if choice else set()
    )


def test_git_leaves_out_the_downloads_but_not_the_users_files(tmp_path):
    (tmp_path / ".gitignore").write_text("notes.txt")
    assert "public, even if" in fecc_command(tmp_path, "init", "--ci")
    for name in ("notes.txt", "data/alpaca/A/bars.json", "data/era5/x/a.nc", "data/mine.csv", "results/a/curves.nc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    added = subprocess.check_output("git init -q && git add . && git ls-files", shell=True, cwd=tmp_path, text=True)
    assert added.split() == [WORKFLOW, ".gitignore", "config.yaml", "data/mine.csv"]


@pytest.mark.parametrize("path", [WORKFLOW, "examples/ci/reports.yml"])
def test_the_site_stays_within_its_size(path, tmp_path):
    steps = yaml.safe_load((ROOT / path).read_text())["jobs"]["publish"]["steps"]
    (script,) = (step["run"] for step in steps if step.get("name") == "Keep the site within its size")
    (folder := tmp_path / "site/a b").mkdir(parents=True)
    for name, size in {"report.html": 1_200_000, "correlation.csv": 1_000_000, "correlation.nc": 500_000}.items():
        (folder / name).write_bytes(bytes(size))

    def run(megabytes):
        done = subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=os.environ | {"SITE_MB": megabytes})
        return done.returncode, sorted(file.suffix for file in folder.iterdir())

    assert [run(size) for size in "321"] == [(0, [".csv", ".html", ".nc"]), (0, [".html", ".nc"]), (1, [".html"])]


@pytest.mark.parametrize("path", [WORKFLOW, "examples/ci/reports.yml"])
def test_a_scheduled_run_enables_its_own_workflow(path):
    job = yaml.safe_load((ROOT / path).read_text())["jobs"]["keep-alive"]
    github = {"GITHUB_REPOSITORY": "a/b", "GITHUB_WORKFLOW_REF": "a/b/.github/workflows/mine.yml@refs/heads/main"}
    script = 'gh() { echo "$@"; }\n' + job["steps"][0]["run"]
    asked = subprocess.check_output(["bash", "-ec", script], env=os.environ | github, text=True)
    assert (asked.split()[-2:], job["permissions"]) == (
        ["PUT", "repos/a/b/actions/workflows/mine.yml/enable"],
        {"actions": "write"},
    )

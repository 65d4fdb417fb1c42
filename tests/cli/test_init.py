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

import shutil

import pytest
from samples import ROOT

from fecc.bundled import PACKAGE
from fecc.scheduling import fingerprint


@pytest.fixture
def package(tmp_path, monkeypatch):
    copy = shutil.copytree(PACKAGE, tmp_path / "fecc", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(fingerprint, "PACKAGE", copy)
    fingerprint._uses.cache_clear()
    return copy


@pytest.mark.parametrize(
    ("source", "changed", "unchanged"),
    [
        ("stats/kernels/selectors.py", {"margins", "correlation", "tile", "simulate"}, {"curves", "index"}),
        ("read/stamps/day_order.py", {"curves", "curve_block"}, {"margins", "correlation", "simulate"}),
        ("report/panel.js", {"report_page"}, {"figures", "correlation", "curves"}),
        ("plots/outlines.npz", {"figures"}, {"correlation", "curves"}),
    ],
)
def test_a_source_file_changes_the_digests_that_reach_it(source, changed, unchanged, package):
    scripts = {name: ROOT / f"workflow/scripts/{name}.py" for name in changed | unchanged}
    before = {name: fingerprint.code_digest(script) for name, script in scripts.items()}
    (package / source).write_bytes((package / source).read_bytes() + b"\n")
    assert {name for name, script in scripts.items() if fingerprint.code_digest(script) != before[name]} == changed


@pytest.mark.parametrize(
    "line",
    [
        "import fecc.stats.margins",
        "import os, fecc.stats.margins as m",
        "from fecc.stats import margins",
        "from  fecc.stats \\\n  import margins",
        "x = 1; from fecc.stats.margins import *",
        "if True: from .stats import margins",
        "from .stats.margins import (  # a (remark)\n fit_margins)",
        "from fecc import fit_margins",
        "import fecc",
        "import importlib; importlib.import_module('fecc.stats.' + 'margins')",
    ],
)
def test_any_spelling_of_an_import_counts(line, package):
    (script := package / "user.py").write_text(line)
    before = fingerprint.code_digest(script)
    with (package / "stats/margins.py").open("a") as source:
        source.write("\n")
    assert fingerprint.code_digest(script) != before


def test_a_new_version_alone_changes_no_digest(package):
    scripts = sorted(ROOT.glob("workflow/scripts/*.py"))
    (package / "version.txt").write_text("0.1.0+g111111111")
    before = list(map(fingerprint.code_digest, scripts))
    (package / "version.txt").write_text("0.1.0+g222222222")
    assert list(map(fingerprint.code_digest, scripts)) == before

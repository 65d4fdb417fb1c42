import shutil

import pytest
from samples import ROOT

from fecc.analyses.catalogue import ANALYSES, WITH_JOBS
from fecc.bundled import PACKAGE, source_files
from fecc.scheduling import fingerprint


def forget():
    """What a new process would not know."""
    fingerprint._library_uses.cache_clear()
    fingerprint._content_digest.cache_clear()


@pytest.fixture(scope="module")
def copied(tmp_path_factory):
    return shutil.copytree(PACKAGE, tmp_path_factory.mktemp("a") / "fecc", ignore=shutil.ignore_patterns("__pycache__"))


@pytest.fixture
def package(copied, monkeypatch):
    monkeypatch.chdir(copied.parent)
    monkeypatch.setattr(fingerprint, "PACKAGE", copied)
    forget()
    yield copied
    forget()


def edit(*files):
    """Change the files' bytes but not their imports, so that nothing need be parsed again."""
    for file in files:
        file.write_bytes(file.read_bytes() + b"\n")
    fingerprint._content_digest.cache_clear()


def digests():
    """The digest of each rule of a data study, from the files that the rules name."""
    scripts = {path.stem: [path] for path in ROOT.glob("workflow/scripts/*.py")}
    scripts["figures"] += fingerprint.analysis_parts("*", "figures")
    scripts["report_page"] += fingerprint.analysis_parts("*", "figures", "section")
    scripts |= {each.name: scripts["analysis"] + fingerprint.analysis_parts(each.name, "step") for each in WITH_JOBS}
    return {name: fingerprint.code_digest(*roots) for name, roots in scripts.items()}


def changed_by(*files):
    before = digests()
    edit(*files)
    return {name for name, digest in digests().items() if digest != before[name]}


def test_a_source_file_changes_the_digests_that_reach_it(package):
    for source, changed, unchanged in [
        ("stats/kernels/selectors.py", {"margins", "correlation", "tile", "simulate"}, {"curves", "index"}),
        ("read/stamps/day_order.py", {"curves", "curve_block"}, {"margins", "correlation", "simulate"}),
        ("report/panel.js", {"report_page"}, {"figures", "correlation", "curves"}),
        ("plots/outlines.npz", {"figures"}, {"correlation", "curves"}),
        ("stats/evidence/long_names.py", {"diagnostics"}, {"curves", "margins", "tile", "correlation"}),
    ]:
        assert changed_by(package / source) & (changed | unchanged) == changed, source


def test_a_change_to_an_analysis_reruns_only_it_and_the_report(package):
    for analysis in ANALYSES:
        own = analysis.name if analysis in WITH_JOBS else "diagnostics"
        assert changed_by(*source_files(package / "analyses" / analysis.name)) == {own, "figures", "report_page"}
    assert changed_by(package / "analyses/groups/section.js") == {"report_page"}


def test_any_spelling_of_an_import_counts(package, tmp_path):
    lines = [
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
    ]
    scripts = [package / f"user_{number}.py" for number in range(len(lines))]
    for script, line in zip(scripts, lines, strict=True):
        script.write_text(line)
    before = list(map(fingerprint.code_digest, scripts))
    edit(package / "stats/margins.py")
    assert not set(before) & set(map(fingerprint.code_digest, scripts))


def test_a_new_version_alone_changes_no_digest(package):
    assert changed_by(package / "version.txt") == set()


def test_a_second_run_parses_no_module_until_one_changes(package, monkeypatch):
    before, parse, parsed = digests(), fingerprint._parsed_uses, []
    monkeypatch.setattr(fingerprint, "_parsed_uses", lambda file: parsed.append(file) or parse(file))
    forget()
    assert (digests(), [file for file in parsed if file.is_relative_to(package)]) == (before, [])
    with (package / "study/steps/margins.py").open("a") as source:
        source.write("import fecc.demo as added\n")
    forget()
    assert "margins" in changed_by(package / "demo.py")

"""The version of a checkout, and of a copy with no git. `.ci/run` checks the versions that builds get."""

import re
import subprocess
import tomllib

import pytest
from samples import ROOT

from fecc import version as versions

SOURCES = ["fecc/code.py", "fecc/report/page.js", "workflow/rules/curves.smk", "Snakefile"]


@pytest.fixture
def copy(tmp_path, monkeypatch):
    for file in SOURCES:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text("first = 1\n")
    (tmp_path / "fecc/version.txt").write_text("0.1.0+g111111111")
    (tmp_path / "config.yaml").write_text("studies:\n")
    for name, path in {"ROOT": ".", "PACKAGE": "fecc", "VERSION_FILE": "fecc/version.txt"}.items():
        monkeypatch.setattr(versions, name, tmp_path / path)
    return tmp_path


def current():
    return versions.version.__wrapped__()


def commit(folder):
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--allow-empty", "-m", "step"], ["rev-parse", "HEAD"]):
        printed = subprocess.run([*git, *words], check=True, capture_output=True, text=True).stdout
    return printed[:9]


def test_a_checkout_follows_its_commit_and_shows_edited_source(copy):
    first = commit(copy)
    assert current() == f"0.1.0+g{first}"
    second = commit(copy)
    (copy / "config.yaml").write_text("studies: mine\n")
    assert current() == f"0.1.0+g{second}" != f"0.1.0+g{first}"
    (copy / "fecc/code.py").write_text("first = 2\n")
    assert re.fullmatch(rf"0\.1\.0\+g{second}\.s[0-9a-f]{{9}}", current())


def test_a_build_keeps_its_commit_and_code_with_none_is_told_apart(copy):
    assert current() == "0.1.0+g111111111"
    (copy / "fecc/version.txt").write_text("0.1.0")
    before = current()
    (copy / "fecc/code.py").write_text("first = 2\n")
    assert (before[:7], current()[:7], current() == before) == ("0.1.0+s", "0.1.0+s", False)


def test_an_edit_to_any_source_gives_another_version(copy):
    commit(copy)
    seen = {current()}
    for file in SOURCES:
        (copy / file).write_text("first = 2\n")
        seen.add(current())
    assert len(seen) == 1 + len(SOURCES)


def test_a_checkout_that_git_cannot_read_does_not_claim_the_commit_of_its_install(copy):
    (copy / ".git").write_text("damaged")
    assert current().startswith("0.1.0+s")


def test_an_archive_has_the_number_of_a_clone():
    number = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["version"]["fallback-version"]
    assert f"{number}-1-g" in (ROOT / ".git_archival.txt").read_text()

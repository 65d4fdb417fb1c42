"""The version of the code that runs: a number, and after a + the commit that it came from."""

import hashlib
import subprocess
from functools import cache

from fecc.bundled import PACKAGE, ROOT, VERSION_FILE, source_files

_SOURCE = ("fecc", "workflow", "Snakefile")  # a checkout's config.yaml is the user's to edit
_DIGITS = 9  # of a commit, as the build takes them


def _git(*words: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(ROOT), *words]
    return subprocess.run(command, check=True, capture_output=True, text=True, errors="replace").stdout.strip()


def _checked_out() -> str:
    """Return the label of a checkout's commit, or nothing if git cannot tell."""
    try:
        commit, edits = _git("rev-parse", "HEAD"), _git("status", "--porcelain", "--", *_SOURCE)
    except (OSError, subprocess.CalledProcessError):
        return ""
    label = f"g{commit[:_DIGITS]}"
    return f"{label}.{_source_label()}" if edits else label


def _source_label() -> str:
    """Return a label for code that no commit describes, made from all files of the library and the workflow."""
    files = [*source_files(PACKAGE), *source_files(ROOT / "workflow"), ROOT / "Snakefile"]
    return "s" + hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:_DIGITS]


@cache
def version() -> str:
    """Return the version. A checkout asks git, since it may have moved to another commit after it was installed."""
    number, _, label = (VERSION_FILE.read_text().strip() if VERSION_FILE.exists() else "0").partition("+")
    if (ROOT / ".git").exists():
        label = _checked_out()
    return f"{number}+{label or _source_label()}"

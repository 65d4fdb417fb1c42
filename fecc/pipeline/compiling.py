"""Compile the kernels once, before the jobs that would each do it side by side."""

import os
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from fecc.bundled import PACKAGE
from fecc.messages import say
from fecc.pipeline.fingerprint import files_digest
from fecc.slugs import digest

_KERNELS = PACKAGE / "stats" / "kernels"


def _stamps() -> list[Path]:
    """Return the files that mark compiled kernels. They lie in numba's cache folders, and so go with its code."""
    name = "fecc-" + digest(files_digest(map(str, sorted(_KERNELS.glob("*.py")))) + version("numba") + sys.version)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, name)]
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [_KERNELS / "__pycache__" / name, Path(cache, "numba", name)]


def compile_kernels() -> None:
    """Compile the kernels unless that was done. If it fails, the jobs compile them and report the cause."""
    stamps = _stamps()
    if any(map(os.path.exists, stamps)):
        return
    say("compiling the estimators for this machine. This is done once, and takes about 20 s")
    if subprocess.run([sys.executable, "-P", "-m", "fecc.stats.warm_up"], capture_output=True).returncode == 0:
        for stamp in stamps:
            with suppress(OSError):
                stamp.touch()
                return

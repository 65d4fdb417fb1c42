"""Digests for `params`, since Snakemake sees neither imported code nor a file swapped for an older one."""

import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from fecc.bundled import PACKAGE
from fecc.slugs import digest

_IMPORT = re.compile(r"^ *from fecc((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _uses(file: Path) -> list[Path]:
    """The library modules that a file imports, and the data files beside it that it names."""
    if file.suffix != ".py":
        return []
    text, used = file.read_text("utf-8"), []
    for module, names in _IMPORT.findall(text):
        home = PACKAGE.joinpath(*module.split("."))
        used += [home.with_suffix(".py"), *(home / f"{name}.py" for name in re.findall(r"\w+", names))]
    used += [path for path in file.parent.iterdir() if path.suffix != ".py" and f'"{path.name}"' in text]
    return [path for path in used if path.is_file()]


def code_digest(script: Path) -> str:
    """Changes with the script and with everything in the library that it reaches."""
    reached, waiting = set(), [script]
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached.add(file)
            waiting += _uses(file)
    return digest("".join(sorted(digest(file.read_bytes().hex(), 16) for file in reached)), 16)


def files_digest(paths: Iterable[str]) -> str:
    stamps = [(path, status.st_size, status.st_mtime_ns) for path in paths for status in [os.stat(path)]]
    return digest(repr(stamps), 16)

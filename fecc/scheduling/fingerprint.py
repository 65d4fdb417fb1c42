"""Digests for `params`, since Snakemake sees neither imported code nor a file swapped for an older one."""

import ast
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from fecc.bundled import PACKAGE, VERSION_FILE
from fecc.read.files.patterns import files_within
from fecc.slugs import digest

_LOADERS = ("import_module", "__import__")


def _files_of(module: str) -> list[Path]:
    """Return a module's file, and those of the packages above it, which run first."""
    top, *parts = module.split(".")
    if top != "fecc":
        return []
    above = [PACKAGE.joinpath(*parts[:depth], "__init__.py") for depth in range(1, len(parts) + 1)]
    file = PACKAGE.joinpath(*parts).with_suffix(".py") if parts else PACKAGE / "__init__.py"
    return [path for path in (*above, file) if path.is_file()]


def _from_import(node: ast.ImportFrom, file: Path) -> list[Path]:
    """Return the library's files that one `from ... import` statement loads."""
    base = ["fecc", *file.parents[node.level - 1].relative_to(PACKAGE).parts] if node.level else []
    module = ".".join([*base, *filter(None, [node.module])])
    imported = [path for name in node.names for path in _files_of(f"{module}.{name.name}") or _files_of(module)]
    return imported if module == "fecc" else imported + _files_of(module)


def _named_by(node: ast.AST, file: Path, data: dict[str, Path]) -> list[Path]:
    """Return the library's files that one node of a syntax tree imports or names."""
    match node:
        case ast.Import():
            # `import fecc.a` also binds `fecc`, and with it the whole public library.
            bound = [name.name.split(".")[0] for name in node.names if not name.asname]
            return [path for module in [*bound, *(name.name for name in node.names)] for path in _files_of(module)]
        case ast.ImportFrom():
            return _from_import(node, file)
        case ast.Call(args=[ast.JoinedStr(values=[ast.Constant(value="fecc.analyses."), *_])]):
            return []  # a rule names the parts of the analyses that it runs
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _LOADERS:
            return list(PACKAGE.rglob("*.py"))  # the name may be known only when it runs
        case ast.Constant(value=str(text)) if text in data:
            return [data[text]]
    return []


@cache
def _uses(file: Path) -> list[Path]:
    """Return the library's modules that a file imports, and the data files beside it that it names."""
    if file.suffix != ".py":
        return []
    data = {path.name: path for path in file.parent.iterdir() if path.suffix != ".py" and path.is_file()}
    data.pop(VERSION_FILE.name, None)  # a new version alone must rerun no job
    return [path for node in ast.walk(ast.parse(file.read_bytes())) for path in _named_by(node, file, data)]


def analysis_parts(analysis: str, *modules: str) -> list[Path]:
    """Return the files of these parts of an analysis, or with * of all analyses. A section has several."""
    return sorted(path for module in modules for path in PACKAGE.glob(f"analyses/{analysis}/{module}.*"))


def code_digest(*roots: Path) -> str:
    """Return a digest that changes with these files and with all that they import from the library."""
    reached, waiting = set(), list(roots)
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached.add(file)
            waiting += _uses(file)
    return digest("".join(sorted(digest(file.read_bytes().hex(), 16) for file in reached)), 16)


def files_digest(paths: Iterable[str]) -> str:
    """Return a digest that changes with the files' names, sizes and modification times."""
    files = [file for path in paths for file in files_within(path)]
    stamps = [(file, status.st_size, status.st_mtime_ns) for file in files for status in [os.stat(file)]]
    return digest(repr(stamps), 16)

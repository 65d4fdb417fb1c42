"""Digests for `params`, since Snakemake sees neither imported code nor a file swapped for an older one."""

import ast
import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from fecc.atomic import write_text
from fecc.bundled import PACKAGE, is_source, source_files
from fecc.read.files.patterns import files_within
from fecc.slugs import digest

_LOADERS = ("import_module", "__import__")
_NAMING = (ast.Import, ast.ImportFrom, ast.Call, ast.Constant)
_MEMO = Path(".snakemake/fecc-imports.json")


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
            return [
                path for path in source_files(PACKAGE) if path.suffix == ".py"
            ]  # the name may be known only when it runs
        case ast.Constant(value=str(text)) if text in data:
            return [data[text]]
    return []


def _parsed_uses(file: Path) -> list[Path]:
    """Return the library's modules that a file imports, and the data files beside it that it names."""
    data = {path.name: path for path in file.parent.iterdir() if is_source(path) and path.suffix != ".py"}
    nodes = (node for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, _NAMING))
    return list(dict.fromkeys(path for node in nodes for path in _named_by(node, file, data)))


@cache
def _content_digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


@cache
def _library_uses() -> dict[Path, list[Path]]:
    """Return what each of the library's modules uses. Parsing them all is slow, so runs share the answer in a file."""
    files = source_files(PACKAGE)
    state = digest("".join(f"{path}{_content_digest(path)}" for path in files), 16)
    with suppress(OSError, ValueError, KeyError):
        known = json.loads(_MEMO.read_text())[state]
        return {files[int(user)]: [files[each] for each in used] for user, used in known.items()}
    uses = {path: _parsed_uses(path) for path in files if path.suffix == ".py"}
    places = {path: place for place, path in enumerate(files)}
    with suppress(OSError):
        write_text(_MEMO, json.dumps({state: {places[path]: list(map(places.get, uses[path])) for path in uses}}))
    return uses


def _uses(file: Path) -> list[Path]:
    """Return the library's files that a module, a script or a data file uses."""
    if file.suffix != ".py":
        return []
    return _library_uses()[file] if file in _library_uses() else _parsed_uses(file)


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
    return digest("".join(sorted(_content_digest(file) for file in reached)), 16)


def files_digest(paths: Iterable[str]) -> str:
    """Return a digest that changes with the files' names, sizes and modification times."""
    files = [file for path in paths for file in files_within(path)]
    stamps = [(file, status.st_size, status.st_mtime_ns) for file in files for status in [os.stat(file)]]
    return digest(repr(stamps), 16)

"""Turn the `files` setting into each series' list of paths."""

import glob
import os
import re
from collections.abc import Callable, Mapping, Sequence

from fecc.errors import NoFile, listing
from fecc.names import named_in, squeezed
from fecc.read.files.signatures import is_zarr

Patterns = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Files = Patterns | Mapping[str, Patterns]
Finder = Callable[[str, str], list[str]]  # gives the files of one pattern, for the series with this name
_DOCUMENT = re.compile(r"(?i)^(readme|licen[cs]e)|\.(md|pdf|html?)$")


class NoMatch(NoFile):
    """A path or a pattern gives no file."""


def as_list(patterns: Patterns) -> list[str]:
    """Return one pattern or several as a list, with ~ replaced by the home folder."""
    several = [patterns] if isinstance(patterns, str | os.PathLike) else patterns
    return [os.path.expanduser(pattern) for pattern in several]


def _spellings(name: str) -> list[str]:
    """Return the ways in which a file's name may spell a name: BRK/B is saved as BRK-B, and ^GSPC as GSPC."""
    swapped = [re.sub(r"[\s./:^=-]", mark, text) for text in (name, name.lstrip("^")) for mark in (*"-_.", "")]
    return list(dict.fromkeys(spell(text) for spell in (str, str.lower) for text in (name, *swapped)))


def _is_file(path: str) -> bool:
    """Tell whether a path is a file, or a Zarr store, which is a folder but counts as one file."""
    return os.path.isfile(path) or is_zarr(path)


def _matches(search: str) -> list[str]:
    """Return the files that match a glob pattern, without those inside a Zarr store."""
    paths = sorted(filter(_is_file, glob.glob(search, recursive=True)))
    stores = tuple(os.path.join(path, "") for path in paths if is_zarr(path))
    return [path for path in paths if not path.startswith(stores) or path in stores]


def _in_folder(folder: str) -> list[str]:
    """Return the files in a folder; or, if it has only folders and documents, all the files below it."""
    for search in ("*", "**/*"):
        paths = _matches(os.path.join(glob.escape(folder), search))
        if not all(_DOCUMENT.search(os.path.basename(path)) for path in paths):
            break
    return paths


def files_within(path: str) -> list[str]:
    """Return the file itself, or every file in it if it is a folder such as a Zarr store."""
    if not os.path.isdir(path):
        return [path]
    return sorted(os.path.join(folder, name) for folder, _, names in os.walk(path) for name in names)


def matching_files(pattern: str, name: str = "") -> list[str]:
    """Return the files that a path, a folder or a pattern gives for one series. Finding none is an error."""
    for spelling in _spellings(name) if "{name}" in pattern else [""]:
        path = pattern.replace("{name}", spelling)
        if _is_file(path):  # a real name may hold brackets
            return [path]
        search = pattern.replace("{name}", glob.escape(spelling))
        paths = _in_folder(path) if os.path.isdir(path) else _matches(search)
        if paths:
            return paths
    if os.path.isdir(folder := pattern.replace("{name}", name)):
        raise NoMatch(f"files: the folder {folder} holds no file.")
    hint = " On this system, folders are separated by /." if "\\" in pattern and os.sep == "/" else ""
    raise NoMatch(
        f"files: nothing matches {pattern.replace('{name}', name)}. "
        f"Check the path; a relative one starts at the working folder.{hint}"
    )


def all_paths(files: Patterns, name: str = "", find: Finder = matching_files) -> list[str]:
    """Return each file that the patterns match, once, with `name` in the place of {name}."""
    return list(dict.fromkeys(path for pattern in as_list(files) for path in find(pattern, name)))


def paths_by_series(
    files: Files, names: Sequence[str], find: Finder = matching_files
) -> dict[str, tuple[tuple[str, ...], frozenset[str]]]:
    """Return for each series all its paths, and the set of those that hold no other series."""
    if isinstance(files, Mapping):
        if missing := [name for name in names if name not in files]:
            raise NoFile(f"files: there is no entry for {listing(missing)}, only for {listing(files)}.")
        paths = {name: all_paths(files[name], name, find) for name in names}
        return {name: (tuple(found), frozenset(found)) for name, found in paths.items()}

    shared = all_paths([pattern for pattern in as_list(files) if "{name}" not in pattern], find=find)
    with_name = [pattern for pattern in as_list(files) if "{name}" in pattern]
    paths = {name: all_paths(with_name, name, find) for name in names}
    if len(names) == 1:
        paths[names[0]] += shared
        shared = []
    elif len(shared) >= len(names):
        owners = {path: named_in(os.path.basename(path).rsplit(".", 1)[0], names) for path in shared}
        sole = {path: named[0] for path, named in owners.items() if len(named) == 1}
        if set(sole.values()) == set(names):  # the files are named after the series
            for path, name in sole.items():
                paths[name].append(path)
            shared = [path for path in shared if path not in sole]
    return {name: (tuple(dict.fromkeys(found + shared)), frozenset(found)) for name, found in paths.items()}


def names_in_paths(files: Files) -> list[str]:
    """Return the names that a mapping lists or that {name} matches. The list is empty if `files` has neither."""
    if isinstance(files, Mapping):
        return list(files)
    names = set()
    with_name = [pattern for pattern in as_list(files) if "{name}" in pattern]
    for pattern in map(os.path.normpath, with_name):
        marks = {"{name}": "([^/]+?)", "**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}
        parts = re.split(r"(\{name\}|\*\*/|\*|\?)", pattern)
        shape = re.compile("".join(marks.get(part, re.escape(part)) for part in parts))
        matches = map(shape.fullmatch, matching_files(pattern.replace("{name}", "*")))
        names |= {match[1] for match in matches if match and squeezed(match[1])}
    return sorted(names)

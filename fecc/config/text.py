"""Find a config and parse its text, with no slow import."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from fecc.bundled import DEMO_CONFIG
from fecc.errors import BadKey, FeccError
from fecc.read.files.encodings import as_utf8

Lines = dict[tuple[str, ...], int]
_MAX_VALUES = 500_000
_MAX_DEPTH = 12
CONFIG_KEY = "fecc_config"  # how `fecc run` hands the path to the workflow


def _entries(node: yaml.MappingNode, source: str) -> dict[str, tuple[int, yaml.Node]]:
    """Return the line and the value of each key of a map, with those that `<<` merges in."""
    entries: dict[str, tuple[int, yaml.Node]] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise BadKey(f"{source}, line {line}: a value that starts with {{ or [ needs quotes around it.")
        if (name := key.value.strip()) in entries:
            raise BadKey(f"{source}, line {line}: {name!r} is a duplicate of line {entries[name][0]}. Keep one.")
        entries[name] = line, value
    if "<<" in entries:
        merged = entries.pop("<<")[1]
        for base in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
            if not isinstance(base, yaml.MappingNode):
                raise BadKey(f"{source}, line {node.start_mark.line + 1}: << must name a set of keys.")
            entries |= {name: entry for name, entry in _entries(base, source).items() if name not in entries}
    return entries


def _plain(node: yaml.Node, path: tuple[str, ...], lines: Lines, source: str, values: Iterator[int]) -> object:
    """Return a node as dicts, lists and strings, and add its keys to `lines`. `values` counts the nodes so far."""
    if next(values) > _MAX_VALUES or len(path) > _MAX_DEPTH:
        raise BadKey(f"{source} is too large or too deeply nested for a config.")
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, (*path, str(i)), lines, source, values) for i, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return node.value.strip()
    entries = _entries(node, source)
    lines |= {(*path, name): line for name, (line, _) in entries.items()}
    return {name: _plain(value, (*path, name), lines, source, values) for name, (_, value) in entries.items()}


def _syntax_error(error: yaml.YAMLError, text: str, source: str) -> FeccError:
    """Return an error that names the line of invalid YAML, and its likeliest cure."""
    marks = [mark for name in ("context_mark", "problem_mark") if (mark := getattr(error, name, None))]
    if not marks:
        return BadKey(f"{source} is not a YAML text file.")
    number = marks[-1].line
    line = (text.split("\n") + [""])[number]
    cure = "Check the indentation, the brackets and the quotes."
    if "\t" in line:
        cure = "Use spaces, not tabs."
    elif "\\" in line or "{name}" in line or "*" in line:
        cure = "Put the path in single quotes."
    return BadKey(f"{source}, line {number + 1}: this is not valid YAML ({getattr(error, 'problem', '')}). {cure}")


def parse(data: bytes, source: str) -> tuple[object, Lines]:
    """Return YAML as nested dicts, lists and strings, with the line of each key."""
    text = as_utf8(data).decode().replace("\xa0", " ")
    lines = Lines()
    if text.lstrip().startswith("{"):  # JSON may be indented with tabs
        text = text.replace("\t", " ")
    try:
        root = yaml.compose(text, yaml.BaseLoader)
        if root is None:
            return {}, lines
        return _plain(root, (), lines, source, count()), lines
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, source) from None
    except RecursionError:
        raise BadKey(f"{source} is too deeply nested for a config.") from None


def default_config() -> Path:
    """Return the path of ./config.yaml, or of the demo's config if there is none."""
    return Path("config.yaml") if Path("config.yaml").exists() else DEMO_CONFIG


def read_config(path: str | Path) -> tuple[Any, Lines]:
    """Return a config file's unchecked contents, and the line of each key."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise BadKey(f"The config {path} cannot be read: {error.strerror}. `fecc init` writes one.") from None
    return parse(content, str(path))


def one_line(value: object) -> str:
    """Return a value as YAML on one line."""
    in_list = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**6)
    return in_list.strip()[1:-1]

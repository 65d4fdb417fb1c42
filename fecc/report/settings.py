"""A study's settings and input files, as its page lists them."""

import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from fecc.config.model import KINDS
from fecc.config.text import one_line
from fecc.report.analysis_words import analysis_words
from fecc.results.findings import Findings
from fecc.stats.pairs.estimates import study_resamples

_MOST_ENTRIES = 100


class Setting(NamedTuple):
    """One key of a study, with its value as lines of a config."""

    key: str
    lines: list[str]
    is_default: bool


def _without_blanks(value: Any) -> Any:
    """Return a map without its empty entries at any depth, which stand for keys that were not set."""
    if not isinstance(value, dict):
        return value
    return {key: _without_blanks(item) for key, item in value.items() if item not in (None, {})}


def as_written(key: str, value: Any) -> Any:
    """Return a recorded setting as a user would write it in a config."""
    if key not in ("locations", "periods", "scenarios") or not isinstance(value, dict):
        return value
    entries = {name: _without_blanks(own) for name, own in value.items()}
    return list(entries) if key == "locations" and not any(entries.values()) else entries


def defaults_of(kind: str) -> dict[str, Any]:
    """Return the value that each key has in a study of this kind, if the config does not set it."""
    return {key: field.default for key, field in KINDS[kind].model_fields.items() if key != "kind"}


def settings_and_defaults(found: Findings) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return all settings of a study, those of its analyses too, and the values that they would have by default."""
    settings = {"kind": found.settings["kind"], **found.settings}
    for words in analysis_words(found):
        settings |= words.settings
    return settings, defaults_of(settings["kind"]) | {"bootstrap": study_resamples("auto", found.curves["curve"])}


def _checksums(found: Findings) -> dict[str, str]:
    return json.loads(found.curves.attrs["checksums"])


def _shared_folder(found: Findings) -> str:
    """Return the folder that holds all input files with an absolute path. It tells of the author's machine alone."""
    folders = [os.path.dirname(path) for path in _checksums(found) if os.path.isabs(path)]
    return os.path.join(os.path.commonpath(folders), "") if folders else ""


def _shortened(paths: Any, folder: str) -> Any:
    """Return a path, or a list or a map of them, without the shared folder. Other absolute ones keep their end."""
    if isinstance(paths, Mapping):
        return {name: _shortened(each, folder) for name, each in paths.items()}
    if isinstance(paths, list):
        return [_shortened(each, folder) for each in paths]
    within = paths.removeprefix(folder)
    return os.path.basename(within.rstrip("/")) if os.path.isabs(within) else within


def _lines(value: Any) -> list[str]:
    """Return a value as one line of YAML, or a map as a line for each entry. Of very many, the rest are counted."""
    if not isinstance(value, dict | list):
        return [one_line(value)]
    rest = [f"and {len(value) - _MOST_ENTRIES:,} more"] if len(value) > _MOST_ENTRIES else []
    if isinstance(value, list):
        return [one_line(value[:_MOST_ENTRIES]), *rest]
    return [*(one_line({name: value[name]})[1:-1] for name in list(value)[:_MOST_ENTRIES]), *rest]


def setting_rows(found: Findings) -> list[Setting]:
    """Return the settings that have a value, first those that the config set and then the defaults."""
    (settings, defaults), rows = settings_and_defaults(found), []
    if "files" in settings:
        settings["files"] = _shortened(settings["files"], _shared_folder(found))
    for key, value in settings.items():
        is_default = value == defaults.get(key)
        if value not in ({}, []) and not (is_default and value is None):
            rows.append(Setting(key, _lines(as_written(key, value)), is_default))
    return sorted(rows, key=lambda row: row.is_default)


def input_files(found: Findings) -> list[tuple[str, str]]:
    """Return the name and the checksum of each input file."""
    folder = _shared_folder(found)
    return [(_shortened(path, folder), checksum) for path, checksum in _checksums(found).items()]

"""A study's input files that an earlier job makes: the demo's, and those of a workflow that uses fecc as a module."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence

from fecc.building.roster import Roster, roster_of
from fecc.config.model import PlaceStudy, PriceStudy
from fecc.errors import NoFile, reworded
from fecc.read.files.patterns import Files, all_paths, as_list


def _patterns(files: Files, name: str) -> list[str]:
    return as_list(files[name] if isinstance(files, Mapping) else files)


def _is_spelled_out(pattern: str) -> bool:
    """Tell whether a pattern gives one path for a series, which a rule could then be asked to make."""
    return not re.search(r"[*?\[{}]", pattern.replace("{name}", ""))


def spelled_out(files: Files, names: Iterable[str]) -> list[str]:
    """Return the paths that `files` gives for these series without any search for matching files."""
    if not isinstance(files, Mapping) and not any("{name}" in pattern for pattern in as_list(files)):
        names = [""]  # a region may have very many
    paths = (each.replace("{name}", name) for name in names for each in _patterns(files, name) if _is_spelled_out(each))
    return list(dict.fromkeys(map(os.path.normpath, paths)))


def _paths_so_far(files: Files, names: Sequence[str]) -> dict[str, tuple[tuple[str, ...], frozenset[str]]]:
    """Return each series' paths, with the spelled-out ones that do not exist yet among them."""
    paths: dict[str, list[str]] = {name: [] for name in names}
    for name in names:
        for pattern in _patterns(files, name):
            try:
                paths[name] += all_paths(pattern, name)
            except NoFile:
                if not _is_spelled_out(pattern):
                    raise
                paths[name].append(pattern.replace("{name}", name))
    return {name: (tuple(found), frozenset()) for name, found in paths.items()}


def awaiting_roster(study: PriceStudy | PlaceStudy) -> Roster:
    """Return a study's series, although a job may still have to make their files."""
    try:
        return roster_of(study)
    except NoFile as error:
        missing = error
    try:
        return roster_of(study, _paths_so_far)
    except KeyError:  # `files` has no entry for a series, as the first error says
        raise missing from None
    except NoFile as error:
        advice = (
            "If a rule makes the file, write its path without * or ?, and list the study's `locations` or `tickers`. "
            "fecc must know the series before any job starts."
        )
        raise reworded(error, f"{error} {advice}") from None

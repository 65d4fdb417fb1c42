"""A study's input files that an earlier job makes: the demo's, and those of a workflow that uses fecc as a module."""

import os
import re
from collections.abc import Iterable, Mapping

from fecc.building.roster import Roster, roster_of
from fecc.config.model import PlaceStudy, PriceStudy
from fecc.errors import reworded
from fecc.read.files.patterns import Files, NoMatch, as_list, matching_files


def _is_spelled_out(pattern: str) -> bool:
    """Tell whether a pattern gives one path for a series, which a rule could then be asked to make."""
    return not re.search(r"[*?\[{}]", pattern.replace("{name}", ""))


def spelled_out(files: Files, names: Iterable[str]) -> list[str]:
    """Return the paths that `files` gives for these series without any search for matching files."""
    if isinstance(files, Mapping):
        named = [(name, pattern) for name in names for pattern in as_list(files[name])]
    else:
        has_name = any("{name}" in pattern for pattern in as_list(files))
        named = [(name, pattern) for name in (names if has_name else [""]) for pattern in as_list(files)]
    paths = (pattern.replace("{name}", name) for name, pattern in named if _is_spelled_out(pattern))
    return list(dict.fromkeys(map(os.path.normpath, paths)))


def _found_or_awaited(pattern: str, name: str) -> list[str]:
    """Return the files of a pattern, or the one path that it spells out if that does not exist yet."""
    try:
        return matching_files(pattern, name)
    except NoMatch:
        if not _is_spelled_out(pattern):
            raise
        return [pattern.replace("{name}", name)]


def awaiting_roster(study: PriceStudy | PlaceStudy) -> Roster:
    """Return a study's series, although a job may still have to make their files."""
    try:
        return roster_of(study, _found_or_awaited)
    except NoMatch as error:
        advice = (
            "If a rule makes the file, write its path without * or ?, and list the study's `locations` or `tickers`. "
            "fecc must know the series before any job starts."
        )
        raise reworded(error, f"{error} {advice}") from None

"""The files that a study's curves are read from, as Snakemake must know them."""

import os
from collections.abc import Callable
from typing import NamedTuple

from fecc.building.awaited import spelled_out
from fecc.scheduling.fingerprint import files_digest
from fecc.slugs import digest
from fecc.study.plan import Plan

IsMade = Callable[[str], bool]  # tells whether some rule makes a path


class Sources(NamedTuple):
    """The files and folders that one block of a study reads, or that all do."""

    given: list[str]  # by the user
    made: list[str]  # by a rule


def sources_of(plan: Plan, is_made: IsMade, block: int | None = None) -> Sources:
    """Return the files of one block, counted from 0, or of the whole study."""
    series = plan.series_of(block)
    made = list(filter(is_made, spelled_out(plan.study.files or [], (each.name for each in series))))
    lists = dict.fromkeys(each.files for each in series)
    paths = dict.fromkeys(os.path.normpath(path) for paths in lists for path in paths)
    folders = tuple(path + os.sep for path in made)
    return Sources([path for path in paths if not (path + os.sep).startswith(folders)], made)


def stamps_of(plan: Plan, is_made: IsMade) -> str:
    """Return a digest that changes with the user's files, and with a refreshed download."""
    files = sorted(sources_of(plan, is_made).given)
    tickers = getattr(plan.study, "tickers", "all")
    if isinstance(tickers, str) and tickers != "all":  # a file that lists them
        files.insert(0, tickers)
    return files_digest(files) + digest(repr(plan.downloads()))

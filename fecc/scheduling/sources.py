"""The files that a study's curves are read from, as Snakemake must know them."""

import json
import os
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fecc.atomic import write_text
from fecc.building.awaited import spelled_out
from fecc.scheduling.basis import RECORDS
from fecc.scheduling.fingerprint import files_digest
from fecc.slugs import digest, slug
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


def _stamps(paths: Iterable[str]) -> dict[str, str]:
    """Return a digest for each of the files and folders that exist."""
    return {path: files_digest([path]) for path in map(os.path.normpath, paths) if os.path.exists(path)}


def record_reading(folder: str, block: int, paths: Iterable[str]) -> None:
    """Keep the sizes and times of the files that a study's block, counted from 0, is about to read."""
    write_text(RECORDS / "read" / folder / f"{block}.json", json.dumps(_stamps(paths)))


def _last_replacement(plan: Plan, made: list[str], is_main_process: bool) -> str:
    """Return a label that changes when a file that a rule could make is no longer the one that was read.

    The files' own stamps would not do: they change when the rule runs, which is after the run was planned.
    """
    folder, present = RECORDS / "read" / slug(plan.name), _stamps(made)
    read: dict[str, str] = {}
    for record in (folder / f"{block}.json" for block in range(plan.blocks)):
        if record.exists():
            read |= json.loads(record.read_text())
    label = folder / "replaced"
    if is_main_process and any(read.get(path, stamp) != stamp for path, stamp in present.items()):
        write_text(label, digest(repr(present), 16))
    return label.read_text() if label.exists() else ""


def stamps_of(plan: Plan, is_made: IsMade, is_main_process: bool = True) -> str:
    """Return a digest that changes with the study's files, and with a refreshed download. Ask before any job starts."""
    given, made = sources_of(plan, is_made)
    tickers = getattr(plan.study, "tickers", "all")
    if isinstance(tickers, str) and tickers != "all":  # a file that lists them
        given.append(tickers)
    downloads = digest(repr(plan.downloads()))
    return digest(repr(_stamps(sorted(given))), 16) + downloads + _last_replacement(plan, made, is_main_process)

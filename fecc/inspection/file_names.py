"""Name series after their files."""

import calendar
import os
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from fecc.read.inventory import stem_of
from fecc.read.tables.cell_kinds import MONTHS
from fecc.world.times import DAY, Interval

_DATE = re.compile(r"(?<![\dA-Za-z])(19|20)\d\d([-_.]?[01]\d([-_.]?[0-3]\d(T?\d{4}|T?\d{6})?)?)?(?!\d)|^\d\d$")
_MARKS = " _-.,"
_MONTH = "|".join([*MONTHS, *calendar.month_name[1:]])
_COUNTING = re.compile(rf"(?i)(?<![a-z])(q[1-4]|{_MONTH})(?![a-z])|\(?\d+\)?")


def _shared(tokens: list[list[str]]) -> int:
    """Count the tokens that all names begin with, leaving each name at least one."""
    return min(len(os.path.commonprefix(tokens)), min(map(len, tokens)) - 1)  # type: ignore[arg-type]


def _folder_name(path: str) -> str:
    """Return the name of the nearest folder above a file that is not a number, as that of a year is."""
    folders = path.split(os.sep)[:-1]
    return next((folder for folder in reversed(folders) if not folder.isdecimal()), "")


def names_for(paths: list[str]) -> list[str]:
    """Return each file's name less its date and what all names share. Files of single days take their folder's name.

    >>> names_for(["BATS_XLF, 5.csv.gz", "BATS_XLK, 5.csv.gz"]), names_for(["A/2024-01-02.csv", "B/2024-01-02.csv"])
    (['XLF', 'XLK'], ['A', 'B'])
    """
    stems = [_DATE.sub("", stem_of(path)).strip(_MARKS) for path in paths]
    folders = [_folder_name(path) for path in paths]
    if not all(stems) or (len(set(stems)) == 1 < len(set(folders))):
        return [folder.strip(".") or stem_of(path) for folder, path in zip(folders, paths, strict=True)]
    if len(set(stems)) == 1:
        return stems
    tokens = [re.split(r"([ _,.]+)", stem) for stem in stems]
    leading = _shared(tokens)
    tokens = [each[leading:] for each in tokens]
    trailing = _shared([each[::-1] for each in tokens])
    return ["".join(each[: len(each) - trailing]).strip(_MARKS) for each in tokens]


def carried_on(names: Mapping[str, str], spans: Mapping[str, Interval]) -> dict[str, str]:
    """Return the names by path, with one for the files that follow each other and differ only in a count."""
    alike, joined = defaultdict(list), dict(names)
    for path in spans:
        alike[_COUNTING.sub("", names[path]).strip(_MARKS)].append(path)
    for name, paths in alike.items():
        if len(paths) > 1 and all(b[0] >= a[1] - DAY for a, b in pairwise(sorted(spans[path] for path in paths))):
            joined |= dict.fromkeys(paths, name or _COUNTING.sub("", stem_of(paths[0])).strip(_MARKS) or "series")
    return joined

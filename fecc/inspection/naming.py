"""Name series after their files."""

import os
import re

from fecc.read.inventory import stem_of

_DATE = re.compile(r"(?<![\dA-Za-z])(19|20)\d\d([-_.]?[01]\d([-_.]?[0-3]\d)?)?(?!\d)|^\d\d$")
_MARKS = " _-.,"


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

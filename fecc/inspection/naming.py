"""Series' names from the names of their files."""

import os
import re

from fecc.read.inventory import stem_of

_DATE = re.compile(r"(?<![\dA-Za-z])(19|20)\d\d([-_.]?[01]\d([-_.]?[0-3]\d)?)?(?!\d)|^\d\d$")
_MARKS = " _-.,"


def _shared(tokens: list[list[str]]) -> int:
    """How many tokens all begin with, leaving each one of its own."""
    return min(len(os.path.commonprefix(tokens)), min(map(len, tokens)) - 1)  # type: ignore[arg-type]


def names_for(paths: list[str]) -> list[str]:
    """Each file's name less its date and what all names share. Files of single days are named by their folder.

    >>> names_for(["BATS_XLF, 5.csv.gz", "BATS_XLK, 5.csv.gz"]), names_for(["A/2024-01-02.csv", "B/2024-01-02.csv"])
    (['XLF', 'XLK'], ['A', 'B'])
    """
    stems = [_DATE.sub("", stem_of(path)).strip(_MARKS) for path in paths]
    folders = [next((part for part in reversed(path.split(os.sep)[:-1]) if not part.isdecimal()), "") for path in paths]
    if not all(stems) or (len(set(stems)) == 1 < len(set(folders))):
        return [folder.strip(".") or stem_of(path) for folder, path in zip(folders, paths, strict=True)]
    if len(set(stems)) == 1:
        return stems
    tokens = [re.split(r"([ _,.]+)", stem) for stem in stems]
    tokens = [each[_shared(tokens) :] for each in tokens]
    trailing = _shared([each[::-1] for each in tokens])
    return ["".join(each[: len(each) - trailing]).strip(_MARKS) for each in tokens]

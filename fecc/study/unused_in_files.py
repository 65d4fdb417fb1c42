"""Keys whose effect depends on the kind of the files."""

import os
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from fecc.config.unused import given_among, no_effect
from fecc.errors import FeccError, listing
from fecc.read.files.archives import members
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.options import Wanted

_FOR_TABLES = ("columns", "header_row", "encoding", "decimal", "date_order", "time_format", "ignore_offsets")


def _all_grids(paths: tuple[str, ...]) -> bool:
    try:
        return all(os.path.exists(path) and all(each.kind in GRID_KINDS for each in members(path)) for path in paths)
    except FeccError:  # reading will tell of it
        return False


def unused_in_files(series: Iterable[Wanted]) -> list[str]:
    """Tell of the keys for tables that were given to series whose files are all grids."""
    names, all_grids = defaultdict(list), cache(_all_grids)
    for each in series:
        if (keys := tuple(given_among(each.options, _FOR_TABLES))) and each.files and all_grids(each.files):
            names[keys].append(each.name)
    return [
        text
        for keys, held in names.items()
        for text in no_effect(
            keys, f"on the grid files of {listing(held, 4)}. In a grid, `variable` chooses the values"
        )
    ]

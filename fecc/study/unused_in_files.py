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
    """Tell whether every path exists and holds only grids."""
    try:
        return all(os.path.exists(path) and all(each.kind in GRID_KINDS for each in members(path)) for path in paths)
    except FeccError:  # reading will tell of it
        return False


def unused_in_files(series: Iterable[Wanted]) -> list[str]:
    """Tell of the keys for tables that were given to series whose files are all grids."""
    all_grids = cache(_all_grids)
    names_by_keys = defaultdict(list)
    for wanted in series:
        keys = tuple(given_among(wanted.options, _FOR_TABLES))
        if keys and wanted.files and all_grids(wanted.files):
            names_by_keys[keys].append(wanted.name)
    texts = []
    for keys, names in names_by_keys.items():
        texts += no_effect(keys, f"on the grid files of {listing(names, 4)}. In a grid, `variable` chooses the values")
    return texts

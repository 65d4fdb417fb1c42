"""Keep a shelf small: merge what still serves of its older replies, and delete the rest.

No file changes once it is written. A merged file and its record come first, and then the replaced records go, so every
day is held at every moment. The replaced files stay for a while, since a reader may have chosen them already.
"""

import time
from collections import defaultdict
from dataclasses import replace
from datetime import date
from itertools import groupby
from pathlib import Path

import numpy as np

from fecc.atomic import atomic
from fecc.download.cache.pieces import (
    WHOLE_DAY,
    Piece,
    held_pieces,
    last_compacted,
    mark_compacted,
    new_file,
    retire,
    save_merged,
)
from fecc.download.cache.ranking import Ranking
from fecc.download.cache.splicing import spliced
from fecc.download.days import days_between
from fecc.download.request import Download
from fecc.messages import say

_READING_TIME = 12 * 3600  # seconds for which a replaced file stays
_WELL_USED = 0.75  # of a file's days
_LARGE_FILE, _LARGEST_MERGE = 16 * 2**20, 64 * 2**20  # bytes, which bound the memory


def compact(download: Download) -> None:
    """Compact the download's shelf, whose lock the caller holds. Files of format 1 lie elsewhere, and are left."""
    pieces = [piece for piece in held_pieces(download) if piece.file.parent == download.shelf]
    if not pieces or abs(time.time() - last_compacted(download.shelf)) < _READING_TIME:
        return
    _delete_leftovers(download.shelf)
    days = days_between(download, min(piece.first for piece in pieces), max(piece.last for piece in pieces))
    shelf = Ranking(pieces, days)
    for files in _groups(shelf):
        try:
            _merge(download, shelf, files)
        except (OSError, ValueError, KeyError) as error:  # the replies still serve as they are
            say(f"The replies in {download.shelf} could not be merged: {error}")


def _delete_leftovers(shelf: Path) -> None:
    """Delete the files that were replaced, and those that a killed run left with no record."""
    for path in [*shelf.glob("????-??-??_????-??-??_*"), *shelf.glob(".*.part")]:
        if not path.suffix.startswith(".piece") and not any(shelf.glob(f"{path.name}.piece*")):
            path.unlink(missing_ok=True)


def _served_by(shelf: Ranking, files: list[Path]) -> np.ndarray:
    """Tell which of the shelf's days these files serve."""
    return np.isin(shelf.source, [place for place, piece in enumerate(shelf.pieces) if piece.file in files])


def _suffix(file: Path) -> str:
    return "".join(file.suffixes)


def _groups(shelf: Ranking) -> list[list[Path]]:
    """Return the files to merge, by format. The newest is left, and so are large ones that mostly serve."""
    stored: dict[Path, int] = defaultdict(int)
    for piece in shelf.pieces:
        stored[piece.file] += piece.holds(shelf.days).sum()
    older = [file for file in stored if file != shelf.pieces[-1].file]
    well_used = [file for file in older if _served_by(shelf, [file]).sum() >= _WELL_USED * stored[file]]
    longest = max(well_used, key=stored.__getitem__, default=None)
    groups: dict[str, list[Path]] = defaultdict(list)
    for file in older:
        is_large = file == longest or (file in well_used and file.stat().st_size > _LARGE_FILE)
        group = groups[_suffix(file)]
        if not is_large and sum(each.stat().st_size for each in group if each in well_used) < _LARGEST_MERGE:
            group.append(file)
    return [group for group in groups.values() if len(group) > 1 or not set(group) <= set(well_used)]


def _merge(download: Download, shelf: Ranking, files: list[Path]) -> None:
    """Write what is still needed of these files into one new file, and retire them."""
    group = Ranking([piece for piece in shelf.pieces if piece.file in files], shelf.days)
    # How often and how lately a day was asked for says when to ask again, so that is kept too.
    tells_when_to_ask = (shelf.hours < WHOLE_DAY) | (~shelf.final & (group.asked == shelf.asked))
    kept = (group.source >= 0) & (_served_by(shelf, files) | tells_when_to_ask)
    if kept.any():
        days = shelf.days[kept]
        file = new_file(download, days[0].item(), days[-1].item(), _suffix(files[0]))
        with atomic(file) as part:
            part.write_bytes(spliced(group.stretches(download, kept), _suffix(file)))
        save_merged(_summary(group, kept, file))
    mark_compacted(shelf.pieces[-1].file)
    for replaced in files:
        retire(replaced)


def _summary(group: Ranking, kept: np.ndarray, file: Path) -> list[Piece]:
    """Return a piece for each stretch of kept days with the same history. Of settled days, only the notes count."""
    settled = group.settled
    subjects = [[note.value or note.text for note in piece.notes] for piece in group.pieces]

    def history(day: int) -> object:
        if not kept[day]:
            return None
        if settled[day]:
            return subjects[group.source[day]]
        return group.source[day], group.final[day], group.asked[day], group.tries[day]

    pieces = []
    for key, places in groupby(range(len(kept)), history):
        if key is None:
            continue
        stretch = list(places)
        first, last = group.days[stretch[0]].item(), group.days[stretch[-1]].item()
        pieces.append(
            replace(
                group.pieces[group.source[stretch].max()],
                file=file,
                first=first,
                last=last,
                final_until=last if group.final[stretch[0]] else date.min,
                holes={str(group.days[day]): int(group.hours[day]) for day in stretch if group.hours[day] < WHOLE_DAY},
                asked=float(group.asked[stretch].max()),
                tries=int(group.tries[stretch[0]]),
            )
        )
    return pieces

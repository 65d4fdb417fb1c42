"""What both routes to ERA5 share: count the hours that came, and say what the data is."""

from datetime import date, timedelta
from functools import reduce
from pathlib import Path

import numpy as np

from fecc.credits import era5_credit
from fecc.download.cache.pieces import PROVISIONAL, WHOLE_DAY, Piece, held_pieces
from fecc.download.request import Download, today
from fecc.download.services.web import Passing
from fecc.errors import DownloadFailed, FeccError
from fecc.notes import Note
from fecc.read.faults import Elsewhere, Valueless
from fecc.read.files.archives import members
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.cells import provisional_marks
from fecc.read.grids.opening import open_grid
from fecc.read.observations.reading import read_observations
from fecc.read.options import Options, Wanted
from fecc.world.places import place_name, wrapped
from fecc.world.times import DATE, HOUR, INSTANT

_LAG = timedelta(10)  # ERA5 runs about five days behind


class Unusable(Passing):
    """A reply arrived whole, but is not what was asked for."""


class NotYet(DownloadFailed):
    """ERA5 does not yet have the days that were asked for."""

    def __init__(self, detail: str) -> None:
        cure = "ERA5 runs about 5 days behind: set `end: latest`, or an earlier day."
        super().__init__(f"The period is not yet available ({detail}). {cure}")


def _hours_in(file: Path, download: Download) -> np.ndarray:
    """Return the hours for which a reply has a value; for a region, at both of two opposite corners."""
    corners = dict.fromkeys([download.area[:2], download.area[-2:]])
    # The cache counts stamps, also where a value belongs to the hour before.
    by_stamp = Options(variable=download.variable, stamp="start", accumulated=False)
    wanted = [
        Wanted(place_name(lat, lon), (str(file),), frozenset([str(file)]), lat, lon, options=by_stamp, is_cell=True)
        for lat, lon in corners
    ]
    try:
        found = list(read_observations(wanted, [], temperature=False))
    except Valueless:
        return np.empty(0, INSTANT)
    except FeccError as error:
        cause = str(error).replace(str(file), "it").split(". ")[0]
        fault = "for another place" if isinstance(error, Elsewhere) else "not usable"
        raise Unusable(f"The reply is {fault}: {cause}. Nothing was cached. Run again later.") from None
    for corner, observed in zip(corners, found, strict=True):
        if observed.place and np.abs(wrapped(np.subtract(observed.place, corner))).max() > 0.13:
            raise Unusable(f"The reply is for {place_name(*observed.place)}, not {observed.name}. Run again later.")
    return reduce(np.intersect1d, (observed.time for observed in found))


def _final_until(reply: Path, download: Download, last: date, asked: date) -> date:
    """Return the last day whose values are final: as the reply's `expver` says, or else judged by their age."""
    for member in members(str(reply)):
        if member.kind in GRID_KINDS:
            with open_grid(member, download.variable, False) as grid:
                if "expver" in grid.data.coords and "expver" not in grid.data.dims:
                    time = grid.time.values.ravel()
                    provisional = time[provisional_marks(grid, slice(None), len(time))[:, 0]]
                    return (provisional.min().astype(DATE) - 1).item() if len(provisional) else last
    return asked - PROVISIONAL


def is_readable(file: Path, download: Download) -> bool:
    """Tell whether a reply that was once whole still gives values."""
    try:
        return len(_hours_in(file, download)) > 0
    except Unusable:
        return False


def checked_piece(
    reply: Path, file: Path, download: Download, first: date, last: date, notes: list[Note], asked: date | None = None
) -> Piece:
    """Count a reply's hours, and return the piece that it will be as `file`. Raise FeccError if it is of no use.

    The piece ends where recent data does. An hour that is missing before that is a hole.
    """
    asked = asked or today()  # a job that waited may hold no more than ERA5 had when it was queued
    days = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    hours = np.isin(days[:, np.newaxis] + np.arange(WHOLE_DAY) * HOUR, _hours_in(reply, download)).sum(axis=1)
    held = np.flatnonzero((hours > 0) | (days < np.datetime64(asked - _LAG))).max(initial=-1) + 1
    if not held:
        raise NotYet("the reply holds no values")
    is_new = not any(piece.holds(days[-1:]).any() for piece in held_pieces(download))
    if is_new and last >= download.last and held > 2 and not hours[held - 2 : held].any():
        raise DownloadFailed(
            f"The reply is short: {hours.sum():,} of {WHOLE_DAY * len(days):,} hours came, and its last days are "
            "empty. Nothing of it was cached. Run again later; if it recurs, end the period before those days."
        )
    if (
        not download.is_rolling
        and days[held - 1] <= np.datetime64(download.last)
        and hours[held - 1] < WHOLE_DAY
        and days[held - 1] >= np.datetime64(asked - _LAG)
    ):
        held -= 1  # the source's newest day is cut short, so it is not yet there
        if not held:
            raise NotYet("the reply holds only part of a day")
    holes = {str(day): int(count) for day, count in zip(days[:held], hours, strict=False) if count < WHOLE_DAY}
    last = days[held - 1].item()
    return Piece(file, first, last, _final_until(reply, download, last, asked), holes, [era5_credit(), *notes])

"""Which piece serves each day of a download, and which days must be asked for."""

import time
from datetime import date
from pathlib import Path

import numpy as np

from fecc.download.cache.pieces import WHOLE_DAY, held_pieces
from fecc.download.cache.ranking import Ranking
from fecc.download.days import needed_days
from fecc.download.request import Download
from fecc.errors import listing
from fecc.notes import Note, warning
from fecc.slugs import digest
from fecc.world.times import HOUR, INSTANT, Interval, run_ends, run_starts

_A_DAY = 86_400 - 3600  # a little less, so that what a daily schedule fetched yesterday is due today
_ERA5_LAG = 5  # days before yesterday
_LASTING_HOLE = 30 * _A_DAY


class Holdings(Ranking):
    """What is held of the days that a download needs."""

    def __init__(self, download: Download) -> None:
        super().__init__(held_pieces(download), needed_days(download))
        self.download = download
        if self._ends_too_soon():
            beyond = self.days >= np.datetime64(download.last)
            self.source[beyond], self.hours[beyond] = -1, 0

    def _ends_too_soon(self) -> bool:
        """Tell whether a fixed end lacks hours because ERA5 stopped there. A hole would have data after it."""
        if self.download.is_rolling or not self.download.area:
            return False
        end = np.datetime64(self.download.last)
        if not ((self.days == end) & (self.hours < WHOLE_DAY) & ~self.final).any():
            return False
        return not any(piece.hours_on(piece.days)[piece.days > end].any() for piece in self.pieces)

    @property
    def required(self) -> np.ndarray:
        """The days that must be held: all but those that the source may not have yet."""
        if not self.download.is_rolling:
            return self.days <= np.datetime64(self.download.last)
        return np.arange(len(self.days)) <= np.flatnonzero(self.hours).max(initial=0)

    @property
    def is_complete(self) -> bool:
        """Whether there is any data, and a piece for every required day."""
        return bool(self.hours.any() and (self.source >= 0)[self.required].all())

    @property
    def days_behind(self) -> int:
        """The days by which a rolling download ends before the newest day that its source should have."""
        is_held = self.hours > 0 if self.download.area else self.source >= 0  # a ticker may have stopped trading
        if not (self.download.is_rolling and is_held.any()):
            return 0
        newest = self.days[-1] - (_ERA5_LAG if self.download.area else 0)
        return max(0, int((newest - self.days[is_held][-1]).astype(int)))

    def stale(self) -> np.ndarray:
        """Tell which days are held, but are due to be asked for again. A hole seen twice is probably real."""
        age, hole = time.time() - self.asked, self.hours < WHOLE_DAY
        at_once = self.download.source == "alpaca" and not self.download.is_rolling
        lasting = hole & self.final & (self.tries > 1)
        wait = np.select([lasting, hole & at_once], [_LASTING_HOLE, -1], _A_DAY)
        return (self.source >= 0) & (hole | ~self.final) & (age > wait)

    def to_ask(self) -> list[tuple[date, date]]:
        """Return the first and the last day of each stretch of missing or stale days."""
        due = (self.source < 0) | self.stale()
        first = run_starts(due)
        return [
            (self.days[a].item(), self.days[b].item())
            for a, b in zip(first, run_ends(first, len(due)), strict=True)
            if due[a]
        ]

    def in_use(self) -> dict[Path, tuple[Interval, ...]]:
        """Return the files that serve, each with the stretches for which it does."""
        used, held = self.stretches(self.download), np.flatnonzero(self.hours)
        if self.download.area and len(held) and (self.download.is_rolling or held[-1] == len(self.days) - 1):
            # The newest day may be cut short, and Open-Meteo sends the hours that are to come as empty rows.
            file, ends = self.pieces[self.source[held[-1]]].file, self.days[held[-1]] + self.hours[held[-1]] * HOUR
            used[file] = (*used[file][:-1], (used[file][-1][0], ends.astype(INSTANT)))
        return used

    def fingerprint(self) -> str:
        """Return a digest that changes with the data that serves, but not with the files that it lies in."""
        fetched = np.array([*(piece.fetched for piece in self.pieces), 0.0])[self.source]
        versions = np.where(self.settled, 0.0, fetched)
        return digest(repr([self.hours.tolist(), versions.tolist()]), 16)

    def notes(self) -> list[Note]:
        """Return the notes of the pieces that serve, and warnings of provisional or missing data.

        Of notes on the same subject, such as credits with several dates of access, only the newest is kept.
        """
        pieces = (self.pieces[place] for place in np.unique(self.source[self.hours > 0]))
        notes = list({note.value or note.text: note for piece in pieces for note in piece.notes}.values())
        if self.download.area and (~self.final & (self.hours > 0)).any():
            text = "The last three months of ERA5 are provisional, and the final values may differ."
            notes.append(warning("provisional", text))
        if len(holes := self._holes()):
            what = "hours" if self.download.area else "bars"
            text = (
                f"{self.download.source} has no data for some {what} of {listing(holes, 3)}. "
                "They are gaps, and will be asked for again."
            )
            notes.append(warning("holes-in-download", text))
        return notes

    def _holes(self) -> np.ndarray:
        """Return the period's days that are not whole."""
        inside = self.required & (self.days >= np.datetime64(self.download.first))
        if self.download.area and self.download.is_rolling:
            inside[np.flatnonzero(self.required)[-1:]] = False  # ERA5's newest day may be cut short
        return self.days[inside & (self.hours < WHOLE_DAY)]

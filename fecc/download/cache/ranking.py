"""Which of several pieces is the best for each day."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from fecc.download.cache.pieces import WHOLE_DAY, Piece
from fecc.download.days import instants_of
from fecc.download.request import Download
from fecc.world.times import Interval, run_ends, run_starts


class Ranking:
    """For each day, the piece with the most hours serves; then a final one; then the newest."""

    def __init__(self, pieces: list[Piece], days: np.ndarray) -> None:
        self.pieces, self.days = pieces, days
        self.source = np.full(len(days), -1)  # a place in `pieces`, which has the oldest first
        self.hours, self.tries = np.zeros((2, len(days)), int)
        self.final, self.asked = np.zeros(len(days), bool), np.zeros(len(days))
        for place, piece in enumerate(pieces):
            holds, hours = piece.holds(days), piece.hours_on(days)
            final = days <= np.datetime64(piece.final_until)
            better = holds & ((hours > self.hours) | ((hours == self.hours) & (final >= self.final)))
            self.source[better], self.hours[better], self.final[better] = place, hours[better], final[better]
            self.tries[holds] += piece.tries
            self.asked[holds] = np.maximum(self.asked[holds], max(piece.fetched, piece.asked))

    @property
    def settled(self) -> np.ndarray:
        """The days that are whole and final, and so are never asked for again."""
        return self.final & (self.hours == WHOLE_DAY)

    def stretches(self, download: Download, among: np.ndarray | bool = True) -> dict[Path, tuple[Interval, ...]]:
        """Return the files that serve any of the marked days, each with the stretches for which it does."""
        source = np.where(among & (self.hours > 0), self.source, -1)
        used = defaultdict(list)
        first = run_starts(source)
        for a, b in zip(first, run_ends(first, len(source)), strict=True):
            if source[a] >= 0:
                used[self.pieces[source[a]].file].append(instants_of(download, self.days[a], self.days[b]))
        return {file: tuple(stretches) for file, stretches in used.items()}

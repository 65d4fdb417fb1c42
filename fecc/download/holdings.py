"""Which piece serves each day of a download, and which days must be asked for."""

import time
from collections import defaultdict
from datetime import date
from functools import reduce
from pathlib import Path

import numpy as np

from fecc.download.days import instants_of, needed_days
from fecc.download.pieces import PROVISIONAL, WHOLE_DAY, discard, held_pieces
from fecc.download.request import Download, today
from fecc.errors import listing
from fecc.notes import Note, warning
from fecc.world.times import Interval, run_ends, run_starts

_A_DAY = 86_400 - 3600  # a little less, so that a daily schedule finds yesterday's due
_LASTING_HOLE = 30 * _A_DAY


class Holdings:
    """For each needed day, the piece with the most hours serves; then a final one; then the newest."""

    def __init__(self, download: Download) -> None:
        self.download, self.pieces, self.days = download, held_pieces(download), needed_days(download)
        self.source = np.full(len(self.days), -1)  # a place in `pieces`
        self.hours, self.tries = np.zeros((2, len(self.days)), int)
        self.final, self.asked = np.zeros(len(self.days), bool), np.zeros(len(self.days))
        for place, piece in enumerate(self.pieces):
            holds, hours, final = (
                piece.holds(self.days),
                piece.hours_on(self.days),
                self.days <= np.datetime64(piece.final_until),
            )
            better = holds & ((hours > self.hours) | ((hours == self.hours) & (final >= self.final)))
            self.source[better], self.hours[better], self.final[better] = place, hours[better], final[better]
            self.tries += holds
            self.asked[holds] = piece.fetched

    @property
    def reached(self) -> np.ndarray:
        """The days that must be held: all but those that the source may not have yet."""
        if not self.download.is_rolling:
            return self.days <= np.datetime64(self.download.last)
        return np.arange(len(self.days)) <= np.flatnonzero(self.hours).max(initial=0)

    @property
    def is_complete(self) -> bool:
        return bool(self.hours.any() and (self.source >= 0)[self.reached].all())

    def stale(self) -> np.ndarray:
        """The days that are held, but may have changed. A hole that was seen twice is probably real."""
        age, hole = time.time() - self.asked, self.hours < WHOLE_DAY
        at_once = self.download.source == "alpaca" and not self.download.is_rolling
        lasting = hole & self.final & (self.tries > 1)
        wait = np.where(lasting, _LASTING_HOLE, np.where(hole & at_once, -1, _A_DAY))
        return (self.source >= 0) & (hole | ~self.final) & (age > wait)

    def to_ask(self) -> list[tuple[date, date]]:
        """Runs of missing and stale days. A region's days that have become final are asked for apart, so that
        the provisional rest, which is large, can be deleted whole after the next refresh.
        """
        due = (self.source < 0) | self.stale()
        ripe = (self.days <= np.datetime64(today() - PROVISIONAL)) & (
            len(self.download.area) == 4 and self.stale().any()
        )
        first = run_starts(due * (1 + ripe))
        return [
            (self.days[a].item(), self.days[b].item())
            for a, b in zip(first, run_ends(first, len(due)), strict=True)
            if due[a]
        ]

    def in_use(self) -> dict[Path, tuple[Interval, ...]]:
        """The files that serve, each with the stretches for which it does."""
        source, used = np.where(self.hours > 0, self.source, -1), defaultdict(list)
        first = run_starts(source)
        for a, b in zip(first, run_ends(first, len(source)), strict=True):
            if source[a] >= 0:
                used[self.pieces[source[a]].file].append(instants_of(self.download, self.days[a], self.days[b]))
        return {file: tuple(stretches) for file, stretches in used.items()}

    def notes(self) -> list[Note]:
        """The pieces' own, where the newest date of access stands for all; and what is provisional or missing."""
        pieces = (self.pieces[place] for place in np.unique(self.source[self.hours > 0]))
        notes = list({note.value or note.text: note for piece in pieces for note in piece.notes}.values())
        inside = self.reached & (self.days >= np.datetime64(self.download.first))
        if self.download.area:
            inside[
                np.flatnonzero(self.reached)[-1:]
            ] &= not self.download.is_rolling  # ERA5's newest day may be cut short
            if (~self.final & (self.hours > 0)).any():
                notes.append(
                    warning(
                        "provisional", "The last three months of ERA5 are provisional, and the final values may differ."
                    )
                )
        if len(holes := self.days[inside & (self.hours < WHOLE_DAY)]):
            what = "hours" if self.download.area else "bars"
            notes.append(
                warning(
                    "holes-in-download",
                    f"{self.download.source} has no data for some {what} of {listing(holes, 3)}. "
                    "They are gaps, and will be asked for again.",
                )
            )
        return notes


def prune(download: Download) -> None:
    """Delete the pieces whose days are all whole in newer ones, once those are so old that every job knows them."""
    pieces = [piece for piece in held_pieces(download) if piece.fetched < time.time() - 3600]
    for place, piece in enumerate(pieces):
        days = piece.days
        newer = (each for each in pieces[place + 1 :] if each.first <= piece.last and piece.first <= each.last)
        if reduce(np.maximum, (each.hours_on(days) for each in newer), np.zeros(len(days))).min() == WHOLE_DAY:
            discard(piece)

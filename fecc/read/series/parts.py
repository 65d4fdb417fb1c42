"""What one table or grid holds of one series, before anything is settled about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fecc.notes import Note
from fecc.read.claims import Claim
from fecc.read.stamps.spellings import Stamps
from fecc.world.times import Interval


@dataclass
class Part:
    """The raw stamps and numbers that one table or grid holds of one series, with what the file says of them."""

    source: str
    stamps: Stamps
    values: dict[str, np.ndarray]
    notes: list[Note] = field(default_factory=list)
    claims: dict[str, Claim] = field(default_factory=dict)  # what the file says, by reading key
    named: bool = True  # the file itself says that this is the series
    place: tuple[float, float] | None = None
    provisional: np.ndarray | None = None
    span: tuple[np.datetime64, ...] = ()  # the first and last time of a file that was read only in part
    labels: dict[str, str] = field(default_factory=dict)  # of the columns or the variable that were read, by role

    def within(self, stretches: Sequence[Interval] | None) -> "Part":
        """Return the part with only the rows in a stretch, short of its end. None keeps all rows.

        The stamps must be in UTC.
        """
        if stretches is None:
            return self
        rows = np.searchsorted(np.ravel(stretches), self.stamps.wall, "right") % 2 == 1
        if rows.all():
            return self
        values = {role: column[rows] for role, column in self.values.items()}
        provisional = None if self.provisional is None else self.provisional[rows]
        return replace(self, stamps=self.stamps.take(rows), values=values, provisional=provisional)


@dataclass
class Timed:
    """A part once its description is applied: its usable rows, at instants."""

    source: str
    time: np.ndarray
    values: dict[str, np.ndarray]
    provisional: np.ndarray | None = None


def claims_of(**claims: Claim | None) -> dict[str, Claim]:
    """Return the claims that are not None, by their keys."""
    return {key: claim for key, claim in claims.items() if claim is not None}


def stated(parts: Sequence[Part], key: str) -> Claim | None:
    """Return the first claim that any of the parts makes about `key`, or None if there is none."""
    return next((part.claims[key] for part in parts if key in part.claims), None)


def pooled(parts: Sequence[Timed], *roles: str) -> list[np.ndarray]:
    """Return the times of several parts, and their values for each role, in time order."""
    columns = [[part.time, *(part.values[role] for role in roles)] for part in parts]
    if len(parts) == 1:
        return columns[0]
    order = np.argsort(np.concatenate([part.time for part in parts]), kind="stable")
    return [np.concatenate(column)[order] for column in zip(*columns, strict=True)]

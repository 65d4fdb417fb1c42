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
    source: str
    stamps: Stamps
    values: dict[str, np.ndarray]
    notes: list[Note] = field(default_factory=list)
    claims: dict[str, Claim] = field(default_factory=dict)  # what the file says, by reading key
    named: bool = True  # the file itself says that this is the series
    place: tuple[float, float] | None = None
    provisional: np.ndarray | None = None
    span: tuple[np.datetime64, ...] = ()  # the first and last time of a file that was read only in part

    def within(self, stretches: Sequence[Interval] | None) -> "Part":
        """The rows whose stamps, which must be in UTC, lie in a stretch, short of its end. None means all."""
        if stretches is None:
            return self
        rows = np.searchsorted(np.ravel(stretches), self.stamps.wall, "right") % 2 == 1
        values = {role: column[rows] for role, column in self.values.items()}
        provisional = None if self.provisional is None else self.provisional[rows]
        return (
            self if rows.all() else replace(self, stamps=self.stamps.take(rows), values=values, provisional=provisional)
        )


@dataclass
class Timed:
    """A part once its description is applied: its usable rows, at instants."""

    source: str
    time: np.ndarray
    values: dict[str, np.ndarray]
    provisional: np.ndarray | None = None


def claims_of(**claims: Claim | None) -> dict[str, Claim]:
    return {key: claim for key, claim in claims.items() if claim is not None}


def stated(parts: Sequence[Part], key: str) -> Claim | None:
    """Find what the first file that says anything of `key` says."""
    return next((part.claims[key] for part in parts if key in part.claims), None)


def pooled(parts: Sequence[Timed], *roles: str) -> list[np.ndarray]:
    """The times and some values of several parts, in time order."""
    columns = [[part.time, *(part.values[role] for role in roles)] for part in parts]
    if len(parts) == 1:
        return columns[0]
    order = np.argsort(np.concatenate([part.time for part in parts]), kind="stable")
    return [np.concatenate(column)[order] for column in zip(*columns, strict=True)]

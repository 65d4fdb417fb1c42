"""What to read, and how to read it where the files cannot tell."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fecc.errors import FeccError, listing

ROLES = ("time", "date", "symbol", "open", "close", "volume", "value")
_OTHER_NAMES = {
    **dict.fromkeys(("timestamp", "datetime"), "time"),
    **dict.fromkeys(("ticker", "station", "series", "location", "name"), "symbol"),
    "price": "close",
    "temperature": "value",
}
_CHOICES = {"stamp": ("start", "end", "tick"), "date_order": ("dmy", "mdy", "ymd"), "decimal": (".", ",")}


def by_role(columns: Mapping[str, str | int]) -> dict[str, str | int]:
    named = {_OTHER_NAMES.get(role.lower(), role.lower()): column for role, column in columns.items()}
    if unknown := [role for role in named if role not in ROLES]:
        raise FeccError(f"columns has no role {listing(unknown)}. Write `role: column`, with {listing(ROLES)}.")
    return named


@dataclass(frozen=True)
class Options:
    timezone: str | None = None
    stamp: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    units: str | None = None
    variable: str | None = None
    date_order: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", by_role(self.columns))
        for key, allowed in _CHOICES.items():
            if getattr(self, key) not in (None, *allowed):
                raise FeccError(f"{key} must be one of {allowed}, not {getattr(self, key)!r}.")


@dataclass(frozen=True)
class Wanted:
    """One series. `own` lists the files that hold nothing else, so that they need not name it."""

    name: str
    files: tuple[str, ...] = ()
    own: frozenset[str] = frozenset()
    lat: float | None = None
    lon: float | None = None
    timezone: str | None = None
    units: str | None = None

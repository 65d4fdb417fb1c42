"""What to read, and how to read it where the files cannot tell."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from fecc.errors import BadKey, listing
from fecc.notes import Note
from fecc.world.times import Interval
from fecc.world.zone_names import zone_at

TIME_ROLES = ("time", "date", "year", "month", "day", "day_of_year", "hour", "minute")
ROLES = (*TIME_ROLES, "zone", "symbol", "open", "close", "volume", "contract", "value")
STANDARD = "standard"  # as a zone: the location's winter time, all year
EPOCH_FORMATS = {"epoch_s": 10**9, "epoch_ms": 10**6, "epoch_us": 10**3, "epoch_ns": 1}  # in nanoseconds
_OTHER_NAMES = {
    **dict.fromkeys(("timestamp", "datetime"), "time"),
    **dict.fromkeys(("ticker", "station", "series", "location", "name"), "symbol"),
    **dict.fromkeys(("timezone", "tz"), "zone"),
    "doy": "day_of_year",
    "price": "close",
    "temperature": "value",
}
_CHOICES = {
    "stamp": ("start", "end", "tick"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "aggregate": ("sample", "mean", "sum"),
}


def by_role(columns: Mapping[str, str | int]) -> dict[str, str | int]:
    """Return the key `columns` with each role under its standard name. An unknown role is an error."""
    named = {_OTHER_NAMES.get(role.lower(), role.lower()): column for role, column in columns.items()}
    if unknown := [role for role in named if role not in ROLES]:
        raise BadKey(f"columns has no role {listing(unknown)}. Write `role: column`, with {listing(ROLES)}.")
    return named


def conditions_of(where: object) -> dict[str, str]:
    """Return the key `where` with its columns and values as text. No value means an empty cell."""
    if where is None:
        return {}
    if not isinstance(where, Mapping) or not all(isinstance(v, str | int | float | None) for v in where.values()):
        raise BadKey("where must give each column one value, such as {parameter: NO2}.")
    return {str(column): "" if value is None else str(value) for column, value in where.items()}


def check_time_format(text: str) -> None:
    """Raise an error unless the text has a % code, or names a count such as epoch_s."""
    if "%" not in text and text not in (*EPOCH_FORMATS, "serial"):
        raise BadKey(
            f'{text!r} is not a time format. Write one such as "%d/%m/%Y %H:%M", or {listing(EPOCH_FORMATS)} or serial.'
        )


def check_encoding(name: str) -> None:
    """Raise an error unless Python knows a text encoding by this name."""
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        raise BadKey(f"{name!r} is not an encoding. Use one such as utf-8, cp1252, gbk or shift_jis.") from None


def check_scale(scale: float) -> None:
    """Raise an error unless the scale is a finite number other than 0."""
    if not (math.isfinite(scale) and scale):
        raise BadKey("scale must be a number other than 0, such as 0.1.")


@dataclass(frozen=True)
class Options:
    """The keys that say how to read a file. Where a key is None, the files decide."""

    timezone: str | None = None
    stamp: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict, hash=False)
    units: str | None = None
    variable: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    stamp_timezone: str | None = None
    time_format: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    missing: Sequence[str | float] | None = None
    text_values: Mapping[str, float] = field(default_factory=dict, hash=False)
    scale: float | None = None
    accumulated: bool | None = None
    ignore_offsets: bool | None = None
    aggregate: str | None = None
    where: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", by_role(self.columns))
        object.__setattr__(self, "where", conditions_of(self.where))
        if self.missing is not None:
            codes = [self.missing] if isinstance(self.missing, str | int | float) else self.missing
            object.__setattr__(self, "missing", tuple(map(str, codes)))
        for key, allowed in _CHOICES.items():
            if getattr(self, key) not in (None, *allowed):
                raise BadKey(f"{key} must be one of {allowed}, not {getattr(self, key)!r}.")
        checks: dict[str, Callable[[Any], None]] = {
            "time_format": check_time_format,
            "encoding": check_encoding,
            "scale": check_scale,
        }
        for key, check in checks.items():
            if getattr(self, key) is not None:
                check(getattr(self, key))

    @property
    def value_column(self) -> str | None:
        """The label or number of the column of values, if a key gives it."""
        choice = self.columns.get("value") or self.variable
        return str(choice) if choice else None


@dataclass(frozen=True)
class Wanted:
    """One series that is to be read, with its files, its place and its reading keys."""

    name: str
    files: tuple[Any, ...] = ()  # paths, or data in memory
    sole_files: frozenset[Any] = frozenset()  # the files that hold nothing else, and so need not name it
    lat: float | None = None
    lon: float | None = None
    timezone: str | None = None  # the zone of its days, if the location gives one
    options: Options = Options()
    is_cell: bool = False  # whether it is a grid cell of a region
    # For each file that serves only in part, the times to take from it.
    stretches: Mapping[str, Sequence[Interval]] = field(default_factory=dict, hash=False)
    has_column: bool = False  # its keys name a column of values, or rows, that no other series takes
    notes: tuple[Note, ...] = ()  # on its place and its download
    cell: tuple[int, ...] | None = None  # its place in a grid, if that is known
    follows_stamps: bool = False  # nothing gives its days a zone, so they take that of its stamps
    why_zone: str = "as the location's `timezone` says"

    @property
    def is_placed(self) -> bool:
        """Tell whether the series' days have a zone without the study's key `timezone`."""
        return bool(self.timezone) or self.lat is not None

    @cached_property
    def day_zone(self) -> str | None:
        """The zone of the series' days: the location's `timezone`, else that of its place, else the study's."""
        if self.timezone or self.lat is None or self.lon is None:
            return self.timezone or self.options.timezone
        return zone_at(self.lat, self.lon)


def told_apart(series: Sequence[Wanted]) -> list[Wanted]:
    """Mark each series whose column of values or `where` sets it apart, so that no file need name it."""
    choices = [(each.options.value_column, tuple(sorted(each.options.where.items()))) for each in series]
    takers = Counter(choices)
    marked = []
    for wanted, choice in zip(series, choices, strict=True):
        is_set_apart = any(choice) and takers[choice] == 1 and len(series) > 1
        marked.append(replace(wanted, has_column=True) if is_set_apart else wanted)
    return marked

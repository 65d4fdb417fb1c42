"""The kinds of value that a config holds."""

import os
import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, ValidationInfo

from fecc.errors import BadKey
from fecc.read.options import STANDARD
from fecc.world.times import DAY, HOUR, MINUTE, SECOND
from fecc.world.zone_names import zone_named

QUICK_CHECK = "quick"  # as the context of a check
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), SECOND),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), MINUTE),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR),
    **dict.fromkeys(("d", "day", "days"), DAY),
}


def span_of(span: str | None) -> np.timedelta64 | None:
    """Return the length of time that a text such as 5min names, or None for None.

    >>> span_of("5min") == span_of("300 seconds")
    np.True_
    """
    if span is None:
        return None
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([a-z]+)", span.lower())
    if not found or found[2] not in _UNITS or not 1 <= float(found[1]) * (_UNITS[found[2]] / SECOND) <= 366 * 86400:
        raise BadKey(
            f"{span!r} is not a length of time from one second to a year. "
            "Write a number and a unit, such as 5min or 4h."
        )
    return np.timedelta64(round(float(found[1]) * _UNITS[found[2]].astype(int)), "ns")


def _day(value: object) -> date:
    """Return the date that a value names, with the year first."""
    if isinstance(value, date):
        value = (value.date() if isinstance(value, datetime) else value).isoformat()
    found = re.fullmatch(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:[T ]00:00(?::00)?)?", str(value))
    try:
        if found and 1800 <= int(found[1]) < 2200:
            return date(int(found[1]), int(found[3]), int(found[4]))
    except ValueError:
        pass
    raise BadKey(f"{value!r} is not a date. Write year, month and day, as in 2021-05-12.")


def days_of(text: str) -> list[date]:
    """Return the days that a text names: one date, or all from one date `to` another."""
    ends = [_day(each) for each in re.split(r"\s+to\s+|\.\.", text, maxsplit=1)]
    first, last = ends[0], ends[-1]
    if last < first:
        raise BadKey(f"{text!r} ends before it begins.")
    return [first + timedelta(i) for i in range((last - first).days + 1)]


def clock_of(text: str) -> np.timedelta64:
    """Return a time of day such as 09:30 as the time since midnight."""
    if not (found := re.fullmatch(r"([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)(?::00)?", text)):
        raise BadKey(f'{text!r} is not a time of day. Write hours and minutes, as in "09:30".')
    return int(found[1]) * HOUR + int(found[2]) * MINUTE


def _as_text(value: object) -> object:
    """Return a Python date or time as a config writes it, and any other value as it is."""
    return value.isoformat() if isinstance(value, date | time) else value


def listed(value: object) -> object:
    """Return a single value as a list of one, and a list or None as it is."""
    return value if value is None or isinstance(value, list | tuple) else [value]


def _name(text: str) -> str:
    """Return `text`, or raise FeccError if it cannot be printed as a name."""
    if not text or not text.replace("\u200c", "").replace("\u200d", "").replace("\u3000", " ").isprintable():
        raise BadKey(f"{text!r} cannot be a name: it is empty or holds a control character.")
    return text


def once_each(items: list[Any]) -> list[Any]:
    """Return `items`, or raise FeccError if one of them is listed twice."""
    seen = set()
    for item in items:
        if item in seen:
            raise BadKey(f"{item} is listed twice. Remove the duplicate.")
        seen.add(item)
    return items


def looks_up(info: ValidationInfo) -> bool:
    """Tell whether a check also looks up exchanges, towns and tables of places, which is slow."""
    return info.context != QUICK_CHECK


def checked_by(check: Any) -> AfterValidator:
    """Return a validator that runs `check` for its errors, and keeps the value as it was written."""

    def validate(value: Any) -> Any:
        if value is not None:
            check(value)
        return value

    return AfterValidator(validate)


Day = Annotated[date, BeforeValidator(_day), PlainSerializer(date.isoformat, when_used="json")]
SpanText = Annotated[str, checked_by(span_of)]
Zone = Annotated[str, checked_by(zone_named)]
StampZone = Annotated[str, checked_by(lambda zone: zone == STANDARD or zone_named(zone))]
Clock = Annotated[str, BeforeValidator(_as_text), checked_by(clock_of)]
Days = Annotated[str, BeforeValidator(_as_text), checked_by(days_of)]
Name = Annotated[str, AfterValidator(_name)]
FilePath = Annotated[
    str, Field(min_length=1), BeforeValidator(lambda p: os.fspath(p) if isinstance(p, os.PathLike) else p)
]
Paths = FilePath | Annotated[list[FilePath], Field(min_length=1)]
Distinct = AfterValidator(once_each)
Filled = Field(min_length=1)
Months = Annotated[list[Annotated[int, Field(ge=1, le=12)]], Filled]

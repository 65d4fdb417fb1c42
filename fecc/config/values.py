"""The kinds of value that a config holds."""

import os
import re
from datetime import date, datetime
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from fecc.errors import FeccError
from fecc.world.times import DAY, HOUR, MINUTE, SECOND
from fecc.world.zones import zone_named

_UNITS = {
    **dict.fromkeys(("s", "sec", "second"), SECOND),
    **dict.fromkeys(("m", "min", "minute"), MINUTE),
    **dict.fromkeys(("h", "hr", "hour"), HOUR),
    **dict.fromkeys(("d", "day"), DAY),
}


def span_of(span: str | None) -> np.timedelta64 | None:
    """
    >>> span_of("5min") == span_of("300 seconds")
    np.True_
    """
    if span is None:
        return None
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?([a-z]+?)s?", span.lower())
    if not found or found[2] not in _UNITS or not 1 <= float(found[1]) * (_UNITS[found[2]] / SECOND) <= 366 * 86400:
        raise FeccError(f"{span!r} is not a length of time. Write a number and a unit, such as 5min or 4h.")
    return np.timedelta64(round(float(found[1]) * _UNITS[found[2]].astype(int)), "ns")


def _day(value: object) -> date:
    if isinstance(value, date):
        value = (value.date() if isinstance(value, datetime) else value).isoformat()
    found = re.fullmatch(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:[T ]00:00(?::00)?)?", str(value))
    try:
        if found and 1800 <= int(found[1]) < 2200:
            return date(int(found[1]), int(found[3]), int(found[4]))
    except ValueError:
        pass
    raise FeccError(f"{value!r} is not a date. Write year, month and day, as in 2021-05-12.")


def _name(text: str) -> str:
    if not text or not text.replace("\u200c", "").replace("\u200d", "").replace("\u3000", " ").isprintable():
        raise FeccError(f"{text!r} cannot be a name: it is empty or holds a control character.")
    return text


def once_each(items: list[Any]) -> list[Any]:
    seen = set()
    for item in items:
        if item in seen:
            raise FeccError(f"{item} is listed twice. Remove the duplicate.")
        seen.add(item)
    return items


def checked_by(check: Any) -> AfterValidator:
    """Run a function for its errors, and keep the value as it was written."""

    def validate(value: Any) -> Any:
        if value is not None:
            check(value)
        return value

    return AfterValidator(validate)


Day = Annotated[date, BeforeValidator(_day), PlainSerializer(date.isoformat, when_used="json")]
SpanText = Annotated[str, checked_by(span_of)]
Zone = Annotated[str, checked_by(zone_named)]
Name = Annotated[str, AfterValidator(_name)]
FilePath = Annotated[
    str, Field(min_length=1), BeforeValidator(lambda p: os.fspath(p) if isinstance(p, os.PathLike) else p)
]
Paths = FilePath | Annotated[list[FilePath], Field(min_length=1)]
Distinct = AfterValidator(once_each)
Filled = Field(min_length=1)

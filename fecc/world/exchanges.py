"""The exchanges that exchange_calendars knows."""

import re
from collections.abc import Iterator, Sequence
from datetime import time, tzinfo
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fecc.errors import Curable, FeccError, listing
from fecc.world.times import HOUR, MINUTE, Span

# Markets with no calendar of their own, and the one that has their hours and holidays.
_STAND_INS = {
    "NSE": "XBOM",
    "XNSE": "XBOM",
    "SZSE": "XSHG",
    "XSHE": "XSHG",
    "CRYPTO": "24/7",
    "FX": "24/5",
    "FOREX": "24/5",
}
MAJOR_EXCHANGES = (
    "XNYS",
    "XLON",
    "XETR",
    "XPAR",
    "XSWX",
    "XBOM",
    "XTKS",
    "XHKG",
    "XSHG",
    "XKRX",
    "XTAI",
    "XSES",
    "XASX",
    "XJSE",
    "BVMF",
)


def _unknown(exchange: str, names: list[str]) -> FeccError:
    """A near code is offered only for a slip of the fingers, since NSE is no NYSE."""
    code = exchange.upper()
    if code in _STAND_INS:
        return Curable(
            f"{exchange} has no calendar of its own. Set `exchange: "
            f"{_STAND_INS[code]}`, which has its hours and holidays.",
            exchange=_STAND_INS[code],
        )
    near = [name for name in names if len(name) > 3 and re.sub(r"(.)\1", r"\1", code) == name]
    hint = f"Did you mean {near[0]}? " if near else ""
    return FeccError(
        f"{exchange!r} is not a known exchange. {hint}Use a code such as {listing(MAJOR_EXCHANGES, 20)}, 24/5 or 24/7."
    )


def _descendants(kind: Any) -> Iterator[Any]:
    for child in kind.__subclasses__():
        yield child
        yield from _descendants(child)


@cache
def calendar_class(exchange: str) -> Any:
    import exchange_calendars  # slow to import

    names = exchange_calendars.get_calendar_names()
    if (known := {name.upper(): name for name in names}.get(exchange.upper())) is None:
        raise _unknown(exchange, names)
    # The public way to a class is to build its calendar, which takes a while, so the loaded ones are asked first.
    code = exchange_calendars.resolve_alias(known)
    loaded = (kind for kind in _descendants(exchange_calendars.ExchangeCalendar) if vars(kind).get("name") == code)
    return next(loaded, None) or type(exchange_calendars.get_calendar(code))


def exchange_zone(exchange: str) -> tzinfo:
    return calendar_class(exchange).tz


def regular_hours(exchange: str, day: np.datetime64) -> tuple[Span, Span]:
    """The open and the close on the local clock, without building the calendar."""
    kind, date = calendar_class(exchange), pd.Timestamp(day)

    def in_force(changes: Sequence[tuple[pd.Timestamp | None, time]]) -> Span:
        clock = [clock for since, clock in changes if since is None or since <= date][-1]
        return clock.hour * HOUR + clock.minute * MINUTE

    return in_force(kind.open_times), in_force(kind.close_times)

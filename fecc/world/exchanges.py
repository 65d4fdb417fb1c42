"""The exchanges that exchange_calendars knows."""

import re
from collections.abc import Iterator, Sequence
from datetime import time, tzinfo
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fecc.errors import BadKey, FeccError, curable, listing
from fecc.world.times import DAY, HOUR, MINUTE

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
ROUND_THE_CLOCK = ("24/7", "24/5")
COMMON_MARKETS = (*MAJOR_EXCHANGES, *ROUND_THE_CLOCK, "CMES")
# Hours that an exchange's bars often keep, and that its calendar lacks, in minutes on its clock. They only serve to
# recognize it: the extended hours of New York, Germany and Moscow, and São Paulo's day in the US summer.
OTHER_HOURS = {"XNYS": (240, 1200), "XETR": (480, 1320), "XMOS": (420, 1430), "BVMF": (600, 1020)}


def _unknown(exchange: str, names: list[str]) -> FeccError:
    """Return the error for an unknown exchange. It offers a near code only for a doubled letter: NSE is no NYSE."""
    code = exchange.upper()
    if code in _STAND_INS:
        cause = f"{exchange} has no calendar of its own, but {_STAND_INS[code]} has its hours and holidays."
        return curable("unknown-exchange", cause, {"exchange": _STAND_INS[code]})
    near = [name for name in names if len(name) > 3 and re.sub(r"(.)\1", r"\1", code) == name]
    hint = f"Did you mean {near[0]}? " if near else ""
    return BadKey(
        f"{exchange!r} is not a known exchange. {hint}Use a code such as {listing(MAJOR_EXCHANGES, 20)}, 24/5 or 24/7."
    )


def _descendants(kind: Any) -> Iterator[Any]:
    """Yield every subclass of a class, however indirect."""
    for child in kind.__subclasses__():
        yield child
        yield from _descendants(child)


@cache
def calendar_class(exchange: str) -> Any:
    """Return the class of an exchange's calendar. Raise an error if the exchange is unknown."""
    import exchange_calendars  # slow to import

    names = exchange_calendars.get_calendar_names()
    if (known := {name.upper(): name for name in names}.get(exchange.upper())) is None:
        raise _unknown(exchange, names)
    # The public way to a class is to build its calendar, which takes a while, so the loaded ones are asked first.
    code = exchange_calendars.resolve_alias(known)
    loaded = (kind for kind in _descendants(exchange_calendars.ExchangeCalendar) if vars(kind).get("name") == code)
    return next(loaded, None) or type(exchange_calendars.get_calendar(code))


def exchange_zone(exchange: str) -> tzinfo:
    """Return the time zone of an exchange."""
    return calendar_class(exchange).tz


def all_exchanges() -> list[str]:
    """Return the code of every calendar, the major ones first."""
    import exchange_calendars

    return list(dict.fromkeys([*MAJOR_EXCHANGES, *exchange_calendars.get_calendar_names(include_aliases=False)]))


@cache
def _rules(exchange: str) -> Any:
    """Return a calendar that is not built, which is slow, but that can be asked for its rules."""
    return object.__new__(calendar_class(exchange))


def trades_on(exchange: str, days: np.ndarray) -> np.ndarray:
    """Mark the dates that lie in the exchange's working week."""
    return np.is_busday(days, _rules(exchange).weekmask)


def regular_hours(exchange: str, days: np.ndarray) -> list[np.ndarray]:
    """Return each date's open, pause, resume and close, since its local midnight, without building the calendar."""
    rules = _rules(exchange)

    def in_force(changes: Sequence[tuple[pd.Timestamp | None, time | None]] | None) -> np.ndarray:
        clocks = np.full(len(days), np.timedelta64("NaT", "ns"))
        if not changes:
            return clocks
        for since, clock in changes:
            applies = days >= np.datetime64(since or "1800")
            clocks[applies] = clock.hour * HOUR + clock.minute * MINUTE if clock else None
        return clocks

    close = in_force(rules.close_times) + rules.close_offset * DAY
    lunch = (np.fmin(in_force(changes), close) for changes in (rules.break_start_times, rules.break_end_times))
    return [in_force(rules.open_times) + rules.open_offset * DAY, *lunch, close]

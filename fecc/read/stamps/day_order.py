"""Read the dates in a column, deciding day against month from all of them."""

import re
from datetime import date

import numpy as np

from fecc.errors import curable, undecided
from fecc.read.tables.cell_kinds import MONTHS
from fecc.world.times import DATE

Fields = tuple[int, int, int]
_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}


def _date(fields: Fields, order: str) -> date | None:
    """Return the date that three numbers give in an order such as "dmy", or None if they give none."""
    year, month, day = (fields[order.index(letter)] for letter in "ymd")
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if 1800 <= year < 2200 else None
    except (ValueError, OverflowError):
        return None


def _fields(text: str) -> tuple[Fields, str | None] | None:
    """Return a date's three numbers, and their order if the date itself shows it; or None if it is no date."""
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return (int(compact[1]), int(compact[2]), int(compact[3])), "ymd"
    parts = [p for p in re.findall(r"\d+|[a-z]+", text.lower()) if p.isdigit() or p[:3] in MONTHS]
    named = [i for i, part in enumerate(parts) if not part.isdigit()]
    if len(parts) != 3 or named not in ([], [0], [1]):
        return None
    a, b, c = (int(part) if part.isdigit() else MONTHS.index(part[:3]) + 1 for part in parts)
    if named == [0]:
        return (a, b, c), "mdy"
    if len(parts[0]) == 4:
        return (a, b, c), "ymd"
    return (a, b, c), "dmy" if named else None


def _decide(open_dates: dict[str, Fields], where: str) -> str:
    """Return the order that reads the most of these dates. A tie, or a mix of two orders, is an error."""
    orders = ["dmy", "mdy"]
    if all(fields[2] < 100 for fields in open_dates.values()):
        orders.append("ymd")
    read = {order: [_date(fields, order) for fields in open_dates.values()] for order in orders}
    failures = {order: days.count(None) for order, days in read.items()}
    best = min(orders, key=lambda order: failures[order])

    def span(order: str) -> int:
        days = [day for day in read[order] if day is not None]
        return (max(days) - min(days)).days if days else 0

    # Nearly any short date can be read year first, so that order is a rival only if its dates span no longer.
    rivals = [o for o in orders if o != best and failures[o] == failures[best] and read[o] != read[best]]
    rivals = [order for order in rivals if order != "ymd" or span(order) <= span(best)]
    other = "mdy" if best == "dmy" else "dmy"
    mixed = sum(a is None and b is not None for a, b in zip(read[best], read[other], strict=True))
    dates = f"{where}: dates such as {next(iter(open_dates))!r}"
    afterword = "save the dates as 2024-01-31."
    if mixed > 0.02 * len(open_dates):  # no order reads them all
        raise curable(
            "mixed-date-order", f"{dates} mix day first and month first. No `date_order:` fits all; {afterword}", {}
        )
    if rivals:
        choices = {f"the {_FIRST[order]} comes first": {"date_order": order} for order in [best, *rivals]}
        cause = f"{dates} do not show which is the day and which the month."
        raise undecided("no-date-order", cause, choices, f"Or {afterword}")
    return best


def read_dates(texts: list[str], order: str | None, where: str) -> tuple[np.ndarray, str | None]:
    """Return the dates, with NaT for one that cannot be read; and the order used, if any date left it open."""
    parsed = [_fields(text) for text in texts]
    open_dates = {text: p[0] for text, p in zip(texts, parsed, strict=True) if p and not p[1]}
    order = order or (_decide(open_dates, where) if open_dates else "ymd")
    dates = np.array([_date(found[0], found[1] or order) if found else None for found in parsed], DATE)
    return dates, order if open_dates else None

"""Tell at a glance what a cell holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MISSING = ("", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "---", "m", "*", "**", ".", "missing")

_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*\.?"
_DATE = re.compile(
    r"\d\d \d\d \d{4}|\d{4} \d\d \d\d|"
    rf"(?:[a-z]{{3,9}},? )?(?:\d{{1,4}}([-/.])\d{{1,2}}\1(?:\d{{4}}|\d{{1,2}})(?![\d.,]\d)"
    rf"|\d{{1,4}}[-/ ]?{_MONTH}[-/ ,]*\d{{2,4}}|{_MONTH}[-/ ]\d{{1,2}}[-/, ]+\d{{2,4}})[^;|\t]*"
    r"|(?:19|20)\d{6}(?:(?:[t_:-]|\s+)\d\d(?::?\d\d){1,2}|\d\d:\d\d)[^;|\t]*"
)
# A stamp whose parts are separated by dots, dashes or spaces, and how it is usually spelled.
LOOSE_CLOCK = (
    r"^(\d{1,4})[-/. ](\d\d?)[-/. ](\d{2,4})[Tt ,_.-]+(\d\d?)[:.h -]([0-5]\d)(?:[:. -]([0-5]\d))?( ?[A-Za-z+].*)?$",
    r"\1-\2-\3 \4:\5:\6\7",
)
_CLOCK = re.compile(
    r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:z|[a-z]{3,4}|[+-]\d\d:?\d\d))?|[0-2]\d[0-5]\d ?(?:z|"
    r"utc|gmt)|\d\d?:\d\d ?[-–] ?\d\d?:\d\d|[0-2]\d [-–] [0-2]\d"
)
_NUMBER = re.compile(r"[-+−(]?[$€£¥]? ?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?[-)]? ?[$€£¥]?")

_UNIT = (
    r"(?:[kMGTmcµμhd]?(?:Wh?|m|g|[lL]|Pa|bar|J|Hz)|[kM](?:V|VAr?)|[°º]? ?%|[°º] ?[CF]?|deg ?[CF]|K|ft|in|cfs|mph|knots"
    r"|k[nt]|pp[mb]|EUR|USD|GBP|[$€£])[23²³]?(?: ?/ ?\S{1,4})?"
)
USUAL_UNIT = re.compile(_UNIT)
WITH_UNIT = re.compile(rf"[-+−]?\d[\d.,]*\s*((?i:{_UNIT})|[CF℃℉])")  # a number, and its unit


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """Return what a cell holds: "date" (with a time or not), "clock", "number", "empty" or "text"."""
    if cell.isascii() and cell.replace(".", "", 1).isdecimal():  # most are
        return "number"
    if len(cell) > 80:
        return "text"
    cell = unicodedata.normalize("NFKC", cell).strip().lower()
    if cell in MISSING:
        return "empty"
    if _DATE.fullmatch(cell) or re.match(LOOSE_CLOCK[0], cell):
        return "date"
    if _CLOCK.fullmatch(cell):
        return "clock"
    return "number" if _NUMBER.fullmatch(cell) else "text"


def usual_kind(cells: Iterable[str]) -> str:
    """Return the commonest kind among the cells that are not empty, or "empty" if all are."""
    kinds = Counter(kind for kind in map(kind_of, cells) if kind != "empty")
    return kinds.most_common(1)[0][0] if kinds else "empty"

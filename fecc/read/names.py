"""Compare labels and names as people spell them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

TIME_WORDS = frozenset(
    [
        "time",
        "times",
        "date",
        "dates",
        "datetime",
        "timestamp",
        "ts",
        "dt",
        "t",
        "epoch",
        "unix",
        "unixtime",
        "valid",
        "utc",
        "gmt",
        "day",
        "hour",
        "year",
        "period",
        "datum",
        "zeit",
        "uhrzeit",
        "zeitstempel",
        "fecha",
        "hora",
        "heure",
    ]
)


@lru_cache(maxsize=65536)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words with no accents. A share class stays with its ticker, so BRK.B is one word.

    >>> words("<HourlyDryBulb> (°F)"), words("BRK/B close")
    (('hourly', 'dry', 'bulb', 'f'), ('brkb', 'close'))
    """
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?<=[A-Z])[./_-]([A-Z])(?![A-Za-z0-9])", r"\1", text)
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


def squeezed(text: str) -> str:
    return "".join(words(text))


def is_time_label(text: str) -> bool:
    return len(text) < 40 and not TIME_WORDS.isdisjoint(words(text)) and not re.search(r"\d{4}|\d:\d", text)


def without_name(label: str, name: str) -> tuple[str, ...] | None:
    """The label's other words, or None if it does not hold the name."""
    found, wanted = words(label), squeezed(name)
    for start in range(len(found)):
        for stop in range(start + 1, len(found) + 1):
            run = "".join(found[start:stop])
            if run == wanted:
                return found[:start] + found[stop:]
            if not wanted.startswith(run):
                break
    return None


def named_in(label: str, names: Iterable[str]) -> list[str]:
    """The names that a label holds. "New York" hides "York"."""
    whole = squeezed(label)
    held = [name for name in names if squeezed(name) in whole and without_name(label, name) is not None]
    held = [n for n in held if n in label or not any(squeezed(twin) == squeezed(n) and twin in label for twin in held)]
    return [name for name in held if not any(without_name(longer, name) for longer in held if longer != name)]


def _bare_symbol(symbol: str) -> str:
    return squeezed(re.sub(r"(?i)^[a-z]+:|([ .]us)?( equity| index)?$", "", symbol))


def same_symbols(name: str, symbols: Sequence[str]) -> list[str]:
    """The symbols that may be the name. The strictest spelling that finds one counts."""
    for spell in (str.strip, lambda text: text.strip().casefold(), squeezed, _bare_symbol):
        wanted = spell(name)
        if wanted and (found := [symbol for symbol in symbols if spell(symbol) == wanted]):
            return found
    return []

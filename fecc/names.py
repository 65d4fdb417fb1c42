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
    """Return a text's words, in lower case and with no accents. A ticker with its share class is one word.

    >>> words("<HourlyDryBulb> (°F)"), words("BRK/B close")
    (('hourly', 'dry', 'bulb', 'f'), ('brkb', 'close'))
    """
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?<=[A-Z])[./_-]([A-Z])(?![A-Za-z0-9])", r"\1", text)
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()))


def squeezed(text: str) -> str:
    """Return a text's words joined together, so that case, accents and punctuation do not count."""
    return "".join(words(text))


def is_time_label(text: str) -> bool:
    """Tell whether a text is a label such as "Date", and not itself a date or a time."""
    return len(text) < 40 and not TIME_WORDS.isdisjoint(words(text)) and not re.search(r"\d{4}|\d:\d", text)


def without_name(label: str, name: str) -> tuple[str, ...] | None:
    """Return a label's words without those of the name, or None if the label does not hold the name."""
    found, wanted = words(label), squeezed(name)
    for start in range(len(found)):
        for stop in range(start + 1, len(found) + 1):
            joined = "".join(found[start:stop])
            if joined == wanted:
                return found[:start] + found[stop:]
            if not wanted.startswith(joined):
                break
    return None


def named_in(label: str, names: Iterable[str]) -> list[str]:
    """Return the names that a label holds, but none that is part of a longer one, as "York" is of "New York"."""
    whole = squeezed(label)
    matches = [name for name in names if squeezed(name) in whole and without_name(label, name) is not None]
    # Where several names differ only in their spelling, one that the label spells exactly beats the others.
    spelled_exactly = {squeezed(name) for name in matches if name in label}
    matches = [name for name in matches if name in label or squeezed(name) not in spelled_exactly]
    return [name for name in matches if not any(without_name(longer, name) for longer in matches if longer != name)]


def _bare_symbol(symbol: str) -> str:
    """Return a symbol without the decoration of an exchange or a vendor, as in NYSE:IBM or IBM US Equity."""
    return squeezed(re.sub(r"(?i)^[a-z]+:|([ .]us)?( equity| index)?$", "", symbol))


def same_symbols(name: str, symbols: Sequence[str]) -> list[str]:
    """Return the symbols that match a name, by the strictest comparison that finds any."""
    for spell in (str.strip, lambda text: text.strip().casefold(), squeezed, _bare_symbol):
        wanted = spell(name)
        if wanted and (found := [symbol for symbol in symbols if spell(symbol) == wanted]):
            return found
    return []

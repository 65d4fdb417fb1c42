"""Read what a table shows about itself: in its labels, above its header, and by its provider's habits."""

import re
from collections.abc import Iterable

from fecc.names import squeezed
from fecc.read.claims import LIKELY, SOLAR, Claim
from fecc.read.options import STANDARD
from fecc.read.tables.table import Table
from fecc.world.zone_names import find_zone, offset_text
from fecc.world.zone_words import ZONE_WORDS

_ZONE = (
    r"(?<![A-Za-z])(?:(?i:utc|gmt)(?: ?[+-]\d\d?(?::?\d\d)?)?|UT|LST|(?i:local standard time|"
    r"local solar time))(?![A-Za-z])"
)
_ZONE_KEY = re.compile(r"time(zone|reference|base)|tz|zeit(zone|bezug|basis)|fuseau\w*|zonahoraria|tijdzone|tidszone?")
_LEAD = '# \t"'
_ABOUT_STAMPS = re.compile(
    r"(?i)\b(dates?|times?|timestamps?|stamps?|hours?|zone|timezone|zeit\w*|uhrzeit|heures?|horas?)\b"
)
# Such lines give the zone of a moment, or of the place, and not that of the stamps.
_ABOUT_ELSE = re.compile(
    r"(?i)creat|generat|export|retriev|download|updat|modif|access|\d:\d\d(:\d\d)? *(utc|gmt)|\badd\b|convert|\bnot\b"
)
_ENDING = re.compile(
    r"(?i)(hour|interval|period|time|timestamp)[ _-]*end(ing)?(?![a-z])|(?<![a-z])end(ing)?[ _-]*(of[ _])?(time|"
    r"hour|interval|period)|^he$"
)
_FACTOR = re.compile(
    r"(?i)(?:\bin |[(\[])(0[.,]0*1) ?(?=°|deg|celsius|[cfk]\b|mm|m/s|hpa|kpa|%)|\b(tenths|hundredths)\b"
)
_FRACTIONS = {"tenths": 0.1, "hundredths": 0.01}
_ABOUT_MISSING = re.compile(r"(?i)missing|no.?data|fill.?value")
_PLACE = re.compile(r"(?i)\blat(?:itude)?[ :=]+(-?\d+\.?\d*)[ ,;]+lon(?:gitude)?[ :=]+(-?\d+\.?\d*)[ ,;]*$")
# A label, as `squeezed` spells it, with the zone that its files have.
_BY_STAMP_LABEL = {
    "validtime": ("UTC", "as ERA5 has them"),
    "valid": ("UTC", "as the Iowa Environmental Mesonet has them by default"),
    "messdatum": (
        "UTC",
        "as the German Weather Service has them, but for some records before 2000, which are in UTC+1",
    ),
}
_BY_ANY_LABEL = {
    "temperaturequalitycode": ("UTC", "as NOAA's global hourly files have them"),
    "hourlydrybulbtemperature": (STANDARD, "as NOAA's Local Climatological Data has them"),
    "qcode": ("UTC", "as England's Environment Agency has them"),
    "hourlyprecipitation": (STANDARD, "as NOAA's Local Climatological Data has them"),
}


def _zone_word(text: str, table: Table) -> str:
    """Return the zone that a word means. NASA POWER's LST is solar time; elsewhere it is local standard time."""
    if "solar" in text.lower() or (text == "LST" and "POWER" in " ".join(table.preamble)):
        return SOLAR
    if text == "LST" or "standard" in text.lower():
        return STANDARD
    return "UTC" if text == "UT" else text


def _zone_in_facts(table: Table) -> str | None:
    """Return the zone that a key above the header gives, or None.

    An offset beats a zone's name, since Open-Meteo names a zone whose clock changes it does not follow.
    """
    for key, per_hour in (("utcoffsetseconds", 3600), ("utcoffset", 1), ("timezone", 1), ("tz", 1)):
        text = table.facts.get(key, "").strip(", ")
        if re.fullmatch(r"[-+]?\d+(\.\d*)?", text) and abs(float(text) / per_hour) < 15:
            return offset_text(float(text) / per_hour)
        if text and find_zone(text):
            return text
    return None


def _zone_in_label(label: str, table: Table) -> Claim | None:
    """Return the zone that the stamps' label names, or None."""
    why = f"as the label {label!r} says"
    if found := re.search(_ZONE, re.sub(r"(?<=[a-z])(?=UTC|GMT|LST)", " ", label)):
        return Claim(_zone_word(found[0], table), why)
    if re.search(r"(?i)(?<![a-z])lst(?![a-z])", label):
        return Claim(_zone_word("LST", table), why)
    if (named := re.search(r"[A-Z][a-z]+/[A-Z]\w+", label)) and find_zone(named[0]):
        return Claim(named[0], why)
    if both := re.search(r"\b([CEW]ET)/[CEW]EST\b", label):
        return Claim(both[1], why)
    return None


def stated_zone(table: Table, time: Iterable[int]) -> Claim | None:
    """Return the zone that the table states for the stamps in the columns `time`, or None."""
    label = " ".join(table.labels[i] for i in time)
    if "utcoffsetseconds" not in table.facts and (claim := _zone_in_label(label, table)):
        return claim
    if zone := _zone_in_facts(table):
        return Claim(zone, "as the header says")
    lines = [line for line in table.preamble if _ABOUT_STAMPS.search(line) and not _ABOUT_ELSE.search(line)]
    zones = {_zone_word(word, table) for line in lines for word in re.findall(_ZONE, line)}
    return Claim(zones.pop(), "as the header says") if len(zones) == 1 else None


def zone_words(table: Table, time: Iterable[int]) -> Claim | None:
    """Return the words with which the stamps' label or the header seems to name their zone, or None."""
    label = " ".join(table.labels[i] for i in time)
    if found := ZONE_WORDS.search(label) or re.search(r"(?<![A-Za-z])([ECMP][SD]T|CES?T|MES?Z)$", label):
        return Claim(found[0], f"as the label {label!r} says")
    said = [text.strip(", ") for key, text in table.facts.items() if _ZONE_KEY.fullmatch(key)]
    lines = [line for line in table.preamble if _ABOUT_STAMPS.search(line) and not _ABOUT_ELSE.search(line)]
    said += [found[0] for found in map(ZONE_WORDS.search, lines) if found]
    said = [text for text in said if text and not re.search(r"(?i)^lo[ck]al( time)?$|ortszeit|gesetzlich", text)]
    return Claim(said[0], f"as the header says with {said[0][:40]!r}") if said else None


def stated_side(table: Table, time: Iterable[int]) -> Claim | None:
    """Return the claim that stamps end their slots, if their label or the header says so, or else None."""
    ending = [table.labels[i] for i in time if _ENDING.search(table.labels[i])]
    if ending:
        return Claim("end", f"as the label {ending[0]!r} says")
    said = any(
        re.search(r"(?i)(hour|interval|period)[ -]ending|end of (the|each) (hour|interval|period)", line)
        for line in table.preamble
    )
    return Claim("end", "as the header says") if said else None


def _subject(line: str) -> str:
    """Return the first word of a line, which may name the column that it describes."""
    return re.split(r"[\s=:,;]", line.lstrip(_LEAD), maxsplit=1)[0].lower()


def description_of(table: Table, column: int) -> str:
    """Return what the lines above the header say of a column."""
    name = table.short_name(column)
    if not name:
        return ""
    lines = [line.lstrip(_LEAD)[len(name) :] for line in table.preamble if _subject(line) == name.lower()]
    keys = (f"{squeezed(name)}units", f"{squeezed(name)}unit")
    units = [table.facts[key] for key in keys if key in table.facts]
    return " ".join(lines + units)


def stated_scale(table: Table, column: int) -> Claim | None:
    """Return the factor that the table states for a column, as in "tenths of a degree", or None."""
    said = [
        table.labels[column],
        description_of(table, column),
        *(f"in {table.facts.get(key)}" for key in ("unit", "units")),
    ]
    if not (found := _FACTOR.search(" ".join(said))):
        return None
    digits, word = found.groups()
    scale = float(digits.replace(",", ".")) if digits else _FRACTIONS[word.casefold()]
    return Claim(scale, "as the header says")


def stated_codes(table: Table, column: int) -> Claim | None:
    """Return the codes for a missing value that the header lists, except in lines about another column."""
    others = set(map(str.lower, table.names)) - {table.short_name(column).lower()}
    lines = [line for line in table.preamble if _ABOUT_MISSING.search(line) and _subject(line) not in others]
    codes = [
        code
        for line in lines
        for code in re.findall(r"(?<![\w.])(?:-?9{2,}(?:\.[09]+)?|-\d{3,}(?:\.\d+)?)(?![\d%])", line)
    ]
    return Claim(list(dict.fromkeys(codes)), "as the header says") if codes else None


def stated_place(table: Table) -> tuple[float, float] | None:
    """Return the (lat, lon) that the lines above the header give, or None."""
    for line in table.preamble:
        if found := _PLACE.search(line):
            return float(found[1]), float(found[2])
    try:
        return float(table.facts["latitude"].replace(",", ".")), float(table.facts["longitude"].replace(",", "."))
    except (KeyError, ValueError):
        return None


def likely_zone(table: Table, time: Iterable[int]) -> Claim | None:
    """Return the zone that a provider keeps, if the labels show the provider. `time` lists the stamps' columns."""
    labels = set(map(squeezed, table.labels))
    found = [_BY_STAMP_LABEL.get(squeezed(table.short_name(i))) for i in time]
    found += [habit for label, habit in _BY_ANY_LABEL.items() if label in labels]
    if "t2m" in table.labels and not labels.isdisjoint(("latitude", "lat")):
        found.append(_BY_STAMP_LABEL["validtime"])
    return next((Claim(*habit, LIKELY) for habit in found if habit), None)

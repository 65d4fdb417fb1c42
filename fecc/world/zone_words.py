"""Read a time zone that a header spells out or abbreviates."""

import re
from datetime import UTC, timedelta, timezone, tzinfo

from fecc.names import words
from fecc.world.zone_names import zone_named
from fecc.world.zones import standard_time, zone_in_stamp

# The words before "time", and the abbreviations of its winter and its summer, with a place that keeps it.
_CLOCKS = {
    "Europe/Lisbon": ("western european", "WET", "WEST"),
    "Europe/London": ("british|uk", "GMT", "BST"),
    "Europe/Brussels": ("central european|mitteleuropaische", "CET|MEZ|MET", "CEST|MESZ|MEST"),
    "Europe/Athens": ("eastern european|osteuropaische", "EET|OEZ", "EEST|OESZ"),
    "Australia/Sydney": ("australian eastern", "AEST", "AEDT"),
    "Pacific/Auckland": ("new zealand", "NZST", "NZDT"),
    "America/Halifax": ("atlantic", "AST", "ADT"),
    "America/New_York": ("eastern", "EST", "EDT"),
    "America/Chicago": ("central", "CST", "CDT"),
    "America/Denver": ("mountain", "MST", "MDT"),
    "America/Los_Angeles": ("pacific", "PST", "PDT"),
}
_SPELT_UTC = r"greenwich mean time|universal (coordinated )?time|weltzeit"
_SEASONS = r"(?:(standard|winter|normal)|(daylight(?: savings?)?|summer|sommer)|prevailing|local)? ?(?:time|zeit)"
LOOSELY_USED = ("EST", "CST", "MST", "PST", "AEST", "NZST", "CET", "EET", "WET")  # often meant with their summer time
_ABBREVIATION = r"(?!L[SD]?T\b|DST\b)[A-Z]{1,3}[TZ]\b"
# What may name a zone, known or not: after a word such as "in", in brackets, or spelt out.
ZONE_WORDS = re.compile(
    rf"(?:(?<=\b(?:in|is) )|(?<=\bare )|(?<=[(\[])){_ABBREVIATION}(?:/{_ABBREVIATION})?"
    rf"|(?i:\b(?:{'|'.join(names for names, _, _ in _CLOCKS.values())}|mitteleuropäische)[nr]? {_SEASONS}|{_SPELT_UTC})"
    r"|(?:[A-Z][a-z]+ ){1,2}(?:Standard|Daylight|Summer) Time"
)


def _in_season(zone: tzinfo, is_winter: object, is_summer: object) -> tzinfo:
    """Return a zone's winter time, its summer time, or for both or neither its clock that changes."""
    if bool(is_winter) == bool(is_summer):
        return zone
    winter = standard_time(zone, 2020)
    return winter if is_winter else timezone((winter.utcoffset(None) or timedelta()) + timedelta(hours=1))


def zone_in_words(text: str, home: tzinfo) -> tzinfo | None:
    """Return the zone that words such as MEZ or "Eastern Standard Time" name, or None. `home` settles CST or IST.

    >>> [str(zone_in_words(text, UTC)) for text in ("MEZ", "MEZ/MESZ", "Pacific Daylight Time", "Eastern Time", "XYZ")]
    ['UTC+01:00', 'Europe/Brussels', 'UTC-07:00', 'America/New_York', 'None']
    """
    plain = " ".join(words(text))
    if re.search(_SPELT_UTC, plain):
        return UTC
    if text.isupper() and (own := zone_in_stamp(text, home)):
        return own
    for place, (spelt, winter, summer) in _CLOCKS.items():
        if found := re.match(rf"(?:us )?(?:{spelt})[nr]? {_SEASONS}", plain):
            is_european_winter = "europ" in plain and not found[2]  # those clocks have no word for their winter
            return _in_season(zone_named(place), found[1] or is_european_winter, found[2])
        if any(seasons := [re.search(rf"\b({names})\b", text) for names in (winter, summer)]):
            return _in_season(zone_named(place), *seasons)
    return None

"""Keys that the model accepts, but that have no effect in some situations."""

import os
from collections.abc import Collection, Iterator, Sequence

import pyarrow as pa

from fecc.config.curve_keys import READING_KEYS, CurveKeys, Location
from fecc.config.model import FILE_KEYS, RUN_KEYS, AnalysisKeys
from fecc.errors import FeccError, listing
from fecc.read.files.archives import Member, Source, members
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.times import CARRIED_ZONE
from fecc.read.options import Wanted, by_role

_PRICE_ROLES = tuple(f"columns: {role}" for role in ("open", "close", "volume", "contract"))
_NOT_DOWNLOADED = tuple(name for name in FILE_KEYS if name not in ("timezone", "units"))
# By situation: the keys that have no effect in it, and the words that end the sentence which says so.
_NO_EFFECT: dict[str, tuple[Collection[str], str]] = {
    "prices": (("units", "variable", "accumulated", "aggregate"), "with `kind: prices`"),
    "temperature": (("accumulated", *_PRICE_ROLES), "with `kind: temperature`"),
    "series": (_PRICE_ROLES, "with `kind: series`"),
    "alpaca": ((*_NOT_DOWNLOADED, "variable", "aggregate"), "with `source: alpaca`"),
    "era5": (_NOT_DOWNLOADED, "with `source: era5`"),
    "open-meteo": (_NOT_DOWNLOADED, "with `source: open-meteo`"),
    "grid": (
        ("columns", "header_row", "encoding", "decimal", "text_values", "date_order", "time_format"),
        "on a grid, in which `variable` chooses the values",
    ),
    "bare times": (("ignore_offsets",), "on times that carry no zone"),
    "in memory": (("header_row", "encoding"), "on data in memory"),
    "typed stamps": (("date_order", "time_format"), "on stamps that are times already"),
    "typed numbers": (("decimal", "text_values"), "on values that are numbers already"),
    "one variable": (("variable",), "on data that holds just the series"),
    "columns": (("columns",), "where each column is a series"),
    "one of many": (("where",), "on one series of several in memory. Select the data before passing it"),
    "curves alone": (RUN_KEYS - {"pairs", "reference", "max_days_behind"}, "on the curves"),
    "no pairs": (("pairs", "reference"), "on the curves. Pass `reference` to extremal_correlation"),
    "own coordinates": (("place",), "on the coordinates, since `lat` and `lon` are given"),
    "reference": (READING_KEYS, "here, since the reference only chooses a series"),
    "not rolling": (("max_days_behind",), "unless a `source` is read with `end: latest`"),
    "one row": (("groups",), "with `pairs: reference`, since groups need every pair"),
    "returns": (("seasons",), "with `kind: prices`"),
    "no events": (("recent_days",), "with `events: false`"),
    "no bootstrap": (("seed",), "with `bootstrap: 0`"),
    "all located": (("timezone",), "here, since `locations` sets every series' days. A dict by name overrules it"),
    "zone by name": (("timezone",), "in a location that the argument `timezone` names"),
    "name alone": (("locations",), "where it only names some of the series, which selects nothing"),
}


def no_effect(given: Collection[str], *situations: str, who: str = "") -> Iterator[str]:
    """Yield a sentence for each situation in which some of the `given` keys do nothing."""
    for unused, why in map(_NO_EFFECT.__getitem__, situations):
        if keys := [f"`{name}`" for name in given if name in unused]:
            yield f"{who}: {listing(keys)} {'has' if len(keys) == 1 else 'have'} no effect {why}.".removeprefix(": ")


def given_keys(keys: object) -> list[str]:
    """List the reading keys that hold a value, and each role that `columns` gives."""
    names = [name for name in (*READING_KEYS, "place") if getattr(keys, name, None) not in (None, {})]
    return [*names, *(f"columns: {role}" for role in by_role(getattr(keys, "columns", {})))]


def _of_memory(member: Member) -> set[str]:
    """Return the situations that the form of some data in memory gives."""
    if member.kind in GRID_KINDS:
        is_zoned = any(CARRIED_ZONE in each.attrs for each in member.data.coords.values())
        holds = {"grid": True, "bare times": not is_zoned, "one of many": member.kind == "array"}
        holds["one variable"] = member.title == "DataArray"
    else:
        types = [column.type for column in getattr(member.data, "columns", ())]
        is_wide, is_text = member.kind == "columns", any("string" in str(each) for each in types)
        holds = {"in memory": True, "columns": is_wide, "one variable": is_wide, "one of many": is_wide}
        holds |= {"typed stamps": any(map(pa.types.is_temporal, types)), "typed numbers": not is_text}
    return {situation for situation, is_so in holds.items() if is_so}


def _of_source(source: Source) -> set[str]:
    """Return the situations that a file, or data in memory, gives."""
    if isinstance(source, Member):
        return _of_memory(source)
    try:
        is_grid = os.path.exists(source) and all(each.kind in GRID_KINDS for each in members(source))
    except FeccError:  # reading will tell of it
        is_grid = False
    return {"grid", "bare times"} if is_grid else set()


def _common(series: Sequence[Wanted], given: Collection[str]) -> list[str]:
    """Return the situations that all sources of these series give. No file is opened if no key is at stake."""
    sources = dict.fromkeys(source for each in series for source in each.files)
    common = set(_NO_EFFECT) if sources and set(given) - {"timezone", "units"} else set()
    for source in sources:
        common = common and common & _of_source(source)
    return sorted(common)


def _of_place(place: Location) -> list[str]:
    return [] if place.is_looked_up else ["own coordinates"]


def unused_analysis_keys(keys: AnalysisKeys) -> list[str]:
    """Tell of each key of the statistics or the outputs that changes nothing beside the others."""
    texts: list[str] = []
    if isinstance(reference := keys.reference, Location):
        texts += no_effect(given_keys(reference), *_of_place(reference), "reference", who="reference")
        if reference.lat is None:
            texts.append("reference: It has neither `place` nor `lat` and `lon`, so the default series is taken.")
    if keys.pairs == "reference" and keys.groups:
        texts += no_effect(keys.model_fields_set & {"groups"}, "one row")
    if keys.kind == "prices" and keys.seasons:
        texts += no_effect(keys.model_fields_set & {"seasons"}, "returns")
    if keys.recent_days and not keys.events:
        texts += no_effect(["recent_days"], "no events")
    if keys.bootstrap == 0 and keys.seed:
        texts += no_effect(["seed"], "no bootstrap")
    return texts


def unused_keys(keys: CurveKeys, series: Sequence[Wanted] = ()) -> list[str]:
    """Tell of each key, of the study or of one location, that changes nothing in a study of these series."""
    source = getattr(keys, "source", "files")
    usual, given = keys.kind if source == "files" else source, given_keys(keys)
    texts = list(no_effect(given, usual, *(each for each in _common(series, given) if each != "one of many")))
    by_name = {each.name: [each] for each in series}
    for name, place in (getattr(keys, "locations", None) or {}).items():
        given = given_keys(place)
        texts += no_effect(given, usual, *_of_place(place), *_common(by_name.get(name, []), given), who=name)
    if source == "files" or keys.end != "latest":
        texts += no_effect(keys.model_fields_set & {"max_days_behind"}, "not rolling")
    return texts + unused_analysis_keys(keys) if isinstance(keys, AnalysisKeys) else texts

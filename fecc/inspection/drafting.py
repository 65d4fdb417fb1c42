"""Draft a study for some files, and try it: where an error or a warning has a cure, follow it and go on."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from fecc.building.blocks import choices_of, read_alone, study_curves
from fecc.building.roster import roster_of
from fecc.config.keywords import study_of
from fecc.config.model import PlaceStudy, PriceStudy
from fecc.cures import Cure
from fecc.curves.series_days import SeriesDays
from fecc.curves.suspects import with_warnings
from fecc.errors import FeccError
from fecc.inspection.outline import Outline
from fecc.read.observations.reading import read_observations
from fecc.read.observations.record import Observations
from fecc.read.options import Wanted
from fecc.read.prices.bars import Bars, read_bars
from fecc.stats.conventions import DIMS, MIN_DAYS
from fecc.stats.inputs.samples import sample_of
from fecc.stats.recipe.centering import center_unchecked
from fecc.stats.recipe.choices import Recipe
from fecc.stats.recipe.patterns import SEASONAL_SHARE, season_share
from fecc.world.times import DATE
from fecc.world.zone_names import zone_name

_SHOWN_SERIES = 3
_MOST_TRIED = 200  # series
_MOST_CURES = 6
_OF_THE_DAYS = (
    "In which zone do the days begin at midnight? No place is named, so `timezone` is a guess. Set it to the "
    "place's zone; or remove it, and give each location its lat and lon."
)
_OF_THE_STAMPS = (
    "On which clock are the stamps written? The files do not say, so `stamp_timezone` is a guess. It need not be "
    "the place's: many providers write UTC or winter time (`standard`) all year. Look it up with the provider."
)
Read = tuple[Bars | Observations, SeriesDays]


@dataclass
class Draft:
    """A study's keys, with what was guessed and with the outcome of reading by them."""

    keys: dict[str, Any]
    guessed: set[str] = field(default_factory=set)  # the keys that the user must check
    doubts: list[str] = field(default_factory=list)
    read: list[Read] = field(default_factory=list)
    curves: xr.Dataset | None = None
    error: str = ""
    alike: list[Cure] = field(default_factory=list)  # cures that fit as well as those that were followed
    usual_zone: str = "UTC"  # the best guess for bare stamps

    def guess(self, keys: Mapping[str, Any], *doubts: str) -> None:
        """Set keys that the user must check. None removes a key."""
        self.keys = {key: value for key, value in {**self.keys, **keys}.items() if value is not None}
        self.guessed |= set(keys)
        self.doubts += [doubt for doubt in doubts if doubt not in self.doubts]


def _files_key(files: dict[str, list[str]]) -> Any:
    """Return the key `files`: a path or a list if all series share their files, a pattern if one fits, or a map."""

    def short(paths: list[str]) -> Any:
        return paths[0] if len(paths) == 1 else paths

    first_name, first_paths = next(iter(files.items()))
    if all(paths == first_paths for paths in files.values()):
        return short(first_paths)
    pattern = "{name}".join(first_paths[0].rsplit(first_name, 1))
    if all(paths == [pattern.replace("{name}", name)] for name, paths in files.items()):
        return pattern
    return {name: short(paths) for name, paths in files.items()}


def _series_in(outlines: dict[str, Outline]) -> tuple[dict[str, list[str]], dict[str, dict[str, float]]]:
    """Return each series' files and its coordinates. A series with no name is named after its file."""
    files = defaultdict(list)
    places = {}
    for path, outline in outlines.items():
        for name, place in outline.series.items():
            files[name or outline.name].append(path)
            places[name or outline.name] = {"lat": place[0], "lon": place[1]} if place else {}
    return files, places


def draft_for(outlines: dict[str, Outline], given: Mapping[str, Any]) -> Draft:
    """Return a first study for files of one kind, from their outlines by path and the user's `given` keys."""
    first = next(iter(outlines.values()))
    files, places = _series_in(outlines)
    is_placed = all(places.values())
    is_alike = first.kind == "prices" or first.is_region or all(each.keys == first.keys for each in outlines.values())
    if not is_alike:
        places = {name: {**place, **outlines[files[name][0]].keys} for name, place in places.items()}
    draft = Draft({"kind": first.kind}, usual_zone=first.usual_zone)
    if first.is_region and len(outlines) > 1:
        draft.keys["files"] = list(outlines)
    else:
        draft.keys["files"] = _files_key(files)
    if first.kind == "prices":
        draft.keys["tickers"] = list(files)
    elif first.is_region:
        draft.keys["region"] = "all"
    else:
        draft.keys["locations"] = places if any(places.values()) else list(places)
    draft.keys |= {"days": "pairwise", "figures": "main", **given}
    if is_alike:
        draft.guess(first.keys, *first.doubts)
    else:
        draft.guess({}, *(f"{path}: {doubt}" for path, each in outlines.items() for doubt in each.doubts))
    if first.kind != "prices" and not is_placed and not {"timezone", "locations"} & set(given):
        draft.guess({"timezone": "UTC"}, _OF_THE_DAYS)
    return draft


def _first_data(study: PriceStudy | PlaceStudy, wanted: list[Wanted], names: list[str]) -> list[Bars | Observations]:
    """Read some series without cutting them into days."""
    if isinstance(study, PriceStudy):
        return list(read_bars(wanted, names, study.market(), empty={}))
    return list(read_observations(wanted, names, study.kind == "temperature", empty={}))


def _read(keys: dict[str, Any]) -> tuple[list[Read], xr.Dataset | None]:
    """Build a study's curves as a run would, from a sample if it has many series. Return a few series with them."""
    study = study_of(**keys)
    roster = roster_of(study)
    tried = roster.series[:: math.ceil(len(roster.series) / _MOST_TRIED)]
    if not (readings := read_alone(study, tried, roster.names)):
        return [], None
    curves = study_curves(study, readings, 0)
    days = [each for each in map(choices_of(study, readings).applied_to, readings) if not each.why_empty]
    shown = {each.name: each for each in with_warnings(days[:_SHOWN_SERIES], curves["day"].values.astype(DATE), True)}
    data = _first_data(study, [each for each in tried if each.name in shown], roster.names)
    return [(each, shown[each.name]) for each in data], curves


class _Advice(NamedTuple):
    """The text of an error or a warning, with the cure to try and the cures that fit as well."""

    text: str
    cure: Cure
    alike: tuple[Cure, ...]


def _advice_of_error(error: FeccError) -> list[_Advice]:
    """Return the error's cure, if it has one.

    Where only the user can choose, the likeliest cure is tried, since nothing can be shown without one.
    """
    cures = [error.cure, *error.alike] if error.cure else list(error.alike)
    if not cures:
        return []
    return [_Advice(str(error), cures[0], tuple(cures[1:]))]


def _advice_of_warnings(read: list[Read]) -> list[_Advice]:
    """Return the cures that every series' warnings ask for, since a key of the study holds for them all."""
    notes = [[note for note in days.notes if note.cure] for _, days in read]
    return [
        _Advice(note.text, note.cure, note.alike)
        for note in chain.from_iterable(notes)
        if all(any(other.cure == note.cure for other in of_series) for of_series in notes)
    ]


def _attempt(draft: Draft) -> list[_Advice]:
    """Read with the draft's keys, record the outcome in it, and return what is advised."""
    try:
        draft.read, draft.curves = _read(draft.keys)
        draft.error = ""
    except FeccError as error:
        draft.read, draft.curves = [], None
        draft.error = str(error)
        return _advice_of_error(error)
    return _advice_of_warnings(draft.read)


def _following(draft: Draft, advice: _Advice) -> Draft:
    """Return a copy of the draft with the advised keys."""
    cured = replace(draft, guessed=set(draft.guessed), doubts=list(draft.doubts), alike=[*draft.alike, *advice.alike])
    cured.guess(advice.cure, advice.text)
    return cured


def _with_zones_apart(draft: Draft) -> Draft:
    """Give the stamps a zone of their own, so that correcting the guessed zone of the days does not move them.

    If the files state the stamps' zone, that is the better guess for the days.
    """
    clocks = {data.clock for data, _ in draft.read if isinstance(data, Observations)}
    if _OF_THE_DAYS not in draft.doubts or len(clocks) != 1 or (clock := clocks.pop()) is None:
        return draft
    if clock.key == "timezone":
        advice = _Advice(_OF_THE_STAMPS, Cure(stamp_timezone=draft.usual_zone), ())
    else:
        advice = _Advice(_OF_THE_DAYS, Cure(timezone=zone_name(clock.value)), ())
    _attempt(apart := _following(draft, advice))
    return draft if apart.error else apart


def _has_a_season(days: SeriesDays) -> bool:
    """Tell whether the season drives a series' extreme days."""
    if days.kept_count < MIN_DAYS:
        return False
    sample, recipe = sample_of(xr.DataArray(days.values[np.newaxis], {"day": days.kept_days}, DIMS)), Recipe()
    return bool(season_share(sample, center_unchecked(sample, recipe), recipe, np.array([0]))[0] > SEASONAL_SHARE)


def tried(draft: Draft, given: Mapping[str, Any]) -> Draft:
    """Follow the cures, and return the last draft that could be read, or else the last of all.

    No cure is followed against the user's `given` keys, or back to keys that were tried.
    """
    drafts = [draft]
    advised = _attempt(draft)
    while len(drafts) <= _MOST_CURES:
        cured = (_following(drafts[-1], advice) for advice in advised)
        allowed = (each for each in cured if all(each.keys.get(key) == draft.keys.get(key) for key in given))
        fresh = next((each for each in allowed if all(each.keys != earlier.keys for earlier in drafts)), None)
        if fresh is None:
            break
        drafts.append(fresh)
        advised = _attempt(fresh)
    last = _with_zones_apart(next((each for each in reversed(drafts) if not each.error), drafts[-1]))
    if (
        last.keys.get("kind") != "prices"
        and "center" not in given
        and any(_has_a_season(days) for _, days in last.read)
    ):
        last.guess(
            {"center": "seasonal"},
            "The season drives the extreme days, so `center: seasonal` was set, which asks about days that are "
            "unusual for their time of year. Remove it to count any midwinter or midsummer day as extreme.",
        )
    return last

"""Draft a study for some files, and try it: where a message names a key and its value, set that and go on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import yaml

from fecc.config.loading import study_of
from fecc.config.model import PriceStudy
from fecc.curves.returns import session_curves
from fecc.curves.series_days import SeriesDays
from fecc.errors import Curable, FeccError
from fecc.pipeline.building import days_of_places
from fecc.pipeline.inspection.naming import names_for
from fecc.pipeline.inspection.outline import Outline
from fecc.pipeline.roster import roster_of
from fecc.read.observations.reading import Observations, read_observations
from fecc.read.prices.bars import Bars, read_bars

_SHOWN_SERIES = 3
_MOST_CURES = 6
Read = tuple[Bars | Observations, SeriesDays]


@dataclass
class Draft:
    keys: dict[str, Any]
    guessed: set[str] = field(default_factory=set)  # the keys that the user must check
    doubts: list[str] = field(default_factory=list)
    read: list[Read] = field(default_factory=list)
    error: str = ""

    def guess(self, keys: Mapping[str, Any], *doubts: str) -> None:
        self.keys |= keys
        self.guessed |= set(keys)
        self.doubts += [doubt for doubt in doubts if doubt not in self.doubts]


def _files_key(files: dict[str, list[str]]) -> Any:
    """A path or a list where all series share their files, a pattern where one fits, and else a map."""

    def short(paths: list[str]) -> Any:
        return paths[0] if len(paths) == 1 else paths

    name, paths = next(iter(files.items()))
    if all(own == paths for own in files.values()):
        return short(paths)
    pattern = "{name}".join(paths[0].rsplit(name, 1))
    if all(own == [pattern.replace("{name}", each)] for each, own in files.items()):
        return pattern
    return {each: short(own) for each, own in files.items()}


def draft_for(outlines: dict[str, Outline], given: Mapping[str, Any]) -> Draft:
    """The files must be of one kind. `given` are the user's own keys."""
    first, files, places = next(iter(outlines.values())), defaultdict(list), {}
    for (path, outline), own_name in zip(outlines.items(), names_for(list(outlines)), strict=True):
        for name, place in outline.series.items():
            files[name or own_name].append(path)
            places[name or own_name] = {"lat": place[0], "lon": place[1]} if place else {}
    draft = Draft(
        {"kind": first.kind, "files": list(outlines) if first.is_region and len(outlines) > 1 else _files_key(files)}
    )
    if first.kind == "prices":
        draft.keys["tickers"] = list(files)
    else:
        draft.keys |= (
            {"region": "all"} if first.is_region else {"locations": places if any(places.values()) else list(places)}
        )
    draft.keys |= {"days": "pairwise", **given}
    draft.guess(first.keys, *first.doubts)
    if first.kind != "prices" and not all(places.values()) and not {"timezone", "locations"} & set(given):
        draft.guess(
            {"timezone": "UTC"},
            "No place is named, so the days, and any bare stamps, were taken to be in UTC. "
            "Correct `timezone:`; or remove it, and give each location its lat and lon.",
        )
    return draft


def _read(keys: dict[str, Any]) -> list[Read]:
    """The first few series, through the same steps as in a run."""
    study = study_of(**keys)
    roster, cutting = roster_of(study), study.cutting()
    empty: dict[str, str] = {}
    if isinstance(study, PriceStudy):
        bars = read_bars(roster.series[:_SHOWN_SERIES], roster.names, study.market(), empty=empty)
        read: list[Read] = [(each, session_curves(each, study.market(), cutting)) for each in bars]
    else:
        some = roster.series[:_SHOWN_SERIES]
        if study.region:
            some = roster.series[:: -(-len(roster.series) // _SHOWN_SERIES)]
        observed = list(read_observations(some, roster.names, study.kind == "temperature", empty=empty))
        series = days_of_places(some, observed, cutting)
        empty |= {each.name: each.why_empty for each in series if each.why_empty}
        with_data = (each for each in series if not each.why_empty)
        read = list(zip((each for each in observed if len(each.time)), with_data, strict=True))
    if empty and not (read and study.days == "pairwise"):
        raise FeccError(next(iter(empty.values())))
    return read


def tried(draft: Draft, given: Mapping[str, Any]) -> Draft:
    for _ in range(_MOST_CURES):
        try:
            draft.read, draft.error = _read(draft.keys), ""
            break
        except FeccError as error:
            cure, draft.error = error.cure if isinstance(error, Curable) else {}, str(error)
        cure = {key: yaml.load(value, yaml.BaseLoader) if key == "session" else value for key, value in cure.items()}  # type: ignore[arg-type]
        if not cure or set(cure) & set(given) or all(draft.keys.get(key) == value for key, value in cure.items()):
            break
        draft.guess(cure, draft.error)
    return draft

"""From a study's files to each series' daily curves."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path

import numpy as np

from fecc.config.model import PlaceStudy, PriceStudy
from fecc.curves.checks import SPIKE
from fecc.curves.local_days import local_curves
from fecc.curves.returns import session_curves
from fecc.curves.series_days import Block, Cutting, SeriesDays, empty_series
from fecc.curves.shared_leaps import leaps_of, shared_leaps
from fecc.download.receipts import served
from fecc.notes import doubt
from fecc.read.observations.reading import read_observations, why_empty
from fecc.read.observations.settling import Observations
from fecc.read.options import STANDARD, Options, Wanted
from fecc.read.prices.bars import read_bars
from fecc.study.roster import Roster
from fecc.world.times import ALL_TIME, DAY, ZERO, Interval
from fecc.world.zones import standard_time, zone_named

QUANTITIES = {"prices": "cumulative log return", "temperature": "temperature", "series": "value"}


def instants_needed(cutting: Cutting) -> Interval:
    """The instants that the period's days may need."""
    (first, last), gap = cutting.period.bounds(*ALL_TIME), cutting.max_gap or ZERO
    return first - 2 * DAY - gap, last + 3 * DAY + gap


def _returns(
    study: PriceStudy, wanted: list[Wanted], names: list[str], threads: int, empty: dict[str, str]
) -> list[SeriesDays]:
    market, cutting = study.market(), study.cutting()
    if study.source == "alpaca":
        wanted = [replace(each, options=Options(stamp="start")) for each in wanted]

    def curves_of(group: list[Wanted]) -> list[SeriesDays]:
        read = read_bars(group, names, market, instants_needed(cutting), empty)
        return [session_curves(bars, market, cutting) for bars in read]

    paths = [path for each in wanted for path in each.files]
    if threads == 1 or len(set(paths)) < len(paths):  # a shared file is read once for all
        return curves_of(wanted)
    first = curves_of(wanted[:1])  # loads the calendar
    with ThreadPoolExecutor(threads) as pool:
        return first + list(chain.from_iterable(pool.map(curves_of, [[each] for each in wanted[1:]])))


def _offset_of_others(wanted: list[Wanted], series: list[SeriesDays]) -> None:
    """Warn where one fixed offset is the standard time of some locations, but not of all."""
    places = [
        (each, own) for each, own in zip(wanted, series, strict=True) if each.lat is not None and not each.is_cell
    ]
    taken = [(own, note.value) for each, own in places for note in own.notes if note.code == "zone-by-timezone"]
    fits = [str(standard_time(zone_named(own.zone), 2020)) == zone != "UTC" for own, zone in taken]
    for (own, zone), fit in zip(taken, fits, strict=True):
        if any(fits) and not fit:
            cause = f"{zone} is the standard time of other locations, but not of this one."
            choices = {"each file keeps its own": {"stamp_timezone": STANDARD}}
            own.notes.append(doubt("offset-of-other-locations", cause, choices))


def days_of_places(
    wanted: Iterable[Wanted], observations: Iterable[Observations], cutting: Cutting
) -> list[SeriesDays]:
    """A region's cells that hold no data are left out. Any other place with none gets an empty series."""
    by_name, cut, leaps, spiky = {each.name: each for each in wanted}, {}, {}, []

    def days_of(observed: Observations, events: np.ndarray | None = None) -> SeriesDays:
        each = by_name[observed.name]
        return replace(local_curves(observed, str(each.day_zone), cutting, events), lat=each.lat, lon=each.lon)

    for observed in observations:
        if len(observed.time):
            cut[observed.name], leaps[observed.name] = days_of(observed), leaps_of(observed)
            if any(suspect.check == SPIKE for suspect in cut[observed.name].suspects):
                spiky.append(observed)
        elif not by_name[observed.name].is_cell:
            cut[observed.name] = empty_series(observed.name, why_empty(observed))
    for observed in spiky:  # only now are the other series known
        if len(events := shared_leaps(observed.name, leaps)):
            cut[observed.name] = days_of(observed, events)
    series = list(cut.values())
    _offset_of_others([by_name[each.name] for each in series], series)
    return series


def _from_download(each: Wanted, in_use: dict[Path, tuple[Interval, ...]]) -> Wanted:
    stretches = {str(file): own for file, own in in_use.items()}
    return replace(
        each, files=tuple(stretches), sole_files=frozenset(stretches), stretches=stretches if len(stretches) > 1 else {}
    )


def build_block(
    study: PriceStudy | PlaceStudy, roster: Roster, blocks: int = 1, block: int = 0, threads: int = 1
) -> Block:
    wanted, serving = roster.block(blocks, block), cache(served)  # a region's cells share one download
    held = {each.name: serving(roster.downloads[each.name]) for each in wanted if roster.downloads}
    if held:
        wanted = [_from_download(each, held[each.name][0]) for each in wanted]
    empty: dict[str, str] = {}
    if isinstance(study, PriceStudy):
        series = _returns(study, wanted, roster.names, threads, empty)
    else:
        cutting = study.cutting()
        observations = read_observations(
            wanted, roster.names, study.kind == "temperature", instants_needed(cutting), empty
        )
        series = days_of_places(wanted, observations, cutting)
    series += [empty_series(each.name, empty[each.name]) for each in wanted if each.name in empty]
    for each in series if held else ():
        each.notes += held[each.name][1]
    for each in series if isinstance(study, PlaceStudy) and study.locations else ():
        each.notes += study.locations[each.name].notes()  # type: ignore[union-attr, index]
    files = list(dict.fromkeys(path for each in wanted for path in each.files))
    return Block(series, len(wanted) - len(series), files)

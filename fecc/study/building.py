"""Read a study's files, and cut each series into daily curves."""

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
    """Return the first and the last instant that the period's days may need, in any zone."""
    first, last = cutting.period.bounds(*ALL_TIME)
    gap = cutting.max_gap or ZERO
    return first - 2 * DAY - gap, last + 3 * DAY + gap


def _returns(
    study: PriceStudy, wanted: list[Wanted], names: list[str], threads: int, empty: dict[str, str]
) -> list[SeriesDays]:
    """Return each wanted ticker's curves of returns. Add to `empty` why any ticker has no data."""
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
    taken = []  # each location that was read in the zone of the key `timezone`, with that zone
    for place, days in zip(wanted, series, strict=True):
        if place.lat is not None and not place.is_cell:
            taken += [(days, note.value) for note in days.notes if note.code == "zone-by-timezone"]
    fits = [str(standard_time(zone_named(days.zone), 2020)) == zone != "UTC" for days, zone in taken]
    for (days, zone), fit in zip(taken, fits, strict=True):
        if any(fits) and not fit:
            cause = f"{zone} is the standard time of other locations, but not of this one."
            choices = {"each file keeps its own": {"stamp_timezone": STANDARD}}
            days.notes.append(doubt("offset-of-other-locations", cause, choices))


def days_of_places(
    wanted: Iterable[Wanted], observations: Iterable[Observations], cutting: Cutting
) -> list[SeriesDays]:
    """Cut each place's observations into local days.

    A region's cells that hold no data are left out. Any other place with none gets an empty series.
    """
    by_name = {each.name: each for each in wanted}
    cut: dict[str, SeriesDays] = {}
    leaps = {}
    spiky = []

    def days_of(observed: Observations, events: np.ndarray | None = None) -> SeriesDays:
        place = by_name[observed.name]
        return replace(local_curves(observed, str(place.day_zone), cutting, events), lat=place.lat, lon=place.lon)

    for observed in observations:
        if len(observed.time):
            cut[observed.name] = days_of(observed)
            leaps[observed.name] = leaps_of(observed)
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


def _from_download(wanted: Wanted, in_use: dict[Path, tuple[Interval, ...]]) -> Wanted:
    """Point a series at its downloaded files. If there are several, each serves only its own stretches of time."""
    stretches = {str(file): intervals for file, intervals in in_use.items()}
    wanted = replace(wanted, files=tuple(stretches), sole_files=frozenset(stretches))
    return replace(wanted, stretches=stretches if len(stretches) > 1 else {})


def build_block(
    study: PriceStudy | PlaceStudy, roster: Roster, blocks: int = 1, block: int = 0, threads: int = 1
) -> Block:
    """Read the series of one of a study's `blocks`, and return their daily curves with the files that were read."""
    wanted = roster.block(blocks, block)
    serving = cache(served)  # a region's cells share one download
    downloaded = {}  # by series: its files with their stretches of time, and the download's notes
    if roster.downloads:
        downloaded = {each.name: serving(roster.downloads[each.name]) for each in wanted}
        wanted = [_from_download(each, downloaded[each.name][0]) for each in wanted]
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
    for days in series:
        if downloaded:
            days.notes += downloaded[days.name][1]
        if isinstance(study, PlaceStudy) and study.locations:
            days.notes += study.locations[days.name].notes()
    files = list(dict.fromkeys(path for each in wanted for path in each.files))
    return Block(series, len(wanted) - len(series), files)

"""Judge a series' clock in one step: weigh each zone and each side of the stamps against all the signs in its rows."""

from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fecc.errors import curable, undecided
from fecc.notes import Note, doubt, warning
from fecc.read.claims import GUESSED, LIKELY, STATED
from fecc.read.observations.description import Description
from fecc.read.options import STANDARD, Wanted
from fecc.read.series.parts import Part, Timed
from fecc.read.stamps.zoning import Placed, count_distinct, instants
from fecc.world.places import wrapped
from fecc.world.times import DATE, DAY, HOUR, ZERO, past, usual_spacing, whole
from fecc.world.zone_names import zone_named
from fecc.world.zones import change_days, first_instants, standard_time, wall_times, zone_in_stamp

_AFTERNOON = (11, 18)  # in hours of solar time, where the warmest hour of land lies with a wide margin
_FEWEST_DAYS = 5
# What each sign weighs against a clock. One lost or stray row can give any of the light ones.
_RULES_OUT = 10
_WEIGHTS = {"unrepeated-hour": 1, "ends-at-midnight": 1, "missing-hour": 2, "hours-1-to-24": 3}
_WEIGHTS |= dict.fromkeys(("skipped-hour", "repeated-hour", "warmest-hour"), _RULES_OUT)
_OF_PADDING = ("skipped-hour", "unrepeated-hour")


class Clock(NamedTuple):
    """One way to read the stamps."""

    zone: tzinfo
    ends: bool  # each stamp ends its slot


def warmest_hour(time: np.ndarray, values: np.ndarray) -> float | None:
    """Return the peak of the mean daily cycle, in hours on the clock of `time`, or None with no clear cycle."""
    days = whole(time - time[0], DAY)
    full = np.bincount(days)
    rows = (full >= max(4, 0.8 * np.median(full[full > 0])))[days]
    if len(np.unique(days[rows])) < _FEWEST_DAYS:
        return None
    days, values = np.unique(days[rows], return_inverse=True)[1], values[rows]
    counts, turn = np.bincount(days), np.exp(2j * np.pi * (past(time[rows], DAY) / DAY))
    waves = (values - (np.bincount(days, values) / counts)[days]) * turn
    cycles = 2 * (np.bincount(days, waves.real) + 1j * np.bincount(days, waves.imag)) / counts
    clear = abs(cycles.mean()) > max(1.0, 4 * cycles.std() / np.sqrt(len(cycles)))
    return float(np.angle(cycles.mean()) / (2 * np.pi) * 24 % 24) if clear else None


@lru_cache(maxsize=256)
def _changes(zone: tzinfo, first: np.datetime64, last: np.datetime64) -> np.ndarray:
    return change_days(np.arange(first, last + 1), zone)


@dataclass
class _Evidence:
    """One part of a series, with the clock that it was read on."""

    part: Part
    wanted: Wanted
    read: Description
    timed: Timed
    is_temperature: bool

    @cached_property
    def taken(self) -> Clock:
        stamps = self.part.stamps
        zone = self.read.clock.value if stamps.bare else zone_in_stamp(stamps.zones[0], UTC) or UTC
        return Clock(zone, bool(self.read.back.any()))

    @cached_property
    def rows(self) -> np.ndarray:
        """The rows around each change of the clocks, if the stamps are fine enough and not plainly zoned."""
        wall, zones = self.part.stamps.wall, {self.taken.zone, zone_named(self.wanted.day_zone or "UTC")}
        if len(self.part.stamps.zones) > 1 or not ZERO < usual_spacing(self.timed.time) <= HOUR:
            return np.empty(0, int)
        span = np.nanmin(wall).astype(DATE), np.nanmax(wall).astype(DATE)
        if not len(days := np.concatenate([_changes(zone, *span) for zone in zones])):
            return np.empty(0, int)
        is_near = np.isin((wall - 3 * HOUR).astype(DATE), days) | np.isin((wall + 3 * HOUR).astype(DATE), days)
        return np.flatnonzero(is_near & ~np.isnan(self.part.values["value"]))

    @cached_property
    def solar_peak(self) -> float | None:
        """The hour of solar time at which temperatures peak, as they were read."""
        lon = self.part.place[1] if self.wanted.lon is None and self.part.place else self.wanted.lon
        order = np.argsort(self.timed.time[:20_000])
        if not self.is_temperature or lon is None or not len(order):
            return None
        peak = warmest_hour(self.timed.time[order], self.timed.values["value"][order])
        return None if peak is None else peak + float(wrapped(lon)) / 15

    def placed(self, clock: Clock) -> Placed:
        """Return the instants that a clock gives to the rows around the changes."""
        stamps = replace(self.part.stamps.take(self.rows), zones=[""])
        return instants(stamps, clock.zone, True, "", [], self.read.length[self.rows] if clock.ends else ZERO)

    def holes(self, time: np.ndarray) -> int:
        """Count the places at which just an hour of rows is missing."""
        return int(np.count_nonzero(np.diff(np.sort(time)) == usual_spacing(self.timed.time) + HOUR))

    def of_changes(self, clock: Clock, best: tuple[int, int]) -> dict[str, str]:
        """Return the signs against a clock where the clocks change. `best` has the most rows and the fewest holes."""
        (time, skipped), wall = self.placed(clock), self.part.stamps.wall[self.rows].astype("M8[m]")
        lost, home = wall[np.isnat(time)], self.wanted.day_zone
        if skipped.any():
            return {"skipped-hour": f"It has a row at {wall[skipped][0]}, which the clocks of {clock.zone} skipped."}
        if count_distinct(time) + len(np.unique(lost)) < best[0]:
            return {"repeated-hour": f"Its stamps repeat an hour when the clocks of {home} change."}
        if len(lost) and len(np.unique(lost)) == len(lost):
            return {"unrepeated-hour": f"It has {lost[0]} once, but the clocks of {clock.zone} showed it twice."}
        if self.holes(time) > best[1]:
            return {"missing-hour": f"It lacks just the hour that the clocks of {home} skipped."}
        return {}

    def of_days(self, clock: Clock) -> dict[str, str]:
        """Return the signs against a clock in the warmest hour, and in where the days begin and end."""
        signs, stamps = {}, self.part.stamps
        if self.solar_peak is not None:
            middle = self.timed.time[[len(self.timed.time) // 2]]
            offsets = [(wall_times(middle, each.zone) - middle)[0] / HOUR for each in (self.taken, clock)]
            if not _AFTERNOON[0] <= (solar := (self.solar_peak + offsets[0] - offsets[1]) % 24) <= _AFTERNOON[1]:
                signs["warmest-hour"] = f"It is warmest at {round(solar) % 24}:00 by the sun, far from the afternoon."
        if clock.ends or not self.is_side_open:
            return signs
        first, last = past(ends := np.array([np.nanmin(stamps.wall), np.nanmax(stamps.wall)]), DAY)
        has_utc_days = not (last or past(first_instants(ends, clock.zone), DAY)[0])
        if stamps.runs_to_24:
            signs["hours-1-to-24"] = "Its days have an hour 24 and no hour 0, as if each stamp ended its time slot."
        elif not (self.is_temperature or last or has_utc_days) and first == usual_spacing(self.timed.time) < DAY / 2:
            signs["ends-at-midnight"] = "It runs from one step after midnight until midnight, as end stamps do."
        return signs

    @property
    def is_side_open(self) -> bool:
        """Tell whether neither a key nor the file says what a stamp marks."""
        is_said = self.wanted.options.stamp or {"stamp", "measure"} & set(self.part.claims)
        return not is_said and self.part.stamps.length is None

    @property
    def may_be_padded(self) -> bool:
        """Tell whether the rows number the hours of each date. Publishers then often give every date all 24."""
        return self.part.stamps.runs_to_24 or self.part.stamps.day is not None

    def signs(self, clocks: list[Clock]) -> list[dict[str, str]]:
        """Return the signs against each clock, as sentences by their codes."""
        times = [self.placed(clock).time for clock in clocks] if len(self.rows) else []
        whole_times = [time for time in times if not np.isnat(time).any()]
        best = max(map(count_distinct, times), default=0), min(map(self.holes, whole_times), default=0)
        return [(self.of_changes(clock, best) if times else {}) | self.of_days(clock) for clock in clocks]

    def is_plain(self) -> bool:
        """Tell quickly whether nothing speaks against the clock that was taken."""
        time = self.placed(self.taken).time if len(self.rows) else self.timed.time[:0]
        return count_distinct(time) == len(time) and not self.holes(time) and not self.of_days(self.taken)


def _rivals(first: _Evidence) -> dict[Clock, tuple[str, dict[str, Any]]]:
    """Return the clocks that the stamps may keep, the one that was taken first, each in words and as keys."""
    wanted, taken, claim = first.wanted, first.taken, first.read.clock
    home, options = zone_named(wanted.day_zone or "UTC"), wanted.options
    is_taken = options.timezone or options.stamp_timezone or wanted.timezone or claim.weight == STATED
    key = "stamp_timezone" if is_taken else "timezone"
    zones: dict[tzinfo, tuple[str, dict[str, Any]]] = {taken.zone: (f"are in {taken.zone}", {})}
    if not first.part.stamps.bare:
        zones.setdefault(home, (f"follow the clocks of {home}", {"ignore_offsets": True, "stamp_timezone": str(home)}))
    else:
        zones.setdefault(home, (f"follow the clocks of {home}", {key: str(home)}))
        winter = standard_time(home, pd.Timestamp(first.timed.time[0]).year)
        zones.setdefault(winter, ("keep the location's winter time all year", {"stamp_timezone": STANDARD}))
        zones.setdefault(UTC, ("are in UTC", {key: "UTC"}))
    sides: dict[bool, tuple[str, dict[str, Any]]] = {taken.ends: ("", {})}
    if first.is_side_open:
        sides[True] = " and end their time slots", {"stamp": "end"}
    elif options.stamp == "end" and "stamp" not in first.part.claims:
        sides[False] = " and do not end their time slots", {"stamp": None}
    return {
        Clock(zone, ends): (f"the stamps {where}{side}", zone_keys | side_keys)
        for zone, (where, zone_keys) in zones.items()
        for ends, (side, side_keys) in sides.items()
    }


def _survivors(weights: dict[Clock, int], taken: Clock) -> list[Clock]:
    """Return the clocks with the least against them. A side is changed only for a reason.

    `stamp: end` may have been set to excuse the zone that was taken. Then it is a reason that this zone is given up.
    """
    least = [clock for clock, weight in weights.items() if weight == min(weights.values())]
    is_excuse = taken.ends and weights.get(taken._replace(ends=False), 0) >= weights[taken]
    if is_excuse and taken not in least:
        return sorted(least, key=lambda clock: clock.ends)
    return [clock for clock in least if clock.ends == taken.ends or clock._replace(ends=taken.ends) not in least]


def _without(signs: dict[str, str], codes: tuple[str, ...]) -> dict[str, str]:
    return {code: text for code, text in signs.items() if code not in codes}


def _weight(signs: dict[str, str]) -> int:
    return sum(map(_WEIGHTS.__getitem__, signs))


def _signs_against(evidence: list[_Evidence], clocks: list[Clock]) -> dict[Clock, dict[str, str]]:
    """Return the signs against each clock. The key `stamp_timezone` and a provider's habit overrule the weak ones."""
    first, signs = evidence[0], {clock: dict[str, str]() for clock in clocks}
    for each in evidence:
        signs = {clock: found | signs[clock] for clock, found in zip(clocks, each.signs(clocks), strict=True)}
    if first.read.clock.key == "stamp_timezone" or first.read.clock.weight == LIKELY:
        signs[first.taken] = _without(signs[first.taken], ("unrepeated-hour", "missing-hour"))
    if first.read.clock.key == "stamp_timezone" and first.may_be_padded:
        signs |= {clock: _without(signs[clock], _OF_PADDING) for clock in clocks if clock.zone == first.taken.zone}
    return signs


def _if_padded(first: _Evidence, signs: dict[Clock, dict[str, str]]) -> dict[str, dict[str, Any]]:
    """Return the choice of the local clock, if nothing is against it but that every date has the same 24 hours."""
    least, sides = min(map(_weight, signs.values())), {first.taken.ends: {}, True: {"stamp": "end"}}
    for clock, found in signs.items():
        if first.may_be_padded and _weight(_without(found, _OF_PADDING)) <= least < _weight(found):
            ending = " and end their time slots" if clock.ends else ""
            condition = f"the stamps follow the clocks of {clock.zone}{ending}, and every date was given 24 hours"
            return {condition: {"stamp_timezone": str(clock.zone), **sides.get(clock.ends, {"stamp": None})}}
    return {}


def _was_a_guess(first: _Evidence, sign: str) -> bool:
    """Tell whether a clock that this sign rules out was fecc's own guess, and not the word of the user or the file."""
    claim = first.read.clock
    is_only_of_days = not (claim.key or {"timezone", "zone_words"} & set(first.part.claims))  # a location's zone
    return claim.weight in (GUESSED, LIKELY) or (is_only_of_days and sign == "skipped-hour")


def _judged(evidence: list[_Evidence]) -> list[Note]:
    """Return a warning on parts that were read on one clock, or raise an error if that clock was a wrong guess."""
    first, rivals = evidence[0], _rivals(evidence[0])
    claim, taken, is_bare = first.read.clock, first.taken, first.part.stamps.bare
    against = _signs_against(evidence, list(rivals))
    weights = {clock: _weight(found) for clock, found in against.items()}
    survivors = [clock for clock in _survivors(weights, taken) if weights[clock] < _RULES_OUT]
    choices = dict(rivals[clock] for clock in survivors if clock != taken)
    if taken in survivors:
        cause = "Stamps name no zone, and were assumed to be local clock time."
        return [doubt("guessed-zone", cause, choices)] if is_bare and claim.weight == GUESSED and choices else []
    padded = _if_padded(first, against)
    choices = padded | choices if claim.key and not first.is_temperature else choices | padded
    code = max(against[taken], key=_WEIGHTS.__getitem__)
    cause = " ".join(
        [f"{first.part.source} was read in {taken.zone}, and may be an hour off or more.", *against[taken].values()]
    )
    cure = next(iter(choices.values())) if len(choices) == 1 else {}
    afterword = "" if choices else "Check the zone of its stamps, and the location."
    if weights[taken] >= _RULES_OUT and is_bare and _was_a_guess(first, code):
        raise curable(code, cause, cure) if cure else undecided(code, cause, choices, afterword)
    if code in ("hours-1-to-24", "ends-at-midnight"):
        afterword = "If each value is a reading at the very time of its stamp, set `stamp: start`."
    elif weights[taken] < _RULES_OUT:
        afterword = "If a row was merely lost, all is well."
    if cure and weights[taken] > 2 and not (code == "hours-1-to-24" and first.is_temperature):
        return [warning(code, cause, cure, afterword=afterword)]
    return [doubt(code, cause, choices, afterword)]


def judge_clock(
    wanted: Wanted, parts: list[Part], read: list[Description], timed: list[Timed], temperature: bool
) -> list[Note]:
    """Judge the clock of a series' parts. Those that were read on the same one are judged together."""
    by_clock: dict[tuple, list[_Evidence]] = {}
    for part, description, rows in zip(parts, read, timed, strict=True):
        if len(rows.time) > 1 and not wanted.is_cell:
            each = _Evidence(part, wanted, description, rows, temperature)
            by_clock.setdefault((description.clock, part.stamps.bare), []).append(each)
    notes = []
    for (claim, is_bare), evidence in by_clock.items():
        if (is_bare and claim.weight == GUESSED) or not all(each.is_plain() for each in evidence):
            notes += _judged(evidence)
    return notes

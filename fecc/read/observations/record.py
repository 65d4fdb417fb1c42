"""Turn a series' parts into its values in time order, with their slots and their unit."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from fecc.errors import Conflict, curable, listing
from fecc.notes import Note, count_dropped, decided, doubt, warning
from fecc.read.claims import LIKELY, STATED, Claim, given
from fecc.read.observations.clock import judge_clock
from fecc.read.observations.description import Description, describe, is_code
from fecc.read.observations.slots import changes_of_step, elapsed, settle_aggregate, settle_side
from fecc.read.observations.special_values import direction_notes, increments, looks_accumulated, may_be_sunset
from fecc.read.options import Wanted
from fecc.read.series.merging import merged
from fecc.read.series.parts import Part, Timed, stated
from fecc.read.stamps.zoning import instants
from fecc.read.units import as_celsius, looks_like_tenths, to_celsius
from fecc.world.places import distance_km
from fecc.world.times import HOUR, INSTANT, NO_TIME, ZERO, Interval, instant_text, usual_spacing
from fecc.world.zone_names import zone_name, zone_named
from fecc.world.zones import zone_in_stamp

_PACKING_ERROR = 0.005  # °C: files packed into 16 bits with different scales differ by less


@dataclass(frozen=True)
class Observations:
    """One series' values in time order. The arrays are empty for a grid cell with no data."""

    name: str
    source: str
    time: np.ndarray  # an instant, or the start of a slot
    length: np.ndarray  # of each slot; for an instant, the time for which it stands in a mean
    value: np.ndarray
    units: str
    place: tuple[float, float] | None  # where the file says they are from
    notes: list[Note]
    span: Interval = (NO_TIME, NO_TIME)  # of the files, beyond the window too
    aggregate: str = "sample"  # how the values become a curve's points
    clock: Claim | None = None  # the zone of its stamps, if they are bare
    label: str = ""  # of the column or the variable that holds the values
    day_zone: str | None = None
    conversion: tuple[float, float] | None = (1, 0)  # the factor and the offset from the file's numbers, if any do

    @property
    def end(self) -> np.ndarray:
        """The instant at which each slot ends."""
        return self.time + self.length

    def as_written(self, rows: np.ndarray) -> np.ndarray:
        """Return the numbers that the file has for these rows, which only a series with a `conversion` can."""
        assert self.conversion
        return (self.value[rows] - self.conversion[1]) / self.conversion[0]

    def take(self, rows: np.ndarray) -> "Observations":
        """Return the series with these rows only."""
        return replace(self, time=self.time[rows], length=self.length[rows], value=self.value[rows])


def _values(part: Part, reading: Description, temperature: bool) -> np.ndarray:
    """Return a part's values, scaled, with temperatures in °C, and with NaN for missing or impossible ones."""
    values = part.values["value"]
    if reading.codes or np.nanmax(np.abs(values)) >= 1e20:
        values = np.where(is_code(values, reading.codes) | (np.abs(values) >= 1e20), np.nan, values)
    count_dropped(
        part.notes, "rows with no readable value", np.count_nonzero(np.isnan(values) & ~np.isnat(part.stamps.wall))
    )
    if reading.scale != 1:
        values = values * reading.scale
    if not (temperature and reading.units):
        return values
    celsius = to_celsius(values, reading.units.value, part.source, reading.scale != 1)
    impossible = np.count_nonzero(np.isnan(celsius)) - np.count_nonzero(np.isnan(values))
    count_dropped(part.notes, "rows with an impossible temperature", impossible)
    return celsius


def _before_setback(time: np.ndarray, values: np.ndarray, notes: list[Note]) -> np.ndarray:
    """Move the earlier rows, if a provider set its clock back by an hour once. Its known zone is that of today."""
    gaps = np.diff(time)
    if len(back := np.flatnonzero(gaps < ZERO)) != 1 or gaps[row := back[0]] != usual_spacing(time) - HOUR:
        return time
    if values[row] in values[row + 1 :][time[row + 1 :] == time[row]]:  # two files that overlap
        return time
    cause = f"The stamps go back by an hour at {instant_text(time[row])}, so the zone seems to change there."
    notes.append(warning("clock-set-back", f"{cause} All earlier rows were taken to be an hour ahead, and moved."))
    return np.r_[time[: row + 1] - HOUR, time[row + 1 :]]


def _applied(part: Part, wanted: Wanted, reading: Description, temperature: bool) -> Timed:
    """Read a part as its description says, and return the rows that have a time and a value."""
    values, clock = _values(part, reading, temperature), reading.clock
    time, _ = instants(part.stamps, clock.value, clock.weight == STATED, part.source, part.notes, reading.back)
    if clock.weight == LIKELY and part.stamps.bare:
        time = _before_setback(time, values, part.notes)
    keep = ~np.isnat(time) & ~np.isnan(values)
    rows = slice(None) if keep.all() else keep
    length = reading.length[rows]
    if part.stamps.bare and "length" not in part.claims:
        length = elapsed(length, (part.stamps.wall - reading.back)[rows], time[rows])
    provisional = None if part.provisional is None else part.provisional[rows]
    timed = Timed(part.source, time[rows], {"value": values[rows], "length": length}, provisional)
    may_be_tenths = temperature and not wanted.is_cell and wanted.options.scale is None
    if may_be_tenths and looks_like_tenths(timed.time, timed.values["value"]):
        tenths = doubt("tenths", "The values look like tenths of a degree.", {"so": {"scale": 0.1}})
        part.notes.append(tenths._replace(key="scale", value="1"))
    return timed


def _nearest_place(wanted: Wanted, parts: list[Part]) -> list[Part]:
    """Keep the parts from the place nearest to the series, since shared files may each be for another place."""
    if wanted.lat is None or wanted.lon is None or len(parts) == 1:
        return parts
    km = [float(distance_km(wanted.lat, wanted.lon, *part.place)) if part.place else 0.0 for part in parts]
    least = min((d for d, part in zip(km, parts, strict=True) if part.place), default=0.0)
    nearest = [part for part, d in zip(parts, km, strict=True) if d < least + 0.5]
    times = np.concatenate([part.stamps.wall for part in nearest])
    # A farther place is kept only where it carries the record on, as when a station moved.
    sequel = [p for p, d in zip(parts, km, strict=True) if d >= least + 0.5 and not np.isin(p.stamps.wall, times).any()]
    if sequel:
        sequel[0].notes.append(
            warning("place-changes", "The files place this series at different coordinates over time.")
        )
    return nearest + sequel


def _one_unit(name: str, readings: list[Description], temperature: bool) -> str:
    """Return the unit that all of a series' parts are in. Raise an error if they mix units."""
    units = {reading.units.value for reading in readings if reading.units}
    if len(units) > 1 and not temperature:
        raise Conflict(f"The files of {name} mix the units {listing(sorted(units))}. Convert them to one.")
    return "°C" if temperature else next(iter(units), "1")


def _conversion(readings: list[Description], temperature: bool) -> tuple[float, float] | None:
    """Return the factor and the offset that turn the files' numbers into the values, if all files have the same."""
    found = set()
    for reading in readings:
        unit = reading.units.value if temperature and reading.units else ""
        zero, one = as_celsius(np.array([0.0, reading.scale]), unit)
        found.add((one - zero, zero))
    return found.pop() if len(found) == 1 else None


def _settle_totals(observed: Observations, end: np.ndarray, wanted: Wanted, said: Claim | None) -> Claim | None:
    """Settle whether the values are running totals: they are if the key says so, or both the file and the values do."""
    if wanted.options.accumulated is not None:
        return given("accumulated", wanted.options.accumulated)
    if not looks_accumulated(end, observed.value, zone_named(observed.day_zone or "UTC"), 1 if said else 5):
        return None
    if said and not may_be_sunset(end, observed.value):
        return said
    choices = {"you want their increments": {"accumulated": True}, "not": {"accumulated": False}}
    note = doubt("running-totals", "The values look like running totals.", choices)
    observed.notes.append(note._replace(key="accumulated", value="false"))
    return None


def _as_sums(observed: Observations, end: np.ndarray, totals: Claim) -> Observations:
    """Turn running totals, read at `end`, into the sums of the slots between them."""
    text = f"The values are running totals, {totals.why}, so each step's increment was taken."
    observed.notes.append(decided("accumulated", "true", text))
    start, sums = increments(end, observed.value, zone_named(observed.day_zone or "UTC"))
    count_dropped(observed.notes, "running totals with none just before them", np.isnan(sums).sum())
    return replace(observed, time=start, length=end - start, value=sums, conversion=None).take(~np.isnan(sums))


def _with_meaning(
    observed: Observations, wanted: Wanted, parts: list[Part], side: Claim | None, temperature: bool
) -> Observations:
    """Settle what the values are, and so how they become a curve's points."""
    measure = stated(parts, "measure")
    if not temperature:
        end = observed.end if side else observed.time
        totals = _settle_totals(observed, end, wanted, stated(parts, "accumulated"))
        if totals and totals.value:
            observed, measure = _as_sums(observed, end, totals), Claim("sum", "since increments add up")
        observed.notes.extend(direction_notes([observed.label, observed.units], observed.value))
    measure = stated(parts, "aggregate") or measure
    observed.notes.extend(changes_of_step(observed.time, bool(temperature or measure or wanted.options.aggregate)))
    return replace(observed, aggregate=settle_aggregate(wanted, measure, observed.notes))


def _with_stamps(parts: list[Part], notes: list[Note]) -> list[Part]:
    """Keep the parts in which any stamp could be read. It is an error if there are parts, and none is left."""
    readable = [part for part in parts if not np.isnat(part.stamps.wall).all()]
    if len(readable) < len(parts):
        sources = listing((part.source for part in parts if np.isnat(part.stamps.wall).all()), 3)
        cause = f"No stamp could be read in {sources}. Set `time_format:`, or name their column in `columns:`."
        if not readable:
            raise curable("unreadable-stamps", cause, {})
        notes.append(warning("unreadable-stamps", cause))
    return readable


def _day_zone(wanted: Wanted, parts: list[Part], readings: list[Description], notes: list[Note]) -> str | None:
    """Return the zone of a series' days. If it follows the stamps, it is the zone that most of them keep."""
    if not wanted.follows_stamps:
        return wanted.day_zone
    rows = Counter(
        zone_name(zone_in_stamp(text, reading.clock.value) or reading.clock.value)
        for part, reading in zip(parts, readings, strict=True)
        for text in part.stamps.zones_as_written()
    )
    ((zone, _),) = rows.most_common(1)
    if len(rows) > 1:
        cause = f"The stamps are in {listing(map(str, rows), 4)}, and all days were cut at midnight in {zone}."
        notes.append(warning("days-by-offset", f"{cause} Set `timezone` to the zone whose clocks they follow."))
    elif zone != wanted.day_zone or not parts[0].stamps.bare:
        notes.append(
            Note("assumed", f"Days were cut at midnight in {zone}, the stamps' zone. `timezone` sets another.")
        )
    return zone


def observations_of(wanted: Wanted, parts: list[Part], temperature: bool) -> Observations:
    """Describe a series from all its parts, apply the description, and join them."""
    notes: list[Note] = []
    filled = _with_stamps([part for part in _nearest_place(wanted, parts) if len(part.stamps.wall)], notes)
    if not filled:
        time = np.empty(0, INSTANT)
        return Observations(wanted.name, parts[0].source, time, time - time, np.empty(0), "", parts[0].place, [])
    side = settle_side(wanted, filled, notes)
    readings = [describe(part, wanted, side, temperature, filled) for part in filled]
    timed = [_applied(part, wanted, reading, temperature) for part, reading in zip(filled, readings, strict=True)]
    of_merging = judge_clock(wanted, filled, readings, timed, temperature)
    time, values = merged(
        wanted.name, timed, of_merging, compare=("value",), tolerance=_PACKING_ERROR if temperature else 0.0
    )
    notes += [note for part in filled for note in part.notes] + of_merging
    if values["provisional"].any():
        notes.append(warning("provisional", "Some values are provisional (ERA5T), and the final ones may differ."))
    ends = [*time[:1], *time[-1:], *(end for part in filled for end in part.span)] or [NO_TIME]
    unit = _one_unit(wanted.name, readings, temperature)
    first, span = filled[0], (min(ends), max(ends))
    observed = Observations(
        wanted.name, first.source, time, values["length"], values["value"], unit, first.place, notes, span
    )
    observed = replace(observed, label=first.labels["value"], clock=readings[0].clock if first.stamps.bare else None)
    observed = replace(observed, day_zone=_day_zone(wanted, filled, readings, notes))
    observed = replace(observed, conversion=_conversion(readings, temperature))
    return _with_meaning(observed, wanted, filled, side, temperature) if len(time) > 1 else observed

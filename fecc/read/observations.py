"""Read temperatures, or any other quantity, from grids and tables alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fecc.errors import FeccError, listing
from fecc.notes import Note, count_dropped
from fecc.read.faults import Absent
from fecc.read.files.archives import GRID_KINDS, Member
from fecc.read.grids.cells import grid_parts
from fecc.read.grids.opening import open_grid
from fecc.read.options import Options, Wanted
from fecc.read.series.gathering import Found, Part, from_tables, gather
from fecc.read.series.merging import merged
from fecc.read.stations.values import station_part
from fecc.read.units import to_celsius
from fecc.world.places import distance_km
from fecc.world.times import ALL_TIME, INSTANT, NO_TIME, Interval, usual_spacing

_PACKING_ERROR = 0.005  # °C: files packed into 16 bits with different scales differ by less


@dataclass(frozen=True)
class Observations:
    """In time order. Empty for a grid cell with no data."""

    name: str
    source: str
    time: np.ndarray
    value: np.ndarray
    units: str
    place: tuple[float, float] | None  # where the file says they are from
    notes: list[Note]
    bare: bool = False  # some stamps named no zone
    span: Interval = (NO_TIME, NO_TIME)  # of the files, beyond the period too


def _convert(part: Part, given: str | None) -> None:
    celsius, unit = to_celsius(part.values["value"], part.units, given, part.source)
    part.notes.append(Note("assumed", f"Temperatures were read in {unit}."))
    part.values["value"], part.units = celsius, "°C"
    if not (keep := ~np.isnan(celsius)).all():
        count_dropped(part.notes, "rows with an impossible temperature", (~keep).sum())
        part.time, part.values["value"] = part.time[keep], celsius[keep]
        part.provisional = None if part.provisional is None else part.provisional[keep]


def _nearest_place(wanted: Wanted, parts: list[Part]) -> list[Part]:
    """Files shared by several series may each be for another place, and only the nearest is this one."""
    if wanted.lat is None or wanted.lon is None or len(parts) == 1:
        return parts
    km = [float(distance_km(wanted.lat, wanted.lon, *part.place)) if part.place else 0.0 for part in parts]
    least = min((d for d, part in zip(km, parts, strict=True) if part.place), default=0.0)
    nearest = [part for part, d in zip(parts, km, strict=True) if d < least + 0.5]
    times = np.concatenate([part.time for part in nearest])
    # A farther place is kept only where it carries the record on, as when a station moved.
    sequel = [p for p, d in zip(parts, km, strict=True) if d >= least + 0.5 and not np.isin(p.time, times).any()]
    if sequel:
        sequel[0].notes.append(Note("warning", "The files place this series at different coordinates over time."))
    return nearest + sequel


def _observations(wanted: Wanted, parts: list[Part], options: Options, temperature: bool) -> Observations:
    filled = [part for part in _nearest_place(wanted, parts) if len(part.time)]
    if not filled:
        return Observations(wanted.name, parts[0].source, np.empty(0, INSTANT), np.empty(0), "", None, [])
    given = wanted.units or options.units
    for part in filled if temperature else ():
        _convert(part, given)
    units = {part.units for part in filled if part.units}
    if len(units) > 1:
        raise FeccError(f"The files of {wanted.name} mix the units {listing(sorted(units))}. Convert them to one.")
    notes = [note for part in filled for note in part.notes]
    tolerance = _PACKING_ERROR if temperature else 0.0
    time, values = merged(wanted.name, filled, notes, compare=("value",), tolerance=tolerance)
    if values["provisional"].any():
        notes.append(Note("warning", "Some values are provisional (ERA5T), and the final ones may differ."))
    if options.stamp == "end":
        time = time - usual_spacing(time)
        notes.append(Note("assumed", "Each value was moved to the start of its period, as `stamp: end` says."))
    unit = "°C" if temperature else given or next(iter(units), "1")
    ends = [*time[:1], *time[-1:], *(end for part in filled for end in part.span)] or [NO_TIME]
    bare, first = any(part.bare for part in filled), filled[0]
    return Observations(
        wanted.name, first.source, time, values["value"], unit, first.place, notes, bare, (min(ends), max(ends))
    )


def read_observations(
    wanted: Sequence[Wanted],
    names: Sequence[str],
    options: Options,
    temperature: bool,
    period: Interval = ALL_TIME,
) -> Iterator[Observations]:
    """Each wanted series in turn. `names` are all the study's series; grids are read only within `period`."""

    def extract(member: Member, sharing: list[Wanted], path: str) -> Found:
        if member.kind not in GRID_KINDS:
            part = partial(station_part, path=path, temperature=temperature)
            yield from from_tables(member, sharing, options, names, part)
            return
        try:
            with open_grid(member, options.variable, temperature) as grid:
                yield from grid_parts(grid, sharing, period, temperature)
        except Absent as absent:
            yield from ((each, absent) for each in sharing)

    for each, parts in gather(wanted, extract):
        yield _observations(each, parts, options, temperature)


def require_data(observed: Observations) -> None:
    if not len(observed.time):
        raise FeccError(
            f"{observed.name} has no data in {observed.source}: every value there is missing, as on a sea "
            "cell of a land product. Move the location onto land."
        )

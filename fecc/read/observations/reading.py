"""Read temperatures, or any other quantity, from grids and tables alike."""

from collections.abc import Iterator, Sequence
from functools import partial

from fecc.errors import NoData
from fecc.read.faults import Absent
from fecc.read.files.archives import Member
from fecc.read.files.signatures import GRID_KINDS
from fecc.read.grids.cells import grid_parts
from fecc.read.grids.opening import open_grid, variables_in
from fecc.read.observations.quantities import marked, quantity_observations, quantity_of, table_parts
from fecc.read.observations.record import Observations, observations_of
from fecc.read.options import Wanted
from fecc.read.series.gathering import Found, from_tables, gather
from fecc.read.series.parts import Part
from fecc.read.series.selection import TableIndex
from fecc.read.stations.values import station_part
from fecc.world.era5 import names_present
from fecc.world.times import ALL_TIME, Interval


def _table_parts(index: TableIndex, wanted: Wanted, path: str, temperature: bool) -> list[Part]:
    """Read a series' parts from a table: one, or one for each component of a quantity."""
    as_named = partial(station_part, index, wanted, path, temperature)
    if quantity := quantity_of(wanted.options, temperature):
        return table_parts(index, wanted, path, quantity, as_named)
    return [as_named()]


def _grid_parts(member: Member, sharing: list[Wanted], window: Interval, temperature: bool) -> Found:
    """Yield the parts of all the series that share a gridded file, for each component of their quantity."""
    options = sharing[0].options
    if quantity := quantity_of(options, temperature):
        present = {name.lower() for name in variables_in(member)}
        if (names := names_present(str(options.variable), present.__contains__)) != [options.variable]:
            for name in names:
                with open_grid(member, name, temperature, options.where) as grid:
                    for series, part in grid_parts(grid, sharing, window, quantity.units == "°C"):
                        yield series, marked(part, name, quantity) if isinstance(part, Part) else part
            return
    with open_grid(member, options.variable, temperature, options.where) as grid:
        yield from grid_parts(grid, sharing, window, temperature)


def read_observations(
    wanted: Sequence[Wanted],
    names: Sequence[str],
    temperature: bool,
    window: Interval = ALL_TIME,
    empty: dict[str, str] | None = None,
) -> Iterator[Observations]:
    """Yield each wanted series in turn. `names` are all the study's series; grids are read only within `window`.

    For `empty`, see `gather`.
    """

    def extract(member: Member, sharing: list[Wanted], path: str) -> Found:
        if member.kind not in GRID_KINDS:
            yield from from_tables(member, sharing, names, partial(_table_parts, path=path, temperature=temperature))
            return
        try:
            yield from _grid_parts(member, sharing, window, temperature)
        except Absent as absent:
            yield from ((each, absent) for each in sharing)

    for series, parts in gather(wanted, extract, empty):
        if quantity := quantity_of(series.options, temperature):
            yield quantity_observations(series, parts, quantity, temperature)
        else:
            yield observations_of(series, parts, temperature)


def why_empty(observed: Observations) -> str:
    """Say that a series has no data, and what may cure that."""
    cure = " If it is a sea cell of a land product, move it onto land." if observed.place else ""
    return f"{observed.name} has no data: {observed.source} is empty, or all its values are missing.{cure}"


def require_data(observed: Observations) -> None:
    """Raise an error if a series has no data."""
    if not len(observed.time):
        raise NoData(why_empty(observed))

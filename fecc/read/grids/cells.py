"""Read the time series of some cells of a grid, and no more."""

import math

import numpy as np

from fecc.credits import era5_credit
from fecc.errors import BadKey, Conflict, FeccError, listing
from fecc.names import same_symbols
from fecc.notes import Note, decided
from fecc.read.claims import STATED, Claim
from fecc.read.faults import Elsewhere
from fecc.read.grids.grid import Grid
from fecc.read.grids.times import stamps_of
from fecc.read.options import Wanted
from fecc.read.series.gathering import Found
from fecc.read.series.parts import Part, claims_of
from fecc.read.stamps.spellings import Stamps
from fecc.read.units import temperature_unit
from fecc.world.places import place_name
from fecc.world.times import INSTANT, Interval

_SLAB_VALUES = 8_000_000
_PROVISIONAL = 5  # ERA5T's experiment version


def _read_box(grid: Grid, cells: np.ndarray, steps: slice) -> np.ndarray:
    """Return the values as (cell, time, version), read from boxes that hold few cells besides these."""
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    if len(cells) > 1 and math.prod(high - low) > max(10_000, 20 * len(cells)):  # far apart: halve the box
        axis = (high - low).argmax()
        first = cells[:, axis] < (low[axis] + high[axis]) // 2
        halves = np.concatenate([_read_box(grid, cells[half], steps) for half in (first, ~first)])
        return halves[np.argsort(np.argsort(~first, kind="stable"))]
    return _read_slabs(grid, cells, steps)


def _read_slabs(grid: Grid, cells: np.ndarray, steps: slice) -> np.ndarray:
    """Return the values as (cell, time, version), read from the box around the cells, a slab of times at once."""
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    box = grid.data.variable.isel({dim: slice(a, b) for dim, a, b in zip(grid.space, low, high, strict=True)})
    versions, along = grid.data.sizes.get("expver", 1), grid.time.dims[0]
    per_step = grid.time.size // grid.time.shape[0]
    out = np.full((len(cells), (steps.stop - steps.start) * per_step, versions), np.nan)
    # A point file has no axis of space. With one more axis in front, it too gives a row for each cell.
    places = (np.zeros(len(cells), int), *(cells - low).T)
    length = max(1, _SLAB_VALUES // (math.prod(high - low) * versions * per_step))
    for start in range(steps.start, steps.stop, length):
        stop = min(start + length, steps.stop)
        slab = box.isel({along: slice(start, stop)}).compute()
        values = slab.transpose(*grid.space, *grid.time.dims, ...).values[np.newaxis]
        target = out[:, (start - steps.start) * per_step : (stop - steps.start) * per_step]
        target[:] = values[places].reshape(target.shape)
    return out


def provisional_marks(grid: Grid, steps: slice, times: int) -> np.ndarray:
    """Mark the values that are provisional, as (time, version)."""
    if "expver" not in grid.data.coords:
        return np.zeros((times, grid.data.sizes.get("expver", 1)), bool)
    expver = grid.data["expver"]
    flags = np.array([str(v).strip("b'").lstrip("0") == str(_PROVISIONAL) for v in expver.values.ravel()])
    if "expver" in grid.data.dims or not expver.ndim:
        return np.broadcast_to(flags, (times, len(flags)))
    return np.repeat(flags[steps], times // max(1, len(flags[steps])))[:, np.newaxis]


def _units(grid: Grid, temperature: bool) -> str | None:
    """Return the variable's unit, or None. Raise an error if a temperature is wanted and the unit is not one's."""
    units = str(grid.data.attrs.get("units", "")).strip() or None
    try:
        return temperature_unit(units) if temperature and units else units
    except FeccError:
        raise Conflict(
            f"{grid.source}: {grid.data.name} is in {units!r}, so it is no temperature. Check `variable:`."
        ) from None


def _cell_of(grid: Grid, wanted: Wanted) -> tuple[int, ...] | Elsewhere:
    """Find a series' cell by its coordinates, or else by its name. Say why if the grid has no such cell."""
    if wanted.cell is not None:
        return wanted.cell
    named = same_symbols(wanted.name, grid.names)
    if wanted.lat is None or wanted.lon is None or np.isnan(grid.centres[0]).all():
        if len(named) == 1:
            return (grid.names.index(named[0]),)
        if grid.names:
            return Elsewhere(f"{grid.source} has no single station {wanted.name}. It holds {listing(grid.names)}.")
        raise BadKey(f"{grid.source} is a grid, so {wanted.name} needs `lat` and `lon`.")
    if (cell := grid.cell_at(wanted.lat, wanted.lon)) is not None:
        return cell
    swapped = abs(wanted.lon) <= 90 and grid.cell_at(wanted.lon, wanted.lat) is not None
    hint = " Are lat and lon swapped?" if swapped else ""
    return Elsewhere(
        f"{wanted.name} (lat {wanted.lat:g}, lon {wanted.lon:g}) is outside the grid of {grid.source}, which "
        f"covers {grid.extent()}.{hint}"
    )


def _claims(grid: Grid, wanted: Wanted, units: str | None) -> dict[str, Claim]:
    """Return what the file says about how to read this series."""
    claims = grid.claims | claims_of(units=Claim(units, "as the file says") if units else None)
    if (
        not wanted.is_placed and "timezone" in claims
    ):  # `timezone` is then needed for the days, and says nothing of the times
        claims["timezone"] = claims["timezone"]._replace(weight=STATED)
    return claims


def _steps_within(grid: Grid, window: Interval) -> tuple[slice, Interval]:
    """Return the steps to read for the window, and the span of the whole file."""
    time = grid.time.values.astype(INSTANT).reshape(grid.time.shape[0], -1)
    inside = np.flatnonzero(((time >= window[0]) & (time <= window[1])).any(axis=1))
    steps = slice(inside[0], inside[-1] + 1) if len(inside) else slice(0, min(2, len(time)))
    return steps, (np.nanmin(time), np.nanmax(time))


def _cell_part(
    grid: Grid, name: str, cell: tuple[int, ...], stamps: Stamps, series: np.ndarray, provisional: np.ndarray
) -> Part:
    """Make the part of one cell from the values that have a time and are not missing."""
    known = np.isfinite(series) & ~np.isnat(stamps.wall)[:, np.newaxis]
    lat, lon = (float(axis[cell]) for axis in grid.centres)
    if known.all() and series.shape[1] == 1:  # then all cells share one array of times
        values, provisional = series[:, 0], provisional[:, 0]
    else:
        stamps, values, provisional = stamps.take(np.nonzero(known)[0]), series[known], provisional[known]
    where = name if grid.names or math.isnan(lat) else f"cell {place_name(lat, lon)}"
    part = Part(f"{grid.source}, {where}", stamps, {"value": values}, provisional=provisional)
    part.labels["value"] = str(grid.data.name)
    part.place = None if math.isnan(lat) else (lat, lon)
    return part


def _grid_notes(grid: Grid, stamps: Stamps) -> list[Note]:
    """Return the notes that hold for every cell of the grid."""
    where = "" if grid.names else " at the nearest grid cell"
    text = f"The values come from the variable {grid.data.name}{where}."
    notes = [decided("variable", grid.data.name, text), *stamps.notes]
    if grid.from_ecmwf:
        notes.append(era5_credit())
    return notes


def grid_parts(grid: Grid, wanted: list[Wanted], window: Interval, temperature: bool) -> Found:
    """Yield each wanted place with its part, or with why it is not here. A cell with no data gives an empty part."""
    found = [(each, _cell_of(grid, each)) for each in wanted]
    yield from ((each, cell) for each, cell in found if isinstance(cell, Elsewhere))
    cells = [(each, cell) for each, cell in found if not isinstance(cell, Elsewhere)]
    if not cells:
        return
    steps, span = _steps_within(grid, window)
    stamps = stamps_of(grid.data, grid.time, steps, wanted[0].options)
    values = _read_box(grid, np.array([cell for _, cell in cells], int).reshape(len(cells), -1), steps)
    provisional = provisional_marks(grid, steps, len(stamps.wall))
    units = _units(grid, temperature)
    notes = _grid_notes(grid, stamps)
    for (place, cell), series in zip(cells, values, strict=True):
        part = _cell_part(grid, place.name, cell, stamps, series, provisional)
        part.notes, part.claims, part.span = list(notes), _claims(grid, place, units), span
        yield place, part

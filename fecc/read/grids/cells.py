"""Read the time series of some cells of a grid, and no more."""

import math

import numpy as np

from fecc.credits import era5_credit
from fecc.errors import FeccError
from fecc.notes import Note
from fecc.read.faults import Elsewhere
from fecc.read.grids.opening import Grid
from fecc.read.options import Wanted
from fecc.read.series.gathering import Found, Part
from fecc.read.units import temperature_unit
from fecc.world.places import place_name
from fecc.world.times import INSTANT, Interval

_SLAB_VALUES = 8_000_000
_PROVISIONAL = 5  # ERA5T's experiment version


def _read_box(grid: Grid, cells: np.ndarray, steps: slice) -> np.ndarray:
    """Values (cell, time, version), from slabs of the box around the cells."""
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    if len(cells) > 1 and math.prod(high - low) > max(10_000, 20 * len(cells)):  # far apart: halve the box
        axis = (high - low).argmax()
        first = cells[:, axis] < (low[axis] + high[axis]) // 2
        halves = np.concatenate([_read_box(grid, cells[half], steps) for half in (first, ~first)])
        return halves[np.argsort(np.argsort(~first, kind="stable"))]
    box = grid.data.variable.isel({dim: slice(a, b) for dim, a, b in zip(grid.space, low, high, strict=True)})
    versions, along = grid.data.sizes.get("expver", 1), grid.time.dims[0]
    per_step = grid.time.size // grid.time.shape[0]
    out = np.empty((len(cells), (steps.stop - steps.start) * per_step, versions))
    length = max(1, _SLAB_VALUES // (math.prod(high - low) * versions * per_step))
    for start in range(steps.start, steps.stop, length):
        slab = box.isel({along: slice(start, min(start + length, steps.stop))}).compute()
        values = slab.transpose(*grid.space, *grid.time.dims, ...).values
        picked = values[tuple((cells - low).T)].reshape(len(cells), -1, versions)
        offset = (start - steps.start) * per_step
        out[:, offset : offset + picked.shape[1]] = picked
    return out


def _versions(grid: Grid, steps: slice, times: int) -> np.ndarray:
    """Which values (time, version) are provisional."""
    if "expver" not in grid.data.coords:
        return np.zeros((times, grid.data.sizes.get("expver", 1)), bool)
    expver = grid.data["expver"]
    flags = np.array([str(v).strip("b'").lstrip("0") == str(_PROVISIONAL) for v in expver.values.ravel()])
    if "expver" in grid.data.dims or not expver.ndim:
        return np.broadcast_to(flags, (times, len(flags)))
    return np.repeat(flags[steps], times // max(1, len(flags[steps])))[:, np.newaxis]


def _units(grid: Grid, temperature: bool) -> str | None:
    units = str(grid.data.attrs.get("units", "")).strip() or None
    try:
        return temperature_unit(units) if temperature and units else units
    except FeccError:
        raise FeccError(
            f"{grid.source}: {grid.data.name} is in {units!r}, so it is no temperature. Check `variable:`."
        ) from None


def grid_parts(grid: Grid, wanted: list[Wanted], period: Interval, temperature: bool) -> Found:
    """A part for each wanted place. It is empty for a cell with no data."""
    cells = {}
    for each in wanted:
        if each.lat is None or each.lon is None:
            raise FeccError(f"{grid.source} is a grid, so {each.name} needs `lat` and `lon`.")
        if (cell := grid.cell_at(each.lat, each.lon)) is not None:
            cells[each] = cell
            continue
        swapped = (
            " Are lat and lon swapped?" if abs(each.lon) <= 90 and grid.cell_at(each.lon, each.lat) is not None else ""
        )
        yield (
            each,
            Elsewhere(
                f"{each.name} (lat {each.lat:g}, lon {each.lon:g}) is outside the grid of {grid.source}, which "
                f"covers {grid.extent()}.{swapped}"
            ),
        )
    if not cells:
        return
    time: np.ndarray = grid.time.values.astype(INSTANT).reshape(grid.time.shape[0], -1)
    inside = np.flatnonzero(((time >= period[0]) & (time <= period[1])).any(axis=1))
    steps = slice(inside[0], inside[-1] + 1) if len(inside) else slice(0, min(2, len(time)))
    span, time = (time.flat[0], time.flat[-1]), time[steps].ravel()
    values = _read_box(grid, np.array(list(cells.values()), int).reshape(len(cells), -1), steps)
    provisional, units = _versions(grid, steps, len(time)), _units(grid, temperature)
    times = np.broadcast_to(time[:, np.newaxis], provisional.shape)
    notes = [Note("assumed", f"Values come from the variable {grid.data.name} at the nearest grid cell.")]
    if grid.from_ecmwf:
        notes.append(era5_credit())
    for (each, cell), series in zip(cells.items(), values, strict=True):
        held = np.isfinite(series) & ~np.isnat(times)
        place = float(grid.centres[0][cell]), float(grid.centres[1][cell])
        whole = held.all() and series.shape[1] == 1  # then all cells share one array of times
        part = Part(f"{grid.source}, cell {place_name(*place)}", time if whole else times[held], {}, list(notes))
        part.values, part.provisional = {"value": series[:, 0] if whole else series[held]}, provisional[held]
        part.units, part.place, part.span = units, place, span
        yield each, part

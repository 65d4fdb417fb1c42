"""Read a study's series, at once or a block at a time, and write curves.nc."""

import json
import math
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import netCDF4
import numpy as np

from fecc.atomic import StrPath, atomic
from fecc.building.blocks import CURVE_NAMES, build_block, choices_of
from fecc.building.roster import Roster
from fecc.config.model import PlaceStudy, PriceStudy, reading_keys
from fecc.curves.joining import match_days
from fecc.curves.series_days import Block, Reading
from fecc.results.netcdf import checksum, provenance
from fecc.stats.conventions import DIMS

Readings = Callable[[], Iterable[Reading]]
_BATCH_VALUES = 500_000  # each write has a fixed cost


def _save_block(block: Block, path: StrPath) -> None:
    """Write a block to a temporary file: first without its values, and then each whole reading."""
    with atomic(path) as part, part.open("wb") as stream:
        pickle.dump(replace(block, readings=[each.outline() for each in block.readings]), stream)
        for each in block.readings:
            pickle.dump(each, stream)


def _pickled(path: StrPath) -> Iterator[Any]:
    """Yield the objects that were pickled into a file, one after another."""
    with open(path, "rb") as stream:
        while stream.peek(1):
            yield pickle.load(stream)


def _saved_blocks(paths: Sequence[StrPath]) -> tuple[list[Block], Readings]:
    """Return the saved blocks without their values, and a function that goes through their whole readings."""

    def readings() -> Iterator[Reading]:
        return (each for path in paths for each in _pickled(path) if isinstance(each, Reading))

    return [next(_pickled(path)) for path in paths], readings


def _write(study: PriceStudy | PlaceStudy, blocks: Sequence[Block], readings: Readings, path: StrPath) -> None:
    """Make the choices for the whole study, match its series by date, and write them a few at a time."""
    settings, quantity = json.loads(reading_keys(study)), CURVE_NAMES[study.kind]
    choices = choices_of(study, [each for block in blocks for each in block.readings])
    rolling = settings.get("end") == "latest"
    needed = readings() if choices.real_leaps else (each for block in blocks for each in block.readings)
    outlines = [choices.applied_to(each).outline() for each in needed]
    empty_cells, pairwise = sum(block.empty_cells for block in blocks), settings.get("days") == "pairwise"
    matched = match_days(outlines, quantity, empty_cells, rolling=rolling, pairwise=pairwise)
    if rolling:  # so that the settings repeat this very study
        settings = {**settings, "end": matched.frame.attrs["end"], "end_asked": "latest"}
    known = {file: value for block in blocks for file, value in block.checksums.items()}
    attrs = provenance(settings, dict.fromkeys(file for block in blocks for file in block.files), known=known)
    with atomic(path) as part:
        matched.frame.assign_attrs(attrs).to_netcdf(part, engine="netcdf4")
        with netCDF4.Dataset(part, "a") as file:
            curve = file.createVariable("curve", "f8", DIMS, fill_value=False, contiguous=True)
            curve.setncatts(matched.curve_attrs)
            row, rows = 0, matched.rows(map(choices.applied_to, readings()))
            while batch := list(islice(rows, _BATCH_VALUES // math.prod(curve.shape[1:]) + 1)):
                curve[row : row + len(batch)] = np.stack(batch)
                row += len(batch)


def write_block(study: PriceStudy | PlaceStudy, roster: Roster, blocks: int, block: int, path: StrPath) -> None:
    """Read one of a study's blocks, counted from 0, into a temporary file."""
    earlier = {file for before in range(block) for each in roster.block(blocks, before) for file in each.files}
    first_read = {file for each in roster.block(blocks, block) for file in each.files} - earlier
    read = build_block(study, roster, blocks, block)
    read.checksums = {file: checksum(file) for file in first_read}  # a parent workflow may delete its file after this
    _save_block(read, path)


def join_blocks(study: PriceStudy | PlaceStudy, block_paths: Sequence[StrPath], path: StrPath) -> None:
    """Write curves.nc from the temporary files of all blocks."""
    _write(study, *_saved_blocks(block_paths), path)


def write_curves(study: PriceStudy | PlaceStudy, roster: Roster, path: StrPath, threads: int = 1) -> None:
    """Read all of a study's series at once, and write curves.nc."""
    block = build_block(study, roster, threads=threads)
    _write(study, [block], block.readings.copy, path)

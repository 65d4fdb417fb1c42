"""Write curves.nc a few series at a time, from blocks in memory or on disk."""

import math
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import netCDF4
import numpy as np

from fecc.atomic import atomic
from fecc.curves.joining import match_days
from fecc.curves.series_days import Block, Reading
from fecc.curves.study_choices import Choices
from fecc.results.netcdf import provenance
from fecc.stats.labels import DIMS

Readings = Callable[[], Iterable[Reading]]
_BATCH_VALUES = 500_000  # each write has a fixed cost


def save_block(block: Block, path: str) -> None:
    """Write a block to a temporary file: first without its values, and then each whole reading."""
    with atomic(path) as part, part.open("wb") as stream:
        pickle.dump(replace(block, readings=[each.outline() for each in block.readings]), stream)
        for each in block.readings:
            pickle.dump(each, stream)


def _pickled(path: str) -> Iterator[Any]:
    """Yield the objects that were pickled into a file, one after another."""
    with open(path, "rb") as stream:
        while stream.peek(1):
            yield pickle.load(stream)


def saved_blocks(paths: Sequence[str]) -> tuple[list[Block], Readings]:
    """Return the saved blocks without their values, and a function that goes through their whole readings."""

    def readings() -> Iterator[Reading]:
        return (each for path in paths for each in _pickled(path) if isinstance(each, Reading))

    return [next(_pickled(path)) for path in paths], readings


def write_curves(
    blocks: Sequence[Block], readings: Readings, choices: Choices, quantity: str, settings: Mapping[str, Any], path: str
) -> None:
    """Match the series by date, and write curves.nc a few series at a time."""
    rolling = settings.get("end") == "latest"
    needed = readings() if choices.real_leaps else (each for block in blocks for each in block.readings)
    outlines = [choices.applied_to(each).outline() for each in needed]
    empty_cells, pairwise = sum(block.empty_cells for block in blocks), settings.get("days") == "pairwise"
    matched = match_days(outlines, quantity, empty_cells, rolling=rolling, pairwise=pairwise)
    if rolling:  # so that the settings repeat this very study
        settings = {**settings, "end": matched.frame.attrs["end"], "end_asked": "latest"}
    attrs = provenance(settings, dict.fromkeys(file for block in blocks for file in block.files))
    with atomic(path) as part:
        matched.frame.assign_attrs(attrs).to_netcdf(part, engine="netcdf4")
        with netCDF4.Dataset(part, "a") as file:
            curve = file.createVariable("curve", "f8", DIMS, fill_value=False, contiguous=True)
            curve.setncatts(matched.curve_attrs)
            row, rows = 0, matched.rows(map(choices.applied_to, readings()))
            while batch := list(islice(rows, _BATCH_VALUES // math.prod(curve.shape[1:]) + 1)):
                curve[row : row + len(batch)] = np.stack(batch)
                row += len(batch)

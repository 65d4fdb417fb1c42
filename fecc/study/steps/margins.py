"""Fit each series' margins, and write margins.nc."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import xarray as xr

from fecc.atomic import StrPath
from fecc.results.netcdf import open_result, provenance
from fecc.results.slabs import Slab, write_slabs
from fecc.stats.margins import fit_margins
from fecc.stats.pairs.tiles import block_spans, span_slice


def _fits(curves: xr.DataArray, blocks: int, keys: Mapping[str, Any]) -> Iterator[Slab]:
    """Yield the margins of one block of series after another."""
    for block in filter(None, block_spans(len(curves), blocks)):
        yield Slab({"series": block.start}, fit_margins(curves[span_slice(block)], **keys))


def write_margins(curves_path: StrPath, keys: Mapping[str, Any], path: StrPath, blocks: int = 1) -> None:
    """Fit the margins a block at a time, and write margins.nc."""
    with open_result(curves_path) as curves:
        fits = _fits(curves["curve"], blocks, keys)
        first = next(fits)
        frame = xr.Dataset(coords={"k": first.data["k"], **curves["curve"].coords}, attrs=first.data.attrs)
        write_slabs(frame, chain([first], fits), path, provenance(keys, [curves_path], curves), {})

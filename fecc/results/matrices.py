"""Write the results that have a value for each pair, or much for each series."""

import json
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import xarray as xr

from fecc.curves.reference import reference_of
from fecc.results.slabs import Slab, tile_slabs, write_slabs
from fecc.stats.labels import labelled
from fecc.stats.margins import fit_margins
from fecc.stats.pairs.matrices import pair_coords, share_attrs
from fecc.stats.pairs.tiles import Tile, block_spans, span_slice
from fecc.stats.recipe.choices import Recipe


def sole_row(curves: xr.Dataset, keys: Mapping[str, Any]) -> tuple[int | None, dict[str, str]]:
    """Return the reference's position and the settings that record it, or None and nothing for all pairs."""
    if keys["pairs"] == "all":
        return None, {}
    reference = reference_of(curves, keys["reference"], "region" in json.loads(curves.attrs["settings"]))
    return reference, {"pairs": "reference", "reference": str(curves["series"].values[reference])}


def write_correlation(
    curves: xr.Dataset, tiles: Iterable[Tile], reference: int | None, path: str, attrs: Mapping[str, Any]
) -> None:
    """Write correlation.nc from its tiles."""
    recipe = Recipe(extreme_share=json.loads(attrs["settings"])["extreme_share"])
    frame = xr.Dataset({}, pair_coords(curves, reference), share_attrs(recipe, curves.sizes["day"]))
    frame = labelled(frame.assign_coords(curves["series"].coords))
    write_slabs(frame, tile_slabs(tiles, frame), path, attrs)


def _fits(curves: xr.DataArray, blocks: int, recipe: Mapping[str, Any]) -> Iterator[Slab]:
    """Yield the margins of one block of series after another."""
    for block in filter(None, block_spans(len(curves), blocks)):
        yield Slab({"series": block.start}, fit_margins(curves[span_slice(block)], **recipe))


def write_margins(
    curves: xr.DataArray, blocks: int, recipe: Mapping[str, Any], path: str, attrs: Mapping[str, Any]
) -> None:
    """Fit the margins a block at a time, and write margins.nc."""
    fits = _fits(curves, blocks, recipe)
    first = next(fits)
    frame = xr.Dataset(coords={"k": first.data["k"], **curves.coords}, attrs=first.data.attrs)
    write_slabs(labelled(frame), chain([first], fits), path, attrs)

"""Estimate a study's pairs, at once or a tile at a time, and write correlation.nc."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import xarray as xr

from fecc.atomic import StrPath, atomic
from fecc.curves.reference import sole_row
from fecc.results.netcdf import open_result, provenance
from fecc.results.slabs import tile_slabs, write_slabs
from fecc.stats.pairs.estimates import study_estimator, study_resamples
from fecc.stats.pairs.long_names import PAIR_NAMES
from fecc.stats.pairs.matrices import pair_coords, share_attrs
from fecc.stats.pairs.tiles import Tile, block_spans, estimate_tile, estimate_tiles, split_threads
from fecc.stats.recipe.choices import Recipe


def write_tile(curves_path: StrPath, keys: Mapping[str, Any], bands: int, row: int, column: int, path: StrPath) -> None:
    """Estimate one tile of a matrix that has so many `bands` along a side, into a temporary file."""
    with open_result(curves_path) as stored:
        curves = stored["curve"]
        spans = block_spans(len(curves), bands)
        tile = estimate_tile(curves, spans[row], spans[column], study_estimator(curves, 1, keys))
    with atomic(path) as part, part.open("wb") as stream:
        pickle.dump(tile, stream, pickle.HIGHEST_PROTOCOL)


def _saved_tiles(paths: Iterable[StrPath]) -> Iterator[Tile]:
    for path in paths:
        with open(path, "rb") as stream:
            yield pickle.load(stream)


def write_correlation(
    curves_path: StrPath,
    keys: Mapping[str, Any],
    path: StrPath,
    blocks: int = 1,
    threads: int = 1,
    tile_paths: Sequence[StrPath] = (),
) -> None:
    """Write correlation.nc from the files of its tiles, or if there are none, estimate those here."""
    with open_result(curves_path) as curves:
        reference, settings = sole_row(curves, keys)
        settings["bootstrap"] = study_resamples(settings["bootstrap"], curves["curve"])
        if tile_paths:
            tiles = _saved_tiles(tile_paths)
        else:
            at_once, threads_of_each = split_threads(curves["curve"], threads)
            estimator = study_estimator(curves["curve"], threads_of_each, settings)
            tiles = estimate_tiles(curves["curve"], blocks, estimator, reference, at_once)
        frame = xr.Dataset({}, pair_coords(curves, reference), share_attrs(Recipe.among(keys), curves.sizes["day"]))
        frame = frame.assign_coords(curves["series"].coords)
        write_slabs(frame, tile_slabs(tiles, frame), path, provenance(settings, [curves_path], curves), PAIR_NAMES)

import json
from typing import Any

from fecc.results.matrices import sole_row
from fecc.results.netcdf import open_result, provenance
from fecc.results.slabs import tile_slabs, write_slabs
from fecc.scheduling.jobs import job
from fecc.stats.change import change_estimator, period_frame, periods_of
from fecc.stats.pairs.tiles import estimate_tiles, split_threads
from fecc.stats.recipe.choices import Recipe

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0]), json.loads(snakemake.params.settings)
    recipe = Recipe(**{key: value for key, value in settings.items() if key != "periods"})
    reference, pairs = sole_row(curves, json.loads(snakemake.params.pairs))
    frame = period_frame(periods_of(curves["curve"], settings["periods"]), recipe, reference)
    at_once, threads = split_threads(curves["curve"], snakemake.threads)
    estimator = change_estimator(settings["periods"], recipe, threads)
    tiles = estimate_tiles(curves["curve"], snakemake.params.blocks, estimator, reference, at_once)
    attrs = provenance(settings | pairs, snakemake.input, curves)
    write_slabs(frame, tile_slabs(tiles, frame), snakemake.output[0], attrs)

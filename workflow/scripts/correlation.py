import json
from typing import Any

from fecc.results.matrices import sole_row, write_correlation
from fecc.results.netcdf import open_result, provenance
from fecc.results.slabs import saved_tiles
from fecc.scheduling.jobs import job
from fecc.stats.pairs.estimates import study_estimator, study_resamples
from fecc.stats.pairs.tiles import estimate_tiles, split_threads

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input.curves), json.loads(snakemake.params.settings)
    settings["bootstrap"] = study_resamples(settings["bootstrap"], curves["curve"])
    reference, pairs = sole_row(curves, json.loads(snakemake.params.pairs))
    if snakemake.input.tiles:
        tiles = saved_tiles(snakemake.input.tiles)
    else:
        at_once, threads = split_threads(curves["curve"], snakemake.threads)
        estimator = study_estimator(curves["curve"], threads, **settings)
        tiles = estimate_tiles(curves["curve"], snakemake.params.blocks, estimator, reference, at_once)
    attrs = provenance(settings | pairs, [snakemake.input.curves], curves)
    write_correlation(curves, tiles, reference, snakemake.output[0], attrs)

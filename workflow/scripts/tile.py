import json
from typing import Any

from fecc.results.netcdf import open_result
from fecc.results.slabs import save_tile
from fecc.scheduling.jobs import job
from fecc.stats.pairs.estimates import study_estimator
from fecc.stats.pairs.tiles import block_spans, estimate_tile

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0])["curve"], json.loads(snakemake.params.settings)
    bands = block_spans(len(curves), snakemake.params.bands)
    rows, columns = bands[int(snakemake.wildcards.row)], bands[int(snakemake.wildcards.column)]
    estimator = study_estimator(curves, snakemake.threads, **settings)
    save_tile(estimate_tile(curves, rows, columns, estimator), snakemake.output[0])

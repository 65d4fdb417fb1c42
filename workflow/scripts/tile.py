import json
from typing import Any

import numpy as np

from fecc.atomic import atomic
from fecc.pipeline.jobs import job
from fecc.results.netcdf import open_result
from fecc.stats.tiles import estimate_tile

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0])["curve"], json.loads(snakemake.params.settings)
    row, column = int(snakemake.wildcards.row), int(snakemake.wildcards.column)
    tile = estimate_tile(curves, snakemake.params.blocks, row, column, threads=snakemake.threads, **settings)
    with atomic(snakemake.output[0]) as part, part.open("wb") as stream:
        np.savez(stream, allow_pickle=False, **tile)

import json
from typing import Any

from fecc.pipeline.jobs import job
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.stats.margins import margins_in_blocks

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0]), json.loads(snakemake.params.settings)
    margins = margins_in_blocks(curves["curve"], snakemake.params.blocks, **settings)
    write_result(margins, snakemake.output[0], provenance(settings, snakemake.input, curves))

import json
from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.correlation import write_tile

snakemake: Any

with job(snakemake):
    keys, row, column = json.loads(snakemake.params.settings), snakemake.wildcards.row, snakemake.wildcards.column
    write_tile(snakemake.input.curves, keys, snakemake.params.bands, int(row), int(column), snakemake.output[0])

import json
from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.correlation import write_correlation

snakemake: Any

with job(snakemake):
    write_correlation(
        snakemake.input.curves,
        json.loads(snakemake.params.settings),
        snakemake.output[0],
        snakemake.params.blocks,
        snakemake.threads,
        snakemake.input.tiles,
    )

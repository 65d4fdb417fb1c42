from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.pair_table import write_pair_table

snakemake: Any

with job(snakemake):
    write_pair_table(snakemake.wildcards.result, dict(snakemake.input.items()), snakemake.output[0])

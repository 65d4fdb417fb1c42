import json
from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.margins import write_margins

snakemake: Any

with job(snakemake):
    write_margins(
        snakemake.input.curves, json.loads(snakemake.params.settings), snakemake.output[0], snakemake.params.blocks
    )

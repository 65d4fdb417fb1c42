import json
from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.diagnostics import write_diagnostics

snakemake: Any

with job(snakemake):
    write_diagnostics(
        snakemake.input.curves,
        snakemake.input.matrices,
        json.loads(snakemake.params.settings),
        snakemake.output.details,
        dict(snakemake.output.items()),
    )

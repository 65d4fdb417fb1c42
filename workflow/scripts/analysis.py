import json
from typing import Any

from fecc.analyses.task import run_analysis
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    run_analysis(
        snakemake.params.analysis,
        inputs=dict(snakemake.input.items()),
        keys=json.loads(snakemake.params.settings),
        result_path=snakemake.output[0],
        table_path=snakemake.output.get("table"),
        blocks=snakemake.params.blocks,
        threads=snakemake.threads,
    )

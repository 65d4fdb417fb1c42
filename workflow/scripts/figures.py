import json
from typing import Any

from fecc.results.findings import open_findings
from fecc.scheduling.jobs import job
from fecc.study.steps.figures import write_figures

snakemake: Any

with job(snakemake):
    keys = json.loads(snakemake.params.settings)
    with open_findings(dict(snakemake.input.items()), keys["reference"]) as found:
        write_figures(found, keys["figures"], snakemake.output[0], snakemake.threads)

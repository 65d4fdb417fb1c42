import json
from typing import Any

from fecc.scheduling.jobs import job
from fecc.study.steps.index import write_index

snakemake: Any

with job(snakemake):
    names = json.loads(snakemake.params.studies)
    write_index(names, snakemake.input.headlines, snakemake.output.page, snakemake.output.recent)

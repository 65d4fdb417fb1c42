import json
from pathlib import Path
from typing import Any

from fecc.atomic import write_text
from fecc.report.pages import index_page
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    summaries = [Path(path).read_text("utf-8") for path in snakemake.input.summaries]
    write_text(snakemake.output[0], index_page(json.loads(snakemake.params.studies), summaries))

from pathlib import Path
from typing import Any

from fecc.download.fetching import fetch
from fecc.download.request import Download
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    fetch(Download.from_json(snakemake.params.download), Path(snakemake.output[0]), snakemake.params.max_days_behind)

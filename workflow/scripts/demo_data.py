from typing import Any

from fecc.demo import write_demo_files
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    write_demo_files()

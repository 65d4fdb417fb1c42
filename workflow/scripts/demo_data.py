from typing import Any

from fecc.atomic import atomic
from fecc.demo import airports, synthetic_bars
from fecc.pipeline.jobs import job

snakemake: Any

with job(snakemake):
    for path, content in ((snakemake.output.airports, airports), (snakemake.output.bars, synthetic_bars)):
        with atomic(path) as part:
            part.write_bytes(content())

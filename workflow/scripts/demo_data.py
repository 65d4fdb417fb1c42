from typing import Any

from fecc.atomic import atomic
from fecc.demo import airports, flights, synthetic_bars
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    for name, content in {"flights": flights, "airports": airports, "bars": synthetic_bars}.items():
        with atomic(snakemake.output[name]) as part:
            part.write_bytes(content())

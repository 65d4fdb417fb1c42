from typing import Any

from fecc.building.roster import roster_of
from fecc.config.model import data_study
from fecc.scheduling.jobs import job
from fecc.scheduling.sources import record_reading
from fecc.study.steps.curves import join_blocks, write_curves

snakemake: Any

with job(snakemake):
    study = data_study(snakemake.params.reading)
    if snakemake.params.blocks > 1:
        join_blocks(study, snakemake.input.sources, snakemake.output[0])
    else:
        record_reading(snakemake.wildcards.study, 0, snakemake.input.sources)
        write_curves(study, roster_of(study), snakemake.output[0], snakemake.threads)

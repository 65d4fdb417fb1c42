from typing import Any

from fecc.building.awaited import awaiting_roster
from fecc.config.model import data_study
from fecc.scheduling.jobs import job
from fecc.scheduling.sources import record_reading
from fecc.study.steps.curves import write_block

snakemake: Any

with job(snakemake):
    study, block = data_study(snakemake.params.reading), int(snakemake.wildcards.block) - 1
    record_reading(snakemake.wildcards.study, block, snakemake.input.sources)
    roster = awaiting_roster(study)  # the files of the other blocks may be still to come, or gone again
    write_block(study, roster, snakemake.params.blocks, block, snakemake.output[0])

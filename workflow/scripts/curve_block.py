from typing import Any

from fecc.building.blocks import build_block
from fecc.building.roster import roster_of
from fecc.config.model import data_study
from fecc.results.curves_file import save_block
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    study = data_study(snakemake.params.reading)
    block = build_block(study, roster_of(study), snakemake.params.blocks, int(snakemake.wildcards.block) - 1)
    save_block(block, snakemake.output[0])

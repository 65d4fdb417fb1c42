from typing import Any

from fecc.config.model import data_study
from fecc.pipeline.building import build_block
from fecc.pipeline.jobs import job
from fecc.pipeline.roster import roster_of
from fecc.results.curves_file import save_block

snakemake: Any

with job(snakemake):
    study = data_study(snakemake.params.reading)
    block = build_block(study, roster_of(study), snakemake.params.blocks, int(snakemake.wildcards.block) - 1)
    save_block(block, snakemake.output[0])

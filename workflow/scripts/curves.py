import json
from typing import Any

from fecc.building.blocks import CURVE_NAMES, build_block, choices_of
from fecc.building.roster import roster_of
from fecc.config.model import data_study
from fecc.results.curves_file import saved_blocks, write_curves
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    study = data_study(snakemake.params.reading)
    if snakemake.params.blocks > 1:
        blocks, readings = saved_blocks(snakemake.input.sources)
    else:
        blocks = [build_block(study, roster_of(study), threads=snakemake.threads)]
        readings = blocks[0].readings.copy
    choices = choices_of(study, [each for block in blocks for each in block.readings])
    settings = json.loads(snakemake.params.reading)
    write_curves(blocks, readings, choices, CURVE_NAMES[study.kind], settings, snakemake.output[0])

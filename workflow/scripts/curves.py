import json
from typing import Any

from fecc.config.model import data_study
from fecc.pipeline.jobs import job
from fecc.results.curves_file import saved_blocks, write_curves
from fecc.study.building import QUANTITIES, build_block
from fecc.study.roster import roster_of

snakemake: Any

with job(snakemake):
    study = data_study(snakemake.params.reading)
    if snakemake.params.blocks > 1:
        blocks, series = saved_blocks(snakemake.input.sources)
    else:
        blocks = [build_block(study, roster_of(study), threads=snakemake.threads)]
        series = iter(blocks[0].series)
    write_curves(blocks, series, QUANTITIES[study.kind], json.loads(snakemake.params.reading), snakemake.output[0])

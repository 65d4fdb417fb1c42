import json
from typing import Any

from fecc.results.matrices import write_margins
from fecc.results.netcdf import open_result, provenance
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0]), json.loads(snakemake.params.settings)
    attrs = provenance(settings, snakemake.input, curves)
    write_margins(curves["curve"], snakemake.params.blocks, settings, snakemake.output[0], attrs)

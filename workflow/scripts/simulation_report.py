import json
from typing import Any

import pandas as pd

from fecc.atomic import write_text
from fecc.report.simulation_page import simulation_page, simulation_summary
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    tables = {name: pd.read_csv(path) for name, path in snakemake.input.items() if name != "figures"}
    settings = json.loads(snakemake.params.settings)
    write_text(
        snakemake.output.page, simulation_page(snakemake.params.name, settings, snakemake.input.figures, **tables)
    )
    write_text(snakemake.output.summary, simulation_summary(tables["bias"], settings))

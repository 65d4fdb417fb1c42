from typing import Any

import pandas as pd

from fecc.plots.gallery import save_gallery
from fecc.plots.simulation_figures import simulation_figures
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    tables = {name: pd.read_csv(path) for name, path in snakemake.input.items()}
    save_gallery(simulation_figures(**tables, seed=snakemake.params.seed), snakemake.output[0], synthetic=True)

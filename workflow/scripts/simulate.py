import json
from typing import Any

from fecc.messages import progress
from fecc.results.csv_file import write_csv
from fecc.scheduling.jobs import job
from fecc.simulation.tables import bias_table, phase_shift_table, random_weights_table

snakemake: Any

with job(snakemake):
    settings = json.loads(snakemake.params.settings)
    shared = {"replications": settings["replications"], "seed": settings["seed"], "threads": snakemake.threads}
    tables = {
        "bias": bias_table(
            **settings, threads=snakemake.threads, done=progress(f"{snakemake.wildcards.study}: simulated")
        ),
        "shift": phase_shift_table(settings["rhos"], **shared),
        "weights": random_weights_table(max(settings["sizes"]), **shared),
    }
    for name, table in tables.items():
        write_csv([dict(table.items())], snakemake.output[name])

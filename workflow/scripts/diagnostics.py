import json
from typing import Any

from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import extreme_day_rows
from fecc.scheduling.jobs import job
from fecc.stats.evidence.details import evidence_for
from fecc.stats.evidence.notable import notable_details
from fecc.stats.labels import ESTIMATES
from fecc.stats.recipe.choices import Recipe
from fecc.world.places import km_between

snakemake: Any

with job(snakemake):
    curves, result = open_result(snakemake.input.curves), open_result(snakemake.input.matrices)
    km = km_between(curves["lat"].values, curves["lon"].values) if "lat" in curves.coords else None
    details = notable_details(curves["curve"], result, Recipe(**json.loads(snakemake.params.settings)), km)
    write_result(details, snakemake.output.details, provenance({}, [snakemake.input.matrices], result))
    for estimate in ESTIMATES:
        rows = extreme_day_rows(evidence_for(details, estimate), bool(synthetic_label(curves)))
        write_csv(rows, snakemake.output[estimate])

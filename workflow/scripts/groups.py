import json
from typing import Any

from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import group_rows
from fecc.scheduling.jobs import job
from fecc.stats.groups.membership import groups_of
from fecc.stats.recipe.choices import Recipe

snakemake: Any

with job(snakemake):
    curves, result = open_result(snakemake.input.curves), open_result(snakemake.input.matrices)
    cut, recipe = snakemake.params.cut, Recipe(**json.loads(snakemake.params.settings))
    groups = groups_of(curves["curve"], result, cut, recipe, snakemake.threads)
    write_result(groups, snakemake.output.groups, provenance({"groups": cut}, [], result))
    write_csv(group_rows(groups, bool(synthetic_label(curves))), snakemake.output.table)

import json
from typing import Any

from fecc.pipeline.jobs import job
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import change_rows, write_csv
from fecc.stats.change import compare_periods, periods_of
from fecc.stats.inputs import as_curves
from fecc.stats.recipe.choices import Recipe

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input[0]), json.loads(snakemake.params.settings)
    recipe = Recipe(**{key: value for key, value in settings.items() if key != "periods"})
    periods = {name: as_curves(own) for name, own in periods_of(curves["curve"], settings["periods"]).items()}
    result = compare_periods(periods, recipe, snakemake.threads)
    write_result(result, snakemake.output.matrices, provenance(settings, snakemake.input, curves))
    write_csv(change_rows(result, bool(synthetic_label(curves))), snakemake.output.table)

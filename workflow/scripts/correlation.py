import json
from typing import Any

import numpy as np

from fecc.pipeline.jobs import job
from fecc.results.netcdf import open_result, provenance, write_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import pair_rows, write_csv
from fecc.stats.correlation import share_attrs
from fecc.stats.recipe.bootstrap import resamples_for
from fecc.stats.recipe.choices import Recipe
from fecc.stats.tiles import assemble, estimate_tile

snakemake: Any

with job(snakemake):
    curves, settings = open_result(snakemake.input.curves), json.loads(snakemake.params.settings)
    settings["bootstrap"] = resamples_for(settings["bootstrap"], *curves["curve"].shape)
    if snakemake.input.tiles:
        result = assemble(curves["series"], (dict(np.load(path)) for path in snakemake.input.tiles))
    else:
        whole = estimate_tile(curves["curve"], 1, 0, 0, threads=snakemake.threads, **settings)
        result = assemble(curves["series"], [whole])
    result.attrs |= share_attrs(Recipe(extreme_share=settings["extreme_share"]), curves.sizes["day"])
    write_result(result, snakemake.output.matrices, provenance(settings, [snakemake.input.curves], curves))
    write_csv(pair_rows(result, bool(synthetic_label(curves))), snakemake.output.table)

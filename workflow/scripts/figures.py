import json
from typing import Any

from fecc.plots.gallery import save_gallery
from fecc.plots.study_figures import study_figures
from fecc.results.findings import Findings
from fecc.results.netcdf import open_result
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    results = {name: open_result(path) for name, path in snakemake.input.items()}
    settings = json.loads(snakemake.params.settings)
    found = Findings(**results, wish=settings["reference"], key_warnings=())
    figures = study_figures(found, with_pairs=settings["figures"] == "all")
    save_gallery(figures, snakemake.output[0], bool(found.synthetic), snakemake.threads)

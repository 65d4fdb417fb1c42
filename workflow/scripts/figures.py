import json
from typing import Any

from fecc.pipeline.jobs import job
from fecc.plots.gallery import save_gallery
from fecc.plots.study_figures import study_figures
from fecc.results.findings import Findings
from fecc.results.netcdf import open_result

snakemake: Any

with job(snakemake):
    found = Findings(**{name: open_result(path) for name, path in snakemake.input.items()})
    figures = study_figures(found, **json.loads(snakemake.params.settings))
    save_gallery(figures, snakemake.output[0], synthetic=bool(found.synthetic))

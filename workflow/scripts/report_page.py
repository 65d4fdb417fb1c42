from typing import Any

from fecc.atomic import write_text
from fecc.pipeline.jobs import job
from fecc.report.study_page import study_page
from fecc.report.summary import study_summary
from fecc.results.findings import Findings
from fecc.results.netcdf import open_result

snakemake: Any

with job(snakemake):
    found = Findings(**{name: open_result(path) for name, path in snakemake.input.items() if name != "figures"})
    write_text(snakemake.output.page, study_page(snakemake.params.name, found, snakemake.input.figures))
    write_text(snakemake.output.summary, study_summary(found))

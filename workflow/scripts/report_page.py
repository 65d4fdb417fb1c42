import json
from typing import Any

from fecc.atomic import write_text
from fecc.messages import say
from fecc.report.study_page import study_page
from fecc.report.summary import study_brief, study_summary
from fecc.results.findings import Findings
from fecc.results.netcdf import open_result
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    results = {name: open_result(path) for name, path in snakemake.input.items()}
    wish = json.loads(snakemake.params.settings)["reference"]
    found = Findings(**results, wish=wish, key_warnings=json.loads(snakemake.params.key_warnings))
    write_text(snakemake.output.summary, study_summary(found))
    write_text(snakemake.output.brief, study_brief(found))
    write_text(snakemake.output.page, study_page(snakemake.params.name, found))
    say(f"{snakemake.wildcards.study}: the report is ready, {snakemake.output.page}")

import json
from typing import Any

from fecc.messages import say
from fecc.results.findings import open_findings
from fecc.scheduling.jobs import job
from fecc.study.steps.report import write_page, write_summaries

snakemake: Any

with job(snakemake):
    wish, key_warnings = json.loads(snakemake.params.settings)["reference"], json.loads(snakemake.params.key_warnings)
    with open_findings(dict(snakemake.input.items()), wish, key_warnings) as found:
        write_summaries(found, snakemake.output.summary, snakemake.output.brief, snakemake.output.headlines)
        write_page(found, snakemake.params.name, snakemake.params.files, snakemake.output.page)
    say(f"{snakemake.wildcards.study}: the report is ready, {snakemake.output.page}")

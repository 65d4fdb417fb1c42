from typing import Any

from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_result
from fecc.results.notes import synthetic_label
from fecc.results.tables import change_rows, pair_rows
from fecc.scheduling.jobs import job

snakemake: Any

with job(snakemake):
    rows = {"correlation": pair_rows, "change": change_rows}[snakemake.wildcards.result]
    synthetic = bool(synthetic_label(open_result(snakemake.input.curves)))
    write_csv(rows(open_result(snakemake.input.matrices), synthetic), snakemake.output[0])

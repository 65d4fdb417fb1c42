from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/curves.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/index.html",
        expand("results/{study}/{file}", study=PLANS, file=DATA_RESULTS),
        expand("results/{study}/change.{form}", study=COMPARED, form=["nc", "csv"]),
        expand("results/{study}/{file}", study=SIMULATIONS, file=SIMULATION_RESULTS),

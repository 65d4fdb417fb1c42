from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/curves.smk"
include: "workflow/rules/statistics.smk"
include: "workflow/rules/analyses.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/report.smk"


onstart:
    before_jobs(workflow, PLANS)


rule all:
    input:
        rules.index.output,
        [f"results/{study}/{file}" for study, plan in PLANS.items() for file in study_files(plan.study)],
        expand("results/{study}/{file}", study=SIMULATIONS, file=SIMULATION_RESULTS),

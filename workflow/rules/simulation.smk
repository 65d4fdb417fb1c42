rule simulate:
    input:
        RECORDS_BEGUN,
    output:
        bias="results/{study}/simulation.csv",
        shift="results/{study}/phase_shift.csv",
        weights="results/{study}/random_weights.csv",
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    params:
        settings=lambda wildcards: SIMULATIONS[wildcards.study].model_dump_json(exclude={"kind"}),
        code=code("simulate.py"),
    log:
        "results/{study}/logs/simulate.log",
    message:
        "fecc: {wildcards.study}: simulating"
    threads: 16
    resources:
        mem_mb=1500,
    script:
        "../scripts/simulate.py"


rule simulation_figures:
    input:
        **rules.simulate.output,
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
        ),
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    params:
        seed=lambda wildcards: SIMULATIONS[wildcards.study].seed,
        code=code("simulation_figures.py"),
    log:
        "results/{study}/logs/figures.log",
    message:
        "fecc: {wildcards.study}: drawing the figures"
    resources:
        mem_mb=1000,
    script:
        "../scripts/simulation_figures.py"


rule simulation_report:
    input:
        **rules.simulate.output,
        figures="results/{study}/figures",
    output:
        page=report("results/{study}/report.html", caption="../report/page.rst", category="{study}"),
        summary="results/{study}/summary.txt",
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    params:
        name=lambda wildcards: STUDIES[wildcards.study],
        settings=rules.simulate.params.settings,
        code=code("simulation_report.py"),
    log:
        "results/{study}/logs/report.log",
    resources:
        mem_mb=500,
    script:
        "../scripts/simulation_report.py"

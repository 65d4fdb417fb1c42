rule simulate:
    input:
        basis("simulate"),
    output:
        bias="results/{study}/simulation.csv",
        shift="results/{study}/phase_shift.csv",
        weights="results/{study}/random_weights.csv",
    log:
        "results/{study}/logs/simulate.log",
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    threads: 16
    resources:
        mem_mb=base_memory(1000),
    params:
        settings=lambda wildcards: SIMULATIONS[wildcards.study].model_dump_json(exclude={"kind"}),
        code=code("simulate.py"),
    message:
        "fecc: {wildcards.study}: simulating"
    script:
        "../scripts/simulate.py"


rule simulation_figures:
    input:
        basis("simulation_figures"),
        **rules.simulate.output,
    output:
        report(
            update(directory("results/{study}/figures")),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
        ),
    log:
        "results/{study}/logs/figures.log",
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    localrule: True
    resources:
        mem_mb=base_memory(500),
    params:
        seed=lambda wildcards: SIMULATIONS[wildcards.study].seed,
        code=code("simulation_figures.py"),
    message:
        "fecc: {wildcards.study}: drawing the figures"
    script:
        "../scripts/simulation_figures.py"


rule simulation_report:
    input:
        basis("simulation_report"),
        **rules.simulate.output,
        figures="results/{study}/figures",
    output:
        page=report("results/{study}/report.html", caption="../report/page.rst", category="{study}"),
        summary="results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    wildcard_constraints:
        study=one_of(SIMULATIONS),
    localrule: True
    resources:
        mem_mb=base_memory(),
    params:
        name=lambda wildcards: STUDIES[wildcards.study],
        settings=rules.simulate.params.settings,
        code=code("simulation_report.py"),
    script:
        "../scripts/simulation_report.py"

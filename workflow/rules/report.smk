import json

FINDINGS = {name: f"results/{{study}}/{name}.nc" for name in ("curves", "margins", "correlation", "diagnostics")}


rule figures:
    input:
        **FINDINGS,
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
        ),
    wildcard_constraints:
        study=DATA,
    params:
        settings=planned(lambda plan: plan.settings({"reference"})),
        code=code("figures.py"),
    log:
        "results/{study}/logs/figures.log",
    message:
        "fecc: {wildcards.study}: drawing the figures"
    resources:
        mem_mb=planned(lambda plan: plan.memory_mb(matrices=True)),
    script:
        "../scripts/figures.py"


rule report_page:
    input:
        **FINDINGS,
        figures="results/{study}/figures",
    output:
        page=report("results/{study}/report.html", caption="../report/page.rst", category="{study}"),
        summary="results/{study}/summary.txt",
    wildcard_constraints:
        study=DATA,
    params:
        name=planned(lambda plan: plan.name),
        code=code("report_page.py"),
    log:
        "results/{study}/logs/report.log",
    resources:
        mem_mb=planned(lambda plan: plan.memory_mb(matrices=True)),
    script:
        "../scripts/report_page.py"


rule index:
    localrule: True
    input:
        expand("results/{study}/summary.txt", study=STUDIES),
    output:
        "results/index.html",
    params:
        studies=lambda wildcards: json.dumps(STUDIES),
        code=code("index.py"),
    log:
        "results/logs/index.log",
    resources:
        mem_mb=200,
    script:
        "../scripts/index.py"

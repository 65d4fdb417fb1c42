import json


def findings(wildcards):
    names = ["curves", "margins", "correlation", "diagnostics"] + ["change"] * (wildcards.study in COMPARED)
    return {name: f"results/{wildcards.study}/{name}.nc" for name in names}


rule figures:
    input:
        unpack(findings),
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
        ),
    log:
        "results/{study}/logs/figures.log",
    wildcard_constraints:
        study=DATA,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(matrices=True)),
    params:
        settings=planned(lambda plan: plan.settings({"reference"})),
        code=code("figures.py"),
    message:
        "fecc: {wildcards.study}: drawing the figures"
    script:
        "../scripts/figures.py"


rule report_page:
    input:
        unpack(findings),
        figures="results/{study}/figures",
    output:
        page=report("results/{study}/report.html", caption="../report/page.rst", category="{study}"),
        summary="results/{study}/summary.txt",
    log:
        "results/{study}/logs/report.log",
    wildcard_constraints:
        study=DATA,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(matrices=True)),
    params:
        name=planned(lambda plan: plan.name),
        code=code("report_page.py"),
    script:
        "../scripts/report_page.py"


rule index:
    input:
        expand("results/{study}/summary.txt", study=STUDIES),
    output:
        "results/index.html",
    log:
        "results/logs/index.log",
    localrule: True
    resources:
        mem_mb=base_memory(),
    params:
        studies=lambda wildcards: json.dumps(STUDIES),
        code=code("index.py"),
    script:
        "../scripts/index.py"

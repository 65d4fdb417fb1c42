rule figures:
    input:
        basis("figures"),
        unpack(findings),
    output:
        report(
            update(directory("results/{study}/figures")),  # or Snakemake would delete a user's files in it
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
        ),
    log:
        "results/{study}/logs/figures.log",
    wildcard_constraints:
        study=DATA,
    localrule: ALL_SMALL
    threads: planned(drawers)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb() + 150 * drawers(plan)),
    params:
        settings=settings("figures"),
        inputs=findings,
        code=code("figures.py", analysis_parts("*", "figures")),
    message:
        "fecc: {wildcards.study}: drawing the figures"
    script:
        "../scripts/figures.py"


rule report_page:
    input:
        basis("report_page"),
        unpack(findings),
    output:
        page=report("results/{study}/report.html", caption="../report/page.rst", category="{study}"),
        summary="results/{study}/summary.txt",
        brief="results/{study}/brief.txt",
        headlines="results/{study}/headlines.json",
    log:
        "results/{study}/logs/report.log",
    wildcard_constraints:
        study=DATA,
    priority: 2  # before the figures and tables
    localrule: True  # so that the line about the report reaches the user
    # A small study's page takes about as long as the figures' job needs to start, so it holds no core from that job.
    threads: planned(lambda plan: 1 if drawers(plan) == 1 else 0)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb()),
    params:
        name=planned(lambda plan: plan.name),
        settings=settings("report"),
        # A key that takes a file away must start some job, since outdated files are removed only before one.
        files=planned(lambda plan: study_files(plan.study)),
        key_warnings=planned(lambda plan: json.dumps(plan.key_warnings)),
        code=code("report_page.py", analysis_parts("*", "figures", "section")),
    script:
        "../scripts/report_page.py"


rule index:
    input:
        basis("index"),
        headlines=[f"results/{study}/{'headlines.json' if study in PLANS else 'summary.txt'}" for study in STUDIES],
    output:
        page="results/index.html",
        recent="results/recent.md",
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

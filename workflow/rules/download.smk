"""Only downloads that are due have a rule, so no change to the code or the settings can repeat one."""

from fecc.demo import AIRPORTS, BARS

DUE = {
    receipt: download
    for plan in PLANS.values()
    for download, receipt in plan.receipts.items()
    if not Path(receipt).exists()
}

for source in sorted({download.source for download in DUE.values()}):
    slot = source.replace("-", "_")
    # Each service gets one request at a time.
    workflow.register_resource(slot, 1)

    rule:
        name:
            f"download_{slot}"
        localrule: True
        output:
            "data/{request}.json",
        wildcard_constraints:
            request=one_of(path[len("data/") : -len(".json")] for path in DUE if DUE[path].source == source),
        params:
            download=lambda wildcards: DUE[f"data/{wildcards.request}.json"].to_json(),
        log:
            "results/logs/{request}.log",
        retries: 0
        resources:
            mem_mb=1000,
            **{slot: 1},
        script:
            "../scripts/download.py"


rule demo_data:
    localrule: True
    output:
        airports=AIRPORTS,
        bars=BARS,
    params:
        code=code("demo_data.py"),
    log:
        "results/logs/demo_data.log",
    resources:
        mem_mb=500,
    script:
        "../scripts/demo_data.py"

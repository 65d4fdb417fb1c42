# Only downloads that are due have a rule, so no change to the code or the settings can repeat one.

from fecc.demo import AIRPORTS, BARS, FLIGHTS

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
        output:
            "data/{request}.json",
        log:
            "results/logs/{request}.log",
        wildcard_constraints:
            request=one_of(path[len("data/") : -len(".json")] for path in DUE if DUE[path].source == source),
        retries: 0
        localrule: True
        resources:
            **{slot: 1},
            mem_mb=base_memory(500),
        params:
            download=lambda wildcards: DUE[f"data/{wildcards.request}.json"].to_json(),
            max_days_behind=lambda wildcards: max_days_behind(DUE[f"data/{wildcards.request}.json"]),
        script:
            "../scripts/download.py"


rule demo_data:
    input:
        basis("demo_data"),
    output:
        flights=FLIGHTS,
        airports=AIRPORTS,
        bars=BARS,
    log:
        "results/logs/demo_data.log",
    localrule: True
    resources:
        mem_mb=base_memory(),
    params:
        code=code("demo_data.py"),
    script:
        "../scripts/demo_data.py"

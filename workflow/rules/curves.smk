rule curve_block:
    input:
        basis("curve_block"),
        sources=lambda wildcards: sources(PLANS[wildcards.study], int(wildcards.block) - 1),
    output:
        temp("results/{study}/blocks/{block}.pickle"),
    log:
        "results/{study}/logs/curve_block-{block}.log",
    wildcard_constraints:
        study=TILED,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        reading=planned(lambda plan: reading_keys(plan.study)),
        blocks=planned(lambda plan: plan.blocks),
        stamps=lambda wildcards: stamps(wildcards.study),
        code=code("curve_block.py"),
    message:
        "fecc: {wildcards.study}: reading block {wildcards.block} of {params.blocks}"
    script:
        "../scripts/curve_block.py"


rule curves:
    input:
        basis("curves"),
        sources=sources_or_blocks,
    output:
        "results/{study}/curves.nc",
    log:
        "results/{study}/logs/curves.log",
    wildcard_constraints:
        study=DATA,
    localrule: ALL_SMALL
    threads: planned(threads_for_reading)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        reading=planned(lambda plan: reading_keys(plan.study)),
        blocks=planned(lambda plan: plan.blocks),
        stamps=lambda wildcards: stamps(wildcards.study),
        code=code("curves.py", [SCRIPTS / "curve_block.py"]),
    message:
        "fecc: {wildcards.study}: building the daily curves"
    script:
        "../scripts/curves.py"

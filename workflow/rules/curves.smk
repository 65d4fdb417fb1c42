from fecc.demo import DEMO_FILES


def sources(plan, block=None):
    """Return a block's inputs. The user's files are watched through `stamps`, which also notices an older file."""
    files = [path for path in plan.user_files(block) if not re.search("[{}]", path)]
    return [path if path in DEMO_FILES else ancient(path) for path in files] + plan.downloads(block)


def sources_or_blocks(wildcards):
    plan = PLANS[wildcards.study]
    if plan.blocks == 1:
        return sources(plan)
    return [f"results/{wildcards.study}/blocks/{block}.pickle" for block in range(1, plan.blocks + 1)]


rule curve_block:
    input:
        lambda wildcards: sources(PLANS[wildcards.study], int(wildcards.block) - 1),
    output:
        temp("results/{study}/blocks/{block}.pickle"),
    log:
        "results/{study}/logs/curve_block-{block}.log",
    wildcard_constraints:
        study=TILED,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        reading=planned(lambda plan: plan.reading()),
        blocks=planned(lambda plan: plan.blocks),
        stamps=planned(lambda plan: plan.stamps()),
        code=code("curve_block.py"),
    message:
        "fecc: {wildcards.study}: reading block {wildcards.block} of {params.blocks}"
    script:
        "../scripts/curve_block.py"


rule curves:
    input:
        sources=sources_or_blocks,
        records=RECORDS_BEGUN,
    output:
        "results/{study}/curves.nc",
    log:
        "results/{study}/logs/curves.log",
    wildcard_constraints:
        study=DATA,
    threads: planned(threads_for_reading)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        reading=planned(lambda plan: plan.reading()),
        blocks=planned(lambda plan: plan.blocks),
        stamps=planned(lambda plan: plan.stamps()),
        code=code("curves.py") + code("curve_block.py"),
    message:
        "fecc: {wildcards.study}: building the daily curves"
    script:
        "../scripts/curves.py"

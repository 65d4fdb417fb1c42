def tiles(wildcards):
    plan = PLANS[wildcards.study]
    return [f"results/{wildcards.study}/tiles/{row}-{column}.npz" for row, column in plan.tiles if plan.blocks > 1]


def tile_label(wildcards):
    every = PLANS[wildcards.study].tiles
    return f"{every.index((int(wildcards.row), int(wildcards.column))) + 1} of {len(every)}"


rule margins:
    input:
        "results/{study}/curves.nc",
    output:
        "results/{study}/margins.nc",
    log:
        "results/{study}/logs/margins.log",
    wildcard_constraints:
        study=DATA,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
    params:
        settings=planned(lambda plan: plan.settings(RECIPE_KEYS - {"k", "extreme_share"})),
        blocks=planned(lambda plan: plan.blocks),
        code=code("margins.py"),
    script:
        "../scripts/margins.py"


rule tile:
    input:
        "results/{study}/curves.nc",
    output:
        temp("results/{study}/tiles/{row}-{column}.npz"),
    log:
        "results/{study}/logs/tile-{row}-{column}.log",
    wildcard_constraints:
        study=TILED,
    threads: 1
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
    params:
        settings=planned(lambda plan: plan.settings(STATISTICAL_KEYS)),
        blocks=planned(lambda plan: plan.blocks),
        label=tile_label,
        code=code("tile.py"),
    message:
        "fecc: {wildcards.study}: estimating tile {params.label}"
    script:
        "../scripts/tile.py"


rule correlation:
    input:
        curves="results/{study}/curves.nc",
        tiles=tiles,
    output:
        matrices="results/{study}/correlation.nc",
        table="results/{study}/correlation.csv",
    log:
        "results/{study}/logs/correlation.log",
    wildcard_constraints:
        study=DATA,
    threads: planned(threads_for)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=int(plan.blocks == 1), matrices=True)),
    params:
        settings=planned(lambda plan: plan.settings(STATISTICAL_KEYS)),
        code=code("correlation.py") + code("tile.py"),
    message:
        "fecc: {wildcards.study}: computing the matrices"
    script:
        "../scripts/correlation.py"


rule change:
    input:
        "results/{study}/curves.nc",
    output:
        matrices="results/{study}/change.nc",
        table="results/{study}/change.csv",
    log:
        "results/{study}/logs/change.log",
    wildcard_constraints:
        study=one_of(COMPARED),
    threads: planned(threads_for)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2, matrices=True)),
    params:
        settings=planned(lambda plan: plan.settings(RECIPE_KEYS - {"k", "target_alpha"} | {"periods"})),
        code=code("change.py"),
    message:
        "fecc: {wildcards.study}: comparing the periods"
    script:
        "../scripts/change.py"


rule diagnostics:
    input:
        curves="results/{study}/curves.nc",
        matrices="results/{study}/correlation.nc",
    output:
        details="results/{study}/diagnostics.nc",
        rho="results/{study}/extreme_days.csv",
        rho_stable="results/{study}/extreme_days_stable.csv",
    log:
        "results/{study}/logs/diagnostics.log",
    wildcard_constraints:
        study=DATA,
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1, matrices=True)),
    params:
        settings=planned(lambda plan: plan.settings()),
        code=code("diagnostics.py"),
    script:
        "../scripts/diagnostics.py"

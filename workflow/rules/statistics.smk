rule margins:
    input:
        "results/{study}/curves.nc",
    output:
        "results/{study}/margins.nc",
    log:
        "results/{study}/logs/margins.log",
    wildcard_constraints:
        study=DATA,
    localrule: ALL_SMALL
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
        temp("results/{study}/tiles/{row}-{column}.pickle"),
    log:
        "results/{study}/logs/tile-{row}-{column}.log",
    wildcard_constraints:
        study=TILED,
    priority: lambda wildcards: 1 + (wildcards.row != wildcards.column)  # the larger first, so that all end together
    threads: 1
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
    params:
        settings=planned(lambda plan: plan.settings(STATISTICAL_KEYS)),
        bands=planned(lambda plan: plan.bands),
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
        "results/{study}/correlation.nc",
    log:
        "results/{study}/logs/correlation.log",
    wildcard_constraints:
        study=DATA,
    localrule: ALL_SMALL
    threads: planned(lambda plan: 1 if plan.tiles else threads_for_pairs(plan))
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=0 if plan.tiles else 2)),
    params:
        settings=planned(lambda plan: plan.settings(STATISTICAL_KEYS)),
        pairs=planned(lambda plan: plan.pair_settings()),
        blocks=planned(lambda plan: plan.blocks),
        code=code("correlation.py", "tile.py"),
    message:
        "fecc: {wildcards.study}: computing the matrices"
    script:
        "../scripts/correlation.py"


rule change:
    input:
        "results/{study}/curves.nc",
    output:
        "results/{study}/change.nc",
    log:
        "results/{study}/logs/change.log",
    wildcard_constraints:
        study=one_of(COMPARED),
    localrule: ALL_SMALL
    threads: planned(threads_for_pairs)
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
    params:
        settings=planned(lambda plan: plan.settings(RECIPE_KEYS - {"k", "target_alpha"} | {"periods"})),
        pairs=planned(lambda plan: plan.pair_settings()),
        blocks=planned(lambda plan: plan.blocks),
        code=code("change.py"),
    message:
        "fecc: {wildcards.study}: comparing the periods"
    script:
        "../scripts/change.py"


rule groups:
    input:
        curves="results/{study}/curves.nc",
        matrices="results/{study}/correlation.nc",
    output:
        groups="results/{study}/groups.nc",
        table="results/{study}/groups.csv",
    log:
        "results/{study}/logs/groups.log",
    wildcard_constraints:
        study=one_of(GROUPED),
    priority: 1
    localrule: ALL_SMALL
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
    params:
        settings=planned(lambda plan: plan.settings()),
        cut=planned(lambda plan: plan.study.groups),
        code=code("groups.py"),
    script:
        "../scripts/groups.py"


rule pair_table:
    input:
        curves="results/{study}/curves.nc",
        matrices="results/{study}/{result}.nc",
    output:
        "results/{study}/{result,correlation|change}.csv",
    log:
        "results/{study}/logs/{result}_table.log",
    wildcard_constraints:
        study=DATA,
    localrule: ALL_SMALL
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb()),
    params:
        code=code("pair_table.py"),
    script:
        "../scripts/pair_table.py"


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
    priority: 1
    localrule: ALL_SMALL
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        settings=planned(lambda plan: plan.settings()),
        code=code("diagnostics.py"),
    script:
        "../scripts/diagnostics.py"

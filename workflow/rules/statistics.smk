rule margins:
    input:
        basis("margins"),
        curves="results/{study}/curves.nc",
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
        settings=settings("margins"),
        blocks=planned(lambda plan: plan.blocks),
        code=code("margins.py"),
    script:
        "../scripts/margins.py"


rule tile:
    input:
        basis("tile"),
        curves="results/{study}/curves.nc",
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
        settings=settings("correlation"),
        bands=planned(lambda plan: plan.bands),
        label=tile_label,
        code=code("tile.py"),
    message:
        "fecc: {wildcards.study}: estimating tile {params.label}"
    script:
        "../scripts/tile.py"


rule correlation:
    input:
        basis("correlation"),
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
        settings=settings("correlation"),
        blocks=planned(lambda plan: plan.blocks),
        code=code("correlation.py", [SCRIPTS / "tile.py"]),
    message:
        "fecc: {wildcards.study}: computing the matrices"
    script:
        "../scripts/correlation.py"


rule pair_table:
    input:
        basis("pair_table"),
        unpack(table_inputs),
    output:
        "results/{study}/{result}.csv",
    log:
        "results/{study}/logs/{result}_table.log",
    wildcard_constraints:
        study=DATA,
        result=one_of(["correlation", *(analysis.name for analysis in WITH_JOBS if analysis.is_by_pair)]),
    priority: 1  # after what the report needs, and before the figures, which a large study draws in less time
    localrule: ALL_SMALL
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb()),
    params:
        inputs=table_inputs,
        code=lambda wildcards: code("pair_table.py", analysis_parts(wildcards.result, "step")),
    script:
        "../scripts/pair_table.py"


rule diagnostics:
    input:
        basis("diagnostics"),
        curves="results/{study}/curves.nc",
        matrices="results/{study}/correlation.nc",
    output:
        details="results/{study}/diagnostics.nc",
        rho="results/{study}/extreme_days.csv",
        rho_stable="results/{study}/extreme_days_stable.csv",
        dropped="results/{study}/dropped_days.csv",
    log:
        "results/{study}/logs/diagnostics.log",
    wildcard_constraints:
        study=DATA,
    priority: 2
    localrule: ALL_SMALL
    resources:
        mem_mb=memory(lambda plan: plan.memory_mb(blocks=1)),
    params:
        settings=settings("diagnostics"),
        code=code("diagnostics.py"),
    script:
        "../scripts/diagnostics.py"

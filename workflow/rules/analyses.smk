# Each analysis in fecc/analyses/catalogue.py, such as groups or change, has a rule of its own name.
for analysis in WITH_JOBS:

    rule:
        name:
            analysis.name
        input:
            basis(analysis.name),
            **results("curves", *analysis.needs),
        output:
            **analysis_files(analysis),
        log:
            f"results/{{study}}/logs/{analysis.name}.log",
        wildcard_constraints:
            study=studies_with(analysis),
        priority: 2
        localrule: ALL_SMALL
        threads: planned(threads_for_pairs) if analysis.is_by_pair else 1
        resources:
            mem_mb=memory(lambda plan: plan.memory_mb(blocks=2)),
        params:
            analysis=analysis.name,
            settings=settings(analysis.name),
            blocks=planned(lambda plan: plan.blocks),
            code=code("analysis.py", analysis_parts(analysis.name, "step")),
        script:
            "../scripts/analysis.py"

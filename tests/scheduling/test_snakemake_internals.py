"""Every private name and log phrase of Snakemake that fecc relies on, tried in a workflow that has nothing of fecc."""

import pytest
from warm_snakemake import snakemake

from fecc.cli.snakemake_log import JOBS_BEGIN, NO_JOBS, PROGRESS_LINE

# By the file of fecc that uses them, expressions that must be true in a module of a running workflow.
WHILE_PARSED = {
    "scheduling/run_config.py": [
        "workflow.modifier.is_main_snakefile() is False",
        "workflow.modifier.path_modifier.replace_prefix('results/') == 'moved/results/'",
        "workflow.config_settings.config == {'size': 3}",
        "list(workflow.config_settings.configfiles) == []",
        "workflow.is_main_process",
    ],
}
AT_THE_START = {
    "scheduling/startup.py": [
        "[job.rule.params.get('analysis') for job in workflow.dag.needrun_jobs() if job.output] == ['groups']",
        "all(job.rule.snakefile and job.wildcards_dict == {} and job.rule.script is None for job in workflow.dag.jobs)",
        "all(job.is_local for job in workflow.dag.jobs)",
        "workflow.executor_plugin.name == 'local' and hasattr(workflow, 'executor_settings')",
    ],
    "workflow/rules/common.smk": ["[each.is_producer('moved/made') for each in workflow.rules] == [False, True]"],
}
PARENT = """
rule all:
    input: "moved/made"

module inner:
    snakefile: "inner.smk"
    prefix: "moved"

use rule * from inner
"""
MODULE = """
def check(expressions):
    for expression in expressions:
        try:
            print("holds" if eval(expression) else "fails", expression, flush=True)
        except Exception as error:
            print("fails", expression, repr(error), flush=True)

check({while_parsed!r})

def hook(wildcards):
    workflow._onstart = lambda log: check({at_the_start!r})
    return []

rule make:
    input: hook
    output: touch("made")
    params: analysis="groups"
    message: "fecc: at work"
    shell: "true"
"""


@pytest.mark.slow
def test_snakemake_still_has_what_fecc_relies_on(tmp_path):
    while_parsed, at_the_start = (sum(each.values(), []) for each in (WHILE_PARSED, AT_THE_START))
    (tmp_path / "Snakefile").write_text(PARENT)
    (tmp_path / "inner.smk").write_text(MODULE.format(while_parsed=while_parsed, at_the_start=at_the_start))
    first, second = (snakemake(tmp_path, "--config", "size=3").split("\n") for _ in range(2))
    for user, expressions in (*WHILE_PARSED.items(), *AT_THE_START.items()):
        for expression in expressions:
            assert f"holds {expression}" in first, f"Snakemake has changed `{expression}` or `_onstart`. Mend {user}."
    phrases = [
        [any(line.startswith(phrase) for line in log) for phrase in (JOBS_BEGIN, NO_JOBS)] for log in (first, second)
    ]
    progress = [shown[1] for shown in map(PROGRESS_LINE.match, first) if shown]
    assert (phrases, progress) == ([[True, False], [False, True]], ["at work"]), "Mend cli/snakemake_log.py."

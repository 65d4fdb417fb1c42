# Check the config and plan every study, before any job starts. Then come the functions that the rules call.

import json
import re
from functools import cache
from pathlib import Path

from fecc.analyses.catalogue import WITH_JOBS, analyses_of
from fecc.bundled import SCRIPTS
from fecc.config.model import reading_keys
from fecc.scheduling.basis import basis_file
from fecc.scheduling.fingerprint import analysis_parts, code_digest
from fecc.scheduling.run_config import is_module
from fecc.scheduling.sources import sources_of, stamps_of
from fecc.scheduling.startup import before_jobs, join_parents_start, start
from fecc.study.outputs import result_names, step_keys, study_files, table_sources
from fecc.study.plan import BASE_MB, are_small, figure_workers

# There is no `configfile:`, since Snakemake would merge it with the user's.
STUDIES, PLANS, SIMULATIONS = start(workflow)
IS_MODULE = is_module(workflow)
# On a cluster, a job of a few seconds would wait far longer for its turn and for the next poll.
ALL_SMALL = are_small(PLANS.values())

SIMULATION_RESULTS = [
    "simulation.csv",
    "phase_shift.csv",
    "random_weights.csv",
    "figures",
    "report.html",
    "summary.txt",
]


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


DATA = one_of(PLANS)
TILED = one_of(study for study, plan in PLANS.items() if plan.blocks > 1)


def code(script, parts=()):
    """Return a digest of a script, of some parts of the analyses, and of all that they import."""
    return code_digest(SCRIPTS / script, *parts)


def planned(value):
    """Turn a function of a study's plan into a function of the wildcards."""
    return lambda wildcards: value(PLANS[wildcards.study])


def settings(step):
    """Return the keys that a step reads, as a function of the wildcards."""
    return planned(lambda plan: json.dumps(step_keys(plan.study, step)))


def results(*names):
    return {name: f"results/{{study}}/{name}.nc" for name in names}


def studies_with(analysis):
    return one_of(study for study, plan in PLANS.items() if analysis in analyses_of(plan.study))


def analysis_files(analysis):
    """Return the outputs of an analysis. A table with a row for each pair is left to the rule `pair_table`."""
    table = {} if analysis.is_by_pair else {"table": f"results/{{study}}/{analysis.name}.csv"}
    return results(analysis.name) | table


def memory(megabytes):
    """Return a job's memory from a function of its plan. A job may have failed for lack of memory, so each retry gets more."""
    return lambda wildcards, attempt: attempt * megabytes(PLANS[wildcards.study])


def base_memory(more=0):
    return lambda wildcards, attempt: attempt * (BASE_MB + more)


def threads_for_reading(plan):
    """Return the threads that read a study. Small studies and blocks gain more from running side by side."""
    return 2 if len(plan.roster.series) > 8 and plan.blocks == 1 else 1


def threads_for_pairs(plan):
    return 4 if plan.pair_count > 200 else 1


def basis(rule):
    """Return the input that stands for a rule's params. Snakemake asks for it whenever it plans one of its jobs."""

    def path(wildcards):
        if IS_MODULE:
            join_parents_start(workflow, PLANS)
        params = [each(wildcards) if callable(each) else each for each in getattr(rules, rule).params]
        return basis_file(rule, repr(params), workflow.is_main_process)

    return path


def max_days_behind(download):
    """Return the limit of the strictest study that needs a download."""
    return min(plan.study.max_days_behind for plan in PLANS.values() if download in plan.receipts)


@cache
def is_made(path):
    """Tell whether a rule, of fecc or of a parent workflow, makes a file. Ask only once all rules are known."""
    return any(each.is_producer(path) for each in workflow.rules)


@cache
def stamps(study):
    return stamps_of(PLANS[study], is_made, workflow.is_main_process)


def sources(plan, block=None):
    """Return a block's inputs. The user's files are left to `stamps`, which also notices an older file."""
    given, made = sources_of(plan, is_made, block)
    return [*(ancient(path) for path in given if not re.search("[{}]", path)), *made, *plan.downloads(block)]


def sources_or_blocks(wildcards):
    plan = PLANS[wildcards.study]
    if plan.blocks == 1:
        return sources(plan)
    return [f"results/{wildcards.study}/blocks/{block}.pickle" for block in range(1, plan.blocks + 1)]


def tiles(wildcards):
    plan = PLANS[wildcards.study]
    return [f"results/{wildcards.study}/tiles/{row}-{column}.pickle" for row, column in plan.tiles]


def tile_label(wildcards):
    every = PLANS[wildcards.study].tiles
    return f"{every.index((int(wildcards.row), int(wildcards.column))) + 1} of {len(every)}"


def findings(wildcards):
    return {name: f"results/{wildcards.study}/{name}.nc" for name in result_names(PLANS[wildcards.study].study)}


def table_inputs(wildcards):
    names = table_sources(PLANS[wildcards.study].study, wildcards.result)
    return {name: f"results/{wildcards.study}/{name}.nc" for name in names}


def drawers(plan):
    return figure_workers(plan.study, len(plan.roster.series))


wildcard_constraints:
    block=r"\d+",
    row=r"\d+",
    column=r"\d+",

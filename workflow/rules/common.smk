# Check the config and plan every study, before any job starts. Then come the functions that the rules call.

import json
import re
from functools import cache
from pathlib import Path

from fecc.bundled import SCRIPTS
from fecc.config.model import RECIPE_KEYS, STATISTICAL_KEYS
from fecc.scheduling.fingerprint import code_digest
from fecc.scheduling.plan import BASE_MB, are_small
from fecc.scheduling.run_config import is_module
from fecc.scheduling.startup import RECORDS_BEGUN, before_jobs, join_parents_start, start
from fecc.stats.labels import MOST_DETAILED_SERIES

# There is no `configfile:`, since Snakemake would merge it with the user's.
STUDIES, PLANS, SIMULATIONS = start(workflow)
IS_MODULE = is_module(workflow)
# On a cluster, a job of a few seconds would wait far longer for its turn and for the next poll.
ALL_SMALL = are_small(PLANS.values())

SHARED_RESULTS = ["report.html", "summary.txt"]
DATA_RESULTS = [
    *(f"{name}.nc" for name in ("curves", "margins", "diagnostics")),
    "brief.txt",
    "extreme_days.csv",
    "extreme_days_stable.csv",
    *SHARED_RESULTS,
]
SIMULATION_RESULTS = ["simulation.csv", "phase_shift.csv", "random_weights.csv", "figures", *SHARED_RESULTS]


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


DATA = one_of(PLANS)
COMPARED = [study for study, plan in PLANS.items() if plan.study.periods]
GROUPED = [study for study, plan in PLANS.items() if plan.has_groups]
TILED = one_of(study for study, plan in PLANS.items() if plan.blocks > 1)


def code(*scripts):
    return "".join(code_digest(SCRIPTS / script) for script in scripts)


def planned(value):
    """Turn a function of a study's plan into a function of the wildcards."""
    return lambda wildcards: value(PLANS[wildcards.study])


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


def begun(wildcards):
    """Return the input that each study's first job has. Snakemake asks for it whenever it plans a study."""
    if IS_MODULE:
        join_parents_start(workflow, PLANS)
    return RECORDS_BEGUN


def max_days_behind(download):
    """Return the limit of the strictest study that needs a download."""
    return min(plan.study.max_days_behind for plan in PLANS.values() if download in plan.receipts)


@cache
def is_made(path):
    """Tell whether a rule, of fecc or of a parent workflow, makes a file. Ask only once all rules are known."""
    return any(each.is_producer(path) for each in workflow.rules)


def sources(plan, block=None):
    """Return a block's inputs. The user's files are watched through `stamps`, which also notices an older file."""
    files = [ancient(path) for path in plan.user_files(is_made, block) if not re.search("[{}]", path)]
    return files + plan.made_files(is_made, block) + plan.downloads(block)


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
    names = ["curves", "margins", "correlation", "diagnostics"]
    if wildcards.study in COMPARED:
        names.append("change")
    if wildcards.study in GROUPED:
        names.append("groups")
    return {name: f"results/{wildcards.study}/{name}.nc" for name in names}


def figure_workers(plan):
    """Return how many processes draw the figures. Only many pair sheets repay more than one."""
    has_many_sheets = plan.pair_count > 6 and len(plan.roster.series) <= MOST_DETAILED_SERIES
    return 4 if has_many_sheets and plan.study.figures == "all" else 1


wildcard_constraints:
    block=r"\d+",
    row=r"\d+",
    column=r"\d+",

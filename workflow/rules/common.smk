# Check the config and plan every study, before any job starts.

import re
from pathlib import Path

from fecc.config.model import RECIPE_KEYS, STATISTICAL_KEYS
from fecc.pipeline.fingerprint import code_digest
from fecc.pipeline.plan import BASE_MB
from fecc.pipeline.startup import RECORDS_BEGUN, before_jobs, start

# There is no `configfile:`, since Snakemake would merge it with the user's.
STUDIES, PLANS, SIMULATIONS = start(workflow)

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


def code(script):
    return code_digest(Path(workflow.basedir, "workflow", "scripts", script))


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


wildcard_constraints:
    block=r"\d+",
    row=r"\d+",
    column=r"\d+",

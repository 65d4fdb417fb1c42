"""The start of a Snakemake run."""

import gc
import os
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from fecc.analyses.catalogue import WITH_JOBS
from fecc.bundled import PACKAGE, SCRIPTS
from fecc.config.model import Location, SimulationStudy
from fecc.download.services.web import start_deadline
from fecc.errors import FeccError
from fecc.messages import ERROR, marked, say
from fecc.scheduling.disk import check_disk
from fecc.scheduling.fingerprint import files_digest
from fecc.scheduling.run_config import is_module, run_config
from fecc.scheduling.slurm import choose_status_command
from fecc.slugs import digest
from fecc.study.outputs import remove_outdated, study_files
from fecc.study.plan import Plan, folders_of, plans_of
from fecc.world.places import distance_km, place_name

Studies = tuple[dict[str, str], dict[str, Plan], dict[str, SimulationStudy]]
_STARTED: dict[tuple[int, int], Studies] = {}
_JOINED: set[int] = set()
_KERNELS = PACKAGE / "stats" / "kernels"
_WITH_KERNELS = {"margins", "tile", "correlation", "diagnostics", "simulate", *(each.name for each in WITH_JOBS)}
# For the jobs' glibc. Handing every temporary array back to the system costs a tenth of their time.
_KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


def _stamps() -> list[Path]:
    """Return the files that mark compiled kernels. They lie in numba's cache folders, and so go with its code."""
    name = "fecc-" + digest(files_digest(map(str, sorted(_KERNELS.glob("*.py")))) + version("numba") + sys.version)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, name)]
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [_KERNELS / "__pycache__" / name, Path(cache, "numba", name)]


def compile_kernels() -> None:
    """Compile the kernels unless that was done. If it fails, the jobs compile them and report the cause."""
    stamps = _stamps()
    if any(map(os.path.exists, stamps)):
        return
    say("compiling the estimators for this machine. This is done once, and takes about 20 s")
    if subprocess.run([sys.executable, "-P", "-m", "fecc.stats.warm_up"], capture_output=True).returncode == 0:
        for stamp in stamps:
            with suppress(OSError):
                stamp.touch()
                return


def _say_places(plan: Plan) -> None:
    """Tell the user which town each looked-up name was taken to be."""
    for name, place in (getattr(plan.study, "locations", None) or {}).items():
        if place.place:
            say(f"{plan.name}: {name} is taken to be {place.place}, at {place_name(place.lat, place.lon)}")


def _say_reference(plan: Plan) -> None:
    """Tell the user which series is nearest to the reference's place, since it may be far away."""
    wish = plan.study.reference
    placed = [each for each in plan.roster.series if each.lat is not None]
    if isinstance(wish, Location) and wish.lat is not None and wish.lon is not None and placed:
        km = distance_km(wish.lat, wish.lon, *np.array([(each.lat, each.lon) for each in placed]).T)
        where = ", at ".join(filter(None, [wish.place, place_name(wish.lat, wish.lon)]))
        nearest = f"{placed[km.argmin()].name}, {km.min():,.0f} km away"
        say(f"{plan.name}: the reference is {where}. The nearest series is {nearest}")


def _start(workflow: Any) -> Studies:
    """Load the config, and return by folder every study's name, the data studies' plans, and the simulations."""
    try:
        start_deadline()
        config, source = run_config(workflow)
        names, plans = folders_of(config), plans_of(config, source, workflow.is_main_process, is_module(workflow))
    except FeccError as error:
        sys.exit(marked(ERROR, error).rstrip())
    if workflow.is_main_process:
        for plan in plans.values():
            _say_places(plan)
            _say_reference(plan)
            for text in plan.key_warnings:
                say(f"{plan.name}: warning: {text}")
    gc.freeze()  # spares the exit a slow sweep of all that was imported
    studies = {folder: config.studies[name] for folder, name in names.items()}
    simulations = {folder: study for folder, study in studies.items() if isinstance(study, SimulationStudy)}
    return names, plans, simulations


def start(workflow: Any) -> Studies:
    """Plan a config's studies once, although Snakemake reads a module again for each `use rule`."""
    key = id(workflow), id(workflow.config)
    if key not in _STARTED:
        _STARTED[key] = _start(workflow)
    return _STARTED[key]


def _due_rules(jobs: list[Any]) -> dict[str, set[str]]:
    """Return fecc's rules among the jobs, by study. A parent may rename a rule, so each goes by its script."""
    rules = defaultdict(set)
    for job in jobs:
        if job.rule.script and Path(job.rule.snakefile).resolve().is_relative_to(SCRIPTS.parent):
            rules[job.wildcards_dict.get("study")].add(job.rule.params.get("analysis") or Path(job.rule.script).stem)
    return rules


def before_jobs(workflow: Any, plans: dict[str, Plan]) -> None:
    """Prepare a run that has work to do: check the disk, remove outdated results and compile the kernels."""
    jobs = list(workflow.dag.needrun_jobs())
    rules = _due_rules(jobs)
    due = {folder: (plan, rules[folder]) for folder, plan in plans.items() if folder in rules}
    try:
        check_disk(due, (str(path) for job in jobs for path in job.output))
        if workflow.executor_plugin.name == "slurm" and not all(job.is_local for job in jobs):
            choose_status_command(workflow.executor_settings)
    except FeccError as error:
        sys.exit(marked(ERROR, error).rstrip())
    wanted = {Path(path) for job in workflow.dag.jobs for path in job.output}  # also by a rule of a parent workflow
    for folder, (plan, rule_names) in due.items():
        if rule_names & {"correlation", "report_page"}:
            results = Path("results", folder)
            remove_outdated(
                results, {*study_files(plan.study), *(path.name for path in wanted if path.parent == results)}
            )
    for name, value in _KEEP_FREED_MEMORY.items():
        os.environ.setdefault(name, value)
    if any(rule_names & _WITH_KERNELS for rule_names in rules.values()):
        compile_kernels()


def join_parents_start(workflow: Any, plans: dict[str, Plan]) -> None:
    """Add `before_jobs` to a parent workflow's `onstart`, since Snakemake skips that of a module.

    Call this while the jobs are planned, when the parent can no longer replace it.
    """
    if id(plans) in _JOINED:
        return
    _JOINED.add(id(plans))
    parents_own = workflow._onstart

    def both(log: Any) -> None:
        parents_own(log)
        before_jobs(workflow, plans)

    workflow._onstart = both

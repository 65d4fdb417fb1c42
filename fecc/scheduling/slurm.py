"""How a run on Slurm learns that its jobs have ended."""

import subprocess
from typing import Any

from fecc.errors import CannotRun
from fecc.messages import say

_LONGEST_POLL = 180  # seconds; Snakemake's plugin waits ever longer between polls, up to this


def _has_accounting() -> bool:
    """Tell whether `sacct` answers, which it does only with an accounting database."""
    try:
        return subprocess.run(["sacct", "--noheader", "-X"], capture_output=True, timeout=60).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def choose_status_command(settings: Any) -> None:
    """Make Snakemake's Slurm plugin ask `squeue` where `sacct` cannot answer, since it would wait for ever."""
    from snakemake_executor_plugin_slurm.job_status_query import get_min_job_age  # an extra

    if _has_accounting():
        return
    kept = get_min_job_age()
    if kept is None:
        raise CannotRun("Slurm does not answer on this machine. Check that `scontrol show config` works.")
    # Below three first polls, the plugin goes back to `sacct` whatever it was told.
    needed = max(_LONGEST_POLL + 20, 3 * settings.init_seconds_before_status_checks)
    if kept < needed:
        raise CannotRun(
            "The run could not learn when its jobs end. This Slurm has no accounting database for `sacct`, and to use "
            f"`squeue` instead, MinJobAge in slurm.conf must be at least {needed} seconds, but it is {kept}. "
            "Ask the cluster's administrator to raise it."
        )
    if settings.status_command != "squeue":
        settings.status_command = "squeue"
        say("`sacct` does not answer, as on a Slurm with no accounting database. The jobs are followed with `squeue`.")

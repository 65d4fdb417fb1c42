"""An input that stands for a job's params, since `--rerun-triggers` can make Snakemake ignore the params themselves.

It is an empty file whose path holds their digest, and each run gives it the present time. Snakemake repeats a job whose
input is newer than its output, under any triggers, unless its records show that the job last ran with that very file.
"""

from functools import cache
from pathlib import Path

from fecc.slugs import digest

RECORDS = Path(".snakemake/fecc")


@cache
def basis_file(rule: str, params: str, is_main_process: bool) -> str:
    """Return the path of the file that stands for these params of a rule. Only a run's main process renews it."""
    # Each has a folder of its own, since Snakemake lists a folder once and then misses the files that are added to it.
    path = RECORDS / "params" / digest(params, 16) / rule
    path.parent.mkdir(parents=True, exist_ok=True)
    if is_main_process or not path.exists():
        path.touch()
    return path.as_posix()

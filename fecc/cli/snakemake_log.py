"""Run Snakemake with its log in a file, and show only the lines that are marked for the user."""

import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from fecc.messages import ERROR, PROGRESS, marked

LOG = Path("results/snakemake.log")
# Snakemake tells these two things in no other way than by its log.
JOBS_BEGIN, NO_JOBS = "Job stats", "Nothing to be done"
PROGRESS_LINE = re.compile(rf"(?:Job \d+: )?{PROGRESS}(.*)")
_MOST_ERRORS = 20


def _errors_in(lines: list[str]) -> list[str]:
    return list(dict.fromkeys(line for line in lines if line.startswith(ERROR)))


def _explain(lines: list[str], began: float) -> None:
    """Print why a run failed: the errors marked for the user, or else Snakemake's last lines.

    The jobs' logs are searched too, since a cluster job's error stands nowhere else.
    """
    logs = [log for log in Path("results").glob("**/logs/**/*.log") if log.stat().st_mtime >= began]
    logged = [line for log in logs for line in log.read_text("utf-8", "replace").splitlines(keepends=True)]
    errors = _errors_in(lines + logged)[:_MOST_ERRORS]
    last = "".join([line for line in lines if line.strip() and not line.startswith(" ")][-8:])
    sys.stderr.write("".join(errors) or marked(ERROR, f"Snakemake stopped:\n{last}"))
    if not errors or any(line.startswith(JOBS_BEGIN) for line in lines):
        print(f"The full log is {LOG}.", file=sys.stderr)


def _terminate(pid: int) -> None:
    """Terminate Snakemake and its running jobs, for which it would otherwise wait."""
    with suppress(psutil.NoSuchProcess):
        snakemake = psutil.Process(pid)
        for process in [snakemake, *snakemake.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.terminate()


def _follow(output: Iterable[str]) -> list[str]:
    """Show the marked lines as they come, and keep the log current."""
    LOG.parent.mkdir(exist_ok=True)
    lines = []
    written = 0
    for line in output:
        lines.append(line)
        if shown := PROGRESS_LINE.match(line):
            print(shown[1])
        if written or line.startswith(JOBS_BEGIN):  # a run with nothing to do leaves the last log alone
            with LOG.open("a" if written else "w", encoding="utf-8") as log:
                log.writelines(lines[written:])
            written = len(lines)
    return lines


def watch(command: list[str], lock: int) -> int:
    """Run Snakemake, show its progress and its errors, and return the exit status.

    Snakemake inherits `lock`, so that it stays held if this process is killed first.
    """
    began = time.time()
    stopped = []  # the signals that came
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace", pass_fds=[lock]
    )

    def stop(number: int, frame: object) -> None:
        stopped.append(number)
        if number == signal.SIGTERM:  # Ctrl-C reaches the whole group by itself
            _terminate(process.pid)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    lines = _follow(process.stdout or ())
    status = process.wait()
    idle = any(line.startswith(NO_JOBS) for line in lines)
    if status or not idle:
        LOG.write_text("".join(lines), "utf-8")
    if stopped:
        print("Stopped. The next run resumes from here.", file=sys.stderr)
        return 128 + stopped[0]
    if status:
        _explain(lines, began)
    elif idle:
        print("Nothing to be done: all results are up to date.")
    return 1 if status else 0

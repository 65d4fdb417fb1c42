"""Start a one-node Slurm on loopback, run a tiled study on it, compare that with a local run, and clean up.

Run it as root, on your own machine, with Debian's slurmctld, slurmd, slurm-client and munge but no Slurm set up.
"""

import filecmp
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
from scale import Case, prepare
from tenacity import retry, stop_after_delay, wait_fixed

STUDY = Case(3, 6, 2555, {"block_size": 9})  # two blocks and three tiles
# SLURM_CONF cannot name another place, since Snakemake's job steps drop that variable.
CONF = Path("/etc/slurm/slurm.conf")
SETTINGS = """\
ClusterName=fecc
SlurmctldHost={host}(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
JobAcctGatherFrequency=task=1
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs={cores} RealMemory={megabytes}
PartitionName=main Nodes={host} Default=YES State=UP
"""
# With this, a tile needs more memory than its first attempt declares, and less than its second does.
BALLAST = """\
import sys, time
if sys.orig_argv[-1].endswith(".tile.py"):
    ballast = b"x" * 1_100_000_000
    time.sleep(5)
"""


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@retry(stop=stop_after_delay(60), wait=wait_fixed(1), reraise=True)
def wait_until_idle() -> None:
    if (state := output_of("sinfo", "--noheader", "--format=%T").strip()) != "idle":
        raise TimeoutError(f"Slurm's node is {state}, and not idle.")


def cancel_jobs() -> None:
    output_of("scancel", "--partition=main")
    wait_until_idle()


@contextmanager
def cluster(folder: Path) -> Iterator[None]:
    """Run Slurm's three services, with no accounting database, and remove every trace of them afterwards."""
    folder.mkdir()
    output_of("mungekey", "--create", f"--keyfile={folder}/munge.key")
    munge_files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
    services = [
        ["munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *munge_files],
        ["slurmctld", "-D"],
        ["slurmd", "-D"],
    ]
    host, megabytes = socket.gethostname().split(".")[0], psutil.virtual_memory().total // 2**21
    with ExitStack() as undo:
        with CONF.open("x") as conf:
            undo.callback(CONF.unlink)
            conf.write(SETTINGS.format(host=host, folder=folder, cores=os.cpu_count(), megabytes=megabytes))
        for command in services:
            log = undo.enter_context((folder / f"{command[0]}.log").open("w"))
            service = undo.enter_context(subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True))
            undo.callback(service.terminate)
            time.sleep(1)
        wait_until_idle()
        undo.callback(cancel_jobs)
        yield


def run_study(folder: Path, *options: str, **variables: str) -> tuple[float, str]:
    """Run the study in a new folder, and return its seconds and what it printed."""
    prepare(folder, STUDY)
    command, start = [sys.executable, "-m", "fecc", "run", *options], time.time()
    done = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, timeout=1800)
    if done.returncode:
        sys.exit(f"The run in {folder} failed.\n{done.stdout}{done.stderr}")
    return time.time() - start, done.stdout


def jobs_so_far() -> Counter[str]:
    """Count Slurm's jobs by their final state and the memory that they declared."""
    return Counter(output_of("squeue", "--noheader", "--states=all", "--format=%T with %m").splitlines())


def on_cluster(name: str, scratch: Path, **variables: str) -> Counter[str]:
    """Run the study on Slurm, check it against the local run, print a row, and return its jobs."""
    earlier = jobs_so_far()
    seconds, printed = run_study(scratch / name, "--profile", "slurm", **variables)
    jobs = jobs_so_far() - earlier
    print(f"| {name} | {seconds:.0f} s | {', '.join(f'{count} {job}' for job, count in sorted(jobs.items()))} |")
    local = scratch / "local/results/grid"
    tables = [path.name for path in local.glob("*.csv")]
    same, *_ = filecmp.cmpfiles(local, scratch / name / "results/grid", tables, shallow=False)
    if "correlation.csv" not in same or same != tables:
        sys.exit(f"Of {tables}, only {same} equal those of the local run.")
    if "the report is ready" not in printed:
        sys.exit(f"The run did not announce its report:\n{printed}")
    return jobs


def main(scratch: Path) -> None:
    scratch.chmod(0o755)
    (scratch / "sitecustomize.py").write_text(BALLAST)
    with cluster(scratch / "services"):
        run_study(scratch / "warm")  # so that no compiling is timed
        print(f"| run | time | Slurm's jobs |\n| local | {run_study(scratch / 'local')[0]:.0f} s | |")
        on_cluster("slurm", scratch)
        jobs = on_cluster("short-of-memory", scratch, PYTHONPATH=str(scratch))
        if all(job.startswith("COMPLETED") for job in jobs):
            sys.exit("Slurm killed no job, so the retry was not tested.")
    print("Every CSV file equals the local run's, byte for byte.")


if __name__ == "__main__":
    if os.geteuid() or CONF.exists() or not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))

"""Allow only one run at a time in a folder."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tenacity import Retrying, stop_after_delay, wait_fixed

from fecc.errors import CannotRun


@contextmanager
def sole_run() -> Iterator[int]:
    """Lock the folder for one run, and yield the lock's file descriptor.

    This lock ends with the processes that hold it, so Snakemake's lock from a killed run can safely be removed.
    """
    Path(".snakemake").mkdir(exist_ok=True)
    with open(".snakemake/fecc.lock", "a+") as lock:
        try:
            # A run that was just killed takes a moment to let go.
            briefly = Retrying(stop=stop_after_delay(2), wait=wait_fixed(0.1), reraise=True)
            briefly(fcntl.flock, lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotRun("Another run is at work in this folder. Wait for it, or stop it.") from None
        except OSError:  # a file system with no locks: Snakemake's own stays in force
            yield lock.fileno()
            return
        if os.path.getsize(lock.name):  # the last run did not end
            shutil.rmtree(".snakemake/locks", ignore_errors=True)
        print("running", file=lock, flush=True)
        yield lock.fileno()
        if not any(Path(".snakemake/locks").glob("*")):
            lock.truncate(0)

"""What every workflow script needs: a log, and errors with no traceback."""

import gc
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from typing import Any, TextIO

from fecc.errors import FeccError
from fecc.messages import ERROR, marked


class _Both:
    """A stream that writes to several, since only a job's log, and not its stderr, comes back from a cluster."""

    def __init__(self, *streams: TextIO) -> None:
        self.streams = streams

    def write(self, text: str) -> int:
        for stream in self.streams:
            stream.write(text)
            stream.flush()
        return len(text)

    def flush(self) -> None:
        pass


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Run a script's body with its log open, and turn any error into a marked line and a failing status."""
    study = f"{snakemake.wildcards.study}: " if "study" in snakemake.wildcards.keys() else ""  # noqa: SIM118
    with open(snakemake.log[0], "w", encoding="utf-8") as log, redirect_stderr(_Both(sys.stderr, log)):  # type: ignore[type-var]
        try:
            gc.freeze()  # no collection need look through the imports again
            yield
            gc.freeze()  # spares the exit a sweep of all that was imported, which takes most of a second
            return
        except FeccError as error:
            cause = str(error)
        except MemoryError:
            cause = "Out of memory. Set a smaller `block_size:`, or use fewer cores."
        except OSError as error:
            cause = f"{error.filename or 'A file'}: {error.strerror or error}. Check its rights and the free space."
        except Exception as error:
            traceback.print_exc(file=log)
            cause = f"This is a fault in fecc ({type(error).__name__}). Please report it with {log.name}."
        sys.stderr.write(marked(ERROR, study + cause))
    sys.exit(1)

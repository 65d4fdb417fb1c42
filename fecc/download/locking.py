"""One process at a time may change what is held of a place or ticker. Readers take no lock."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from fecc.download.request import CACHE, Download
from fecc.messages import say


@contextmanager
def shelf_locked(download: Download) -> Iterator[None]:
    """Wait for the shelf's lock, which the system frees if its holder is killed."""
    file = CACHE / ".locks" / f"{download.source}_{download.shelf.name}.lock"
    file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(file)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say(f"waiting for another run that downloads {download.subject} from {download.source}")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()

"""Write under a temporary name, so that a killed run leaves nothing half-written."""

import os
import re
import shutil
import socket
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from threading import Event

import psutil

StrPath = str | Path
_HOST = f"{zlib.crc32(socket.gethostname().encode()):08x}"
_WRITES = count()
_FLUSH_SECONDS = 0.5


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)


def _clear_abandoned(target: Path) -> None:
    """Remove the target's temporary files whose writers, on this host, have died."""
    temporary = re.compile(rf"\.{re.escape(target.name)}\.{_HOST}-(\d+)-\d+\.part")
    for name in os.listdir(target.parent):
        if (found := temporary.fullmatch(name)) and not psutil.pid_exists(int(found[1])):
            with suppress(OSError):  # another writer may be clearing it too
                _remove(target.with_name(name))


def _flush(file: Path) -> None:
    """Wait until a file is on the disk. After a power cut, a renamed file could otherwise hold zeros."""
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


@contextmanager
def flushed_as_it_grows(file: Path) -> Iterator[None]:
    """Flush a large file now and then while it is written, so that little is left to wait for at its end."""
    is_written = Event()

    def keep_flushing() -> None:
        while not is_written.wait(_FLUSH_SECONDS):
            _flush(file)

    with ThreadPoolExecutor(1) as pool:
        flushing = pool.submit(keep_flushing)
        try:
            yield
        finally:
            is_written.set()
        flushing.result()  # the system reports a failed write only once


@contextmanager
def temporary_beside(target: Path) -> Iterator[Path]:
    """Yield a path beside `target` that no other writer has, and afterwards remove whatever is left there."""
    target.parent.mkdir(parents=True, exist_ok=True)
    _clear_abandoned(target)
    part = target.with_name(f".{target.name}.{_HOST}-{os.getpid()}-{next(_WRITES)}.part")
    _remove(part)
    try:
        yield part
    finally:
        _remove(part)


@contextmanager
def atomic(target: StrPath) -> Iterator[Path]:
    """Yield a temporary path for a file, which becomes `target` if the block ends without an error."""
    with temporary_beside(Path(target)) as part:
        yield part
        _flush(part)
        os.replace(part, target)


def write_text(target: StrPath, text: str) -> None:
    """Write a UTF-8 text file, whole or not at all."""
    with atomic(target) as part:
        part.write_text(text, encoding="utf-8")

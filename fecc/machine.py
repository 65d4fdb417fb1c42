"""How much memory the machine has free, and the refusal of work that needs more."""

from contextlib import suppress
from pathlib import Path

import psutil

from fecc.errors import TooLarge

MAX_SERIES = {"all": 20_000, "reference": 250_000}  # by the key `pairs`
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SURELY_FITS = 10**8  # bytes


def free_memory() -> int:
    """Return the bytes that this process may still take. A container's limit may be far below the machine's."""
    limits = [psutil.virtual_memory().available]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()) - psutil.Process().memory_info().rss)
    with suppress(AttributeError):  # only Linux has this one, which `ulimit -v` sets
        most, _ = psutil.Process().rlimit(psutil.RLIMIT_AS)
        if most != psutil.RLIM_INFINITY:
            limits.append(most - psutil.Process().memory_info().vms)
    return max(min(limits), 0)


def require_memory(needed: int, what: str, alone: str) -> None:
    """Raise FeccError unless so many bytes are free for `what`. `alone` says how to ask for one series' pairs."""
    if needed > _SURELY_FITS and needed > (free := free_memory()):
        raise TooLarge(
            f"{what} would need about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free. Use "
            f"`fecc run`, which keeps the matrices on disk and takes every pair of up to {MAX_SERIES['all']:,} series. "
            f"{alone}".rstrip()
        )

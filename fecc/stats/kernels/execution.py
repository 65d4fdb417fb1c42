"""How the kernels are compiled, and how they run on several threads."""

import operator
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numba
from numba import njit

from fecc.errors import BadKey

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")


def compiled(**options: Any) -> Callable[[F], F]:
    """Return a decorator that compiles a function with these options of numba.

    The machine code is kept beside the source, else in the user's cache folder, else not at all.
    """

    def compile_(function: F) -> Any:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # numba found no folder to write to
            return njit(nogil=True, **options)(function)

    return compile_


# For the helpers of hot loops, which allocate nothing. Without `_nrt`, numba counts no references to their arrays.
inlined = compiled(forceinline=True, error_model="numpy", _nrt=False)
inlined_in_any_order = compiled(forceinline=True, error_model="numpy", _nrt=False, fastmath={"reassoc", "contract"})


def thread_count(threads: int | None) -> int:
    """Return how many threads to use. None means the cores that this process may use, capped by NUMBA_NUM_THREADS."""
    if threads is None:
        return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
    if threads < 1:
        raise BadKey(f"threads must be at least 1, not {threads}.")
    return threads


@cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Return threads that are kept for later calls. A forked process has lost its parent's, and so gets its own."""
    return ThreadPoolExecutor(threads)


def in_slices(work: Callable[[slice], object], rows: int, threads: int) -> None:
    """Call `work` on slices that cover `rows`. No row may depend on its neighbours, and `work` may not call this."""
    if threads == 1 or rows < 2:
        work(slice(0, rows))
        return
    size = -(-rows // (4 * threads))  # several slices a thread even out uneven rows
    list(_pool(threads, os.getpid()).map(work, [slice(start, start + size) for start in range(0, rows, size)]))


def in_order(calls: Iterable[Callable[[], T]], threads: int) -> Iterator[T]:
    """Yield the results of the calls in their order. Unlike a pool's `map`, it starts only a few calls ahead."""
    if threads == 1:
        yield from map(operator.call, calls)
        return
    with ThreadPoolExecutor(threads) as pool:
        begun: deque[Future[T]] = deque()
        for call in calls:
            begun.append(pool.submit(call))
            if len(begun) > 2 * threads + 2:
                yield begun.popleft().result()
        yield from (each.result() for each in begun)

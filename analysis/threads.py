"""One pool for all kernels that release the GIL.

Numba's own `parallel=True` can abort the process when two visitors enter it at once.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

Progress = Callable[[int, int], None]
"""Called with (done, total) between steps of long work. It may raise to cancel the work."""

THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(THREADS, thread_name_prefix="noisescope-kernel")


_pool: ThreadPoolExecutor
_start_pool()
if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool but not its threads, and would wait for ever.
    os.register_at_fork(after_in_child=_start_pool)


def thread_map(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`function` must not call `thread_map` itself."""
    return list(_pool.map(function, items))


def no_progress(done: int, total: int) -> None:
    """The default `Progress`."""


def part_of(progress: Progress, index: int, parts: int) -> Progress:
    """The progress of one of several equal parts of some work."""
    return lambda done, total: progress(index * total + done, parts * total)

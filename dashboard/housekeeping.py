"""Keeping a long-lived server's memory, and its pauses, small."""

import contextlib
import ctypes
import gc
from collections.abc import Callable
from typing import Any

from tornado.ioloop import PeriodicCallback

_EVERY = 5000  # ms
_M_ARENA_MAX = -8


def keep_house(visitors: Callable[[], int]) -> None:
    """Call it once the libraries are imported, in the process that serves."""
    # Garbage is collected on the event loop, and the libraries need not be walked each time.
    gc.freeze()
    gc.set_threshold(20_000)
    glibc: Any = None
    with contextlib.suppress(OSError):
        glibc = ctypes.CDLL("libc.so.6")
        glibc.mallopt(_M_ARENA_MAX, 1)  # each job's thread would start a heap that is never given back
    before = 0

    def tidy() -> None:
        nonlocal before
        if before and not visitors():
            gc.collect()
        if before and glibc:
            glibc.malloc_trim(0)
        before = visitors()

    PeriodicCallback(tidy, _EVERY).start()

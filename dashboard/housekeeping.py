"""Keeping a long-lived server's memory, and its pauses, small."""

import contextlib
import ctypes
import gc

from tornado.ioloop import PeriodicCallback

_TRIM_EVERY = 5000  # ms


def keep_house() -> None:
    """Call it once the libraries are imported, in the process that serves."""
    # Panel collects garbage on the event loop after visits, and need not walk the libraries each time.
    gc.freeze()
    gc.set_threshold(20_000)
    # glibc keeps what a crowd's threads have freed, unless it is asked to hand it back.
    with contextlib.suppress(OSError, AttributeError):
        trim = ctypes.CDLL("libc.so.6").malloc_trim
        PeriodicCallback(lambda: trim(0) and None, _TRIM_EVERY).start()

"""Timing and printing shared by the benchmarks."""

import contextlib
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator


def median_ms(work: Callable[[], object], repeats: int) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


@contextlib.contextmanager
def served(*arguments: str) -> Iterator[tuple[str, int]]:
    """The link and process id of the server that Python starts with these. It must log nothing."""
    with (
        tempfile.TemporaryFile("a+") as log,
        subprocess.Popen(
            [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=log, text=True
        ) as server,
    ):
        try:
            yield server.stdout.readline().split()[3], server.pid
        finally:
            server.terminate()
            log.seek(0)
            if logged := log.read():
                sys.exit(f"The server logged:\n{logged[-3000:]}")


def heading(title: str) -> None:
    print(f"\n{title} ({platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()})")


def verdict(claim: str, ratio: float, met: bool, target: str) -> bool:
    print(f"  {claim:<58}{ratio:6.2f}   target {target}: {'met' if met else 'MISSED'}")
    return met

"""Timing and printing shared by the benchmarks."""

import os
import platform
import statistics
import time
from collections.abc import Callable


def median_ms(work: Callable[[], object], repeats: int) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def heading(title: str) -> None:
    print(f"\n{title} ({platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()})")


def verdict(claim: str, ratio: float, met: bool, target: str) -> bool:
    print(f"  {claim:<58}{ratio:6.2f}   target {target}: {'met' if met else 'MISSED'}")
    return met

"""Importing many synthetic SAC files, against a loop of obspy.read over the same files."""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import obspy
from obspy.io.sac import SACTrace
from report import heading, median_ms, verdict

from noisescope.data_catalog import import_correlations

SAMPLES = 1001


def write_files(folder: Path, count: int) -> None:
    """Named and laid out as the USArray correlations are, so that the networks must come from the path."""
    random = np.random.default_rng(7)
    stations = int(np.sqrt(2 * count)) + 2
    places = random.uniform((35, -120), (45, -100), (stations, 2))
    for first, second in itertools.islice(itertools.combinations(range(stations), 2), count):
        header = dict(zip(("evla", "evlo", "stla", "stlo"), places[[first, second]].ravel(), strict=True))
        names = {"kevnm": f"S{first:03}", "kstnm": f"S{second:03}", "knetwk": "SY", "kcmpnm": "LHZ"}
        path = folder / f"SY_S{first:03}" / f"COR_SY_S{first:03}_SY_S{second:03}.SAC"
        path.parent.mkdir(exist_ok=True)
        samples = random.standard_normal(SAMPLES, np.float32)
        SACTrace(data=samples, delta=1.0, b=-(SAMPLES // 2), **header, **names).write(str(path))


def timed_import(folder: Path, count: int) -> float:
    def work() -> None:
        assert import_correlations(folder).sizes["pair"] == count

    time = median_ms(work, 5)
    print(f"  noisescope, {count:,} files: {time:,.0f} ms")
    return time


def timed_loop(folder: Path, **settings: str) -> float:
    """Over every tenth file, since the loop takes minutes and each file costs it the same."""
    files = [str(path) for path in sorted(folder.rglob("*.SAC"))]
    time = 10 * median_ms(lambda: [obspy.read(file, **settings)[0].data for file in files[::10]], 1)
    print(f"  obspy.read{settings or ''}, scaled to {len(files):,} files: {time:,.0f} ms")
    return time


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        write_files(Path(small), 5_000)
        write_files(Path(large), 50_000)
        heading(f"Importing SAC files of {SAMPLES:,} samples")
        few, many = timed_import(Path(small), 5_000), timed_import(Path(large), 50_000)
        loop, named = timed_loop(Path(large)), timed_loop(Path(large), format="SAC")
    met = [
        verdict("50,000 files / 5,000", many / few, many <= 12 * few, "12 or less"),
        verdict("obspy.read loop / noisescope", loop / many, loop >= 3 * many, "3 or more"),
        verdict("the loop with the format named / noisescope", named / many, named >= 3 * many, "3 or more"),
    ]
    sys.exit(not all(met))

"""`noisescope correlate` against yam and SeisMIC, and its memory. All records are synthetic.

ONLY=speed, days or stations runs one part. It needs about 8 GB of scratch space.
"""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import obspy
import xarray as xr
from obspy.core import inventory
from report import heading, verdict

CORES = os.cpu_count() or 1
FIRST = obspy.UTCDateTime(2020, 1, 1)
SETTINGS = {"band": (0.1, 4), "rate": 20, "window": 3600, "max_lag": 120}
PEERS = {"yam": ["yam==0.7.3"], "seismic": ["seismic==0.7.2", "mpich"]}
RECORD_BYTES, DAY_OF_YEAR_AT = 4096, 22


def write_archive(root: Path, stations: int, days: int, rate: float) -> None:
    """An SDS archive in Steim 2. A common wave crosses the array; every day repeats the first."""
    random, count = np.random.default_rng(1), round(86400 * rate)
    common, listed = random.standard_normal(count, np.float32), []
    for n in range(stations):
        samples = 300 * (np.roll(common, round(n * rate / 2)) + random.standard_normal(count, np.float32))
        header = {"network": "XX", "station": f"S{n:03d}", "channel": "BHZ", "sampling_rate": rate}
        trace = obspy.Trace(samples.astype(np.int32), header | {"starttime": FIRST})
        trace.write(packed := io.BytesIO(), "MSEED", encoding="STEIM2", reclen=RECORD_BYTES, byteorder=">")
        records = np.frombuffer(packed.getvalue(), np.uint8).reshape(-1, RECORD_BYTES).copy()
        (folder := root / "2020" / "XX" / trace.stats.station / "BHZ.D").mkdir(parents=True)
        for day in range(1, days + 1):
            records[:, DAY_OF_YEAR_AT + 1] = day
            records.tofile(folder / f"{trace.id}.D.2020.{day:03d}")
        place = 45 + 0.02 * (n // 25), 7 + 0.02 * (n % 25), 0
        since = {"start_date": FIRST - 86400}
        channel = inventory.Channel("BHZ", "", *place, 0, 0, -90, sample_rate=rate, **since)
        listed.append(inventory.Station(trace.stats.station, *place, [channel], **since))
    inventory.Inventory([inventory.Network("XX", listed)]).write(str(root / "stations.xml"), "STATIONXML")


def measured(command: list, folder: Path) -> tuple[float, float]:
    """Seconds, and the peak resident GB of the largest process."""
    start = time.perf_counter()
    with (log := folder / "log.txt").open("w") as output:
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log.read_text()[-3000:])
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def ours(archive: Path, output: Path, *more: object, **changed: object) -> tuple[float, float]:
    flags = [
        word
        for name, value in (SETTINGS | changed).items()
        for word in (f"--{name.replace('_', '-')}", *np.atleast_1d(value))  # type: ignore[arg-type]
    ]
    command = [sys.executable, "-m", "noisescope", "correlate", archive, "-o", output, "--recipe", "one-bit"]
    return measured([*command, *flags, *more], output.parent)


def peer(tool: str, archive: Path, scratch: Path) -> tuple[float, np.ndarray]:
    uv, environment, work = os.environ.get("UV", "uv"), scratch / f"{tool}-venv", scratch / tool
    python = environment / "bin" / "python"
    subprocess.run([uv, "venv", "--quiet", "--python", sys.executable, environment], check=True)
    subprocess.run([uv, "pip", "install", "-q", "--compile-bytecode", "-p", python, *PEERS[tool]], check=True)
    work.mkdir()
    settings = json.dumps(SETTINGS | {"first": "2020-01-01", "last": "2020-01-02", "cores": CORES})
    command = [
        python,
        Path(__file__).with_name("correlate_peers.py").resolve(),
        tool,
        archive,
        work,
        settings,
    ]
    launcher = [environment / "bin" / "mpiexec", "-n", CORES] if tool == "seismic" else []
    seconds, _ = measured([*launcher, *command], work)
    measured([*command, "stack"], work)
    return seconds, np.load(work / "first.npy")


def speed(scratch: Path) -> bool:
    heading("50 stations x 2 days at 40 Hz, one-bit at 20 Hz, daily stacks")
    write_archive(archive := scratch / "archive", 50, 2, 40)
    ours(archive, scratch / "warm.nc", "--end", "2020-01-01T01:00")  # Numba compiles once per install
    seconds, _ = ours(archive, scratch / "ours.nc", "--substack", "daily")
    stack = xr.load_dataset(scratch / "ours.nc")["ccf"].values[0]
    print(f"  noisescope {seconds:7.1f} s")
    times, agree = [], []
    for tool in PEERS:
        theirs, their_stack = peer(tool, archive, scratch)
        times.append(theirs)
        agree.append(np.corrcoef(stack, their_stack)[0, 1])
        print(f"  {tool:<11}{theirs:7.1f} s; the first pair's stack correlates with ours at {agree[-1]:.3f}")
    ratio = min(times) / seconds
    return verdict("the faster peer over noisescope", ratio, ratio >= 5 and min(agree) > 0.9, "5 or more")


def days(scratch: Path) -> bool:
    heading("Peak memory of the same at 2 and 20 days")
    peaks = []
    for count in (2, 20):
        write_archive(archive := scratch / f"days-{count}", 50, count, 40)
        seconds, peak = ours(archive, scratch / f"days-{count}.nc", "--substack", "daily")
        print(f"  {count:2} days {peak:6.2f} GB {seconds:7.1f} s")
        peaks.append(peak)
    return verdict("20 days over 2", peaks[1] / peaks[0], peaks[1] <= 1.2 * peaks[0], "1.2 or less")


def stations(scratch: Path) -> bool:
    heading(f"500 stations x 1 day at 10 Hz, one-bit at 5 Hz, --memory 0.3 on {CORES} workers")
    write_archive(archive := scratch / "archive", 500, 1, 10)
    settings = {"band": (0.1, 1), "rate": 5}
    _, idle = ours(
        archive, scratch / "idle.nc", "--select", "XX.S00[01]", "--end", "2020-01-01T01:00", **settings
    )
    seconds, peak = ours(archive, scratch / "large.nc", "--memory", 0.3, **settings)
    size = (scratch / "large.nc").stat().st_size / 1e9
    print(f"  {seconds:.1f} s for {size:.2f} GB of output; {peak:.2f} GB, against {idle:.2f} GB for one pair")
    ratio = (peak - idle) / (0.3 * CORES)
    return verdict("memory beyond one pair's, over the limit", ratio, ratio <= 1, "1 or less")


if __name__ == "__main__":
    met = []
    for part in (speed, days, stations):
        if os.environ.get("ONLY", part.__name__) == part.__name__:
            with tempfile.TemporaryDirectory() as folder:
                met.append(part(Path(folder)))
    sys.exit(not all(met))

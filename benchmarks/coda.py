"""Coda-Q against a per-trace ObsPy and NumPy loop, and its memory on a large file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr
from copies import with_pairs
from report import heading, median_ms, verdict

from noisescope.analysis import coda_q, coda_q_cells, measure_coda, station_coda_q
from noisescope.data_catalog import open_dataset, save_dataset

sys.path.append(str(Path(__file__).parents[1] / "tests"))


def speed(data: xr.Dataset) -> bool:
    from codas import one_by_one

    data, found = data.isel(pair=slice(2000)), {}

    def loop() -> None:
        rows = zip(data["ccf"].values.astype(float), data["distance"].values, strict=True)
        found["loop"] = np.array([side[2] for row in rows for side in one_by_one(*row)])

    def ours() -> None:
        found["ours"] = coda_q(measure_coda(data))

    fast, slow = median_ms(ours, 7), median_ms(loop, 2)
    accepted = found["ours"]["accepted"].values
    apart = np.abs(found["ours"]["q"].values / found["loop"] - 1)[accepted].max()
    heading("4,000 traces of alps-coda-q")
    print(f"  {fast:.0f} ms, and {slow:,.0f} ms in the loop; accepted Q differs by at most {apart:.1e}")
    return verdict("loop / noisescope", slow / fast, slow >= 10 * fast and apart < 1e-3, "10 or more")


def memory(data: xr.Dataset) -> bool:
    heading("Peak memory of measuring, selecting and mapping a saved set, with lags to 1,000 s")
    peaks, short = [], data.sel(lag=slice(-1000, 1000))
    with tempfile.TemporaryDirectory() as folder:
        for traces in (20_000, 200_000):
            save_dataset(with_pairs(short, traces // 2), path := Path(folder, "set.nc"))
            peaks.append(float(subprocess.check_output([sys.executable, __file__, path])))
            print(f"  {traces:,} traces: {peaks[-1]:.0f} MB")
    return verdict("200,000 / 20,000", peaks[1] / peaks[0], peaks[1] <= 1.5 * peaks[0], "1.5 or less")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        result = coda_q(measure_coda(open_dataset(sys.argv[1])))
        station_coda_q(result), coda_q_cells(result)
        # Not getrusage, whose peak a child inherits from its parent.
        status = Path("/proc/self/status").read_text()
        print(int(status.split("VmHWM:")[1].split()[0]) / 1000)
    else:
        alps = open_dataset("alps-coda-q").drop_dims("time")
        sys.exit(not all([speed(alps), memory(alps)]))

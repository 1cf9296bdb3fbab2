"""A 250 × 250 map of 630 pairs against a NumPy loop and Pyrocko's parstack, and its memory.

Every contender starts from the same envelopes and station-to-cell distances, and its map is checked.
"""

import json
import os
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import xarray as xr
from report import heading, median_ms, verdict

from noisescope.analysis import filtering, migrate
from noisescope.analysis.correlations import station_indices
from noisescope.analysis.grid import distance_table
from noisescope.analysis.migration import search
from noisescope.analysis.migration.migrator import Migrator, Setup
from noisescope.data_catalog import open_dataset

VELOCITY, BAND, REGION, SPACING = 3.0, (0.06, 0.1), (14, 18.98, 38, 42.98), 0.02


def numpy_loop(lag: np.ndarray, arrays: dict[str, np.ndarray]) -> np.ndarray:
    distances = arrays["distances"]
    total = np.zeros(distances.shape[1])
    for trace, source, receiver in zip(arrays["traces"], arrays["source"], arrays["receiver"], strict=True):
        total += np.interp((distances[receiver] - distances[source]) / VELOCITY, lag, trace)
    return total / len(arrays["traces"])


def pyrocko(arrays: dict[str, np.ndarray], zero: int) -> tuple[dict[str, float], np.ndarray]:
    with tempfile.TemporaryDirectory() as scratch:
        given, result = Path(scratch, "given.npz"), Path(scratch, "map.npy")
        np.savez(given, samples_per_km=1 / VELOCITY, zero=zero, **arrays)
        run = [
            os.environ.get("UV", "uv"),
            "run",
            "--quiet",
            "--no-project",
            "--isolated",
            "--with",
            "pyrocko",
        ]
        script = [
            "--python",
            sys.executable,
            "python",
            Path(__file__).with_name("parstack.py"),
            given,
            result,
        ]
        return json.loads(subprocess.check_output(run + script)), np.load(result)


def peak_megabytes(data: xr.Dataset, spacing: float) -> float:
    distance_table.cache_clear()
    tracemalloc.start()
    migrate(data, VELOCITY, band=BAND, region=REGION, spacing=spacing)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> bool:
    data = open_dataset("italy-source").drop_dims("time")
    setup = Setup.resolve(data, BAND, REGION, SPACING)
    assert (setup.grid.shape, data.sizes["pair"]) == ((250, 250), 630)
    migrator, lag = Migrator(data, setup, VELOCITY), data["lag"].values
    source, receiver = station_indices(data)
    arrays = {
        "traces": filtering.unit_peak(np.abs(filtering.analytic(data["ccf"].values, 1.0, BAND))),
        "distances": distance_table(setup.grid, data["latitude"].values, data["longitude"].values),
        "source": source,
        "receiver": receiver,
    }
    expected = numpy_loop(lag, arrays)
    parstack, theirs = pyrocko(arrays, int(np.abs(lag).argmin()))
    np.testing.assert_allclose(migrator.amplitude(VELOCITY).ravel(), expected, atol=1e-4)
    np.testing.assert_allclose(theirs, expected, atol=0.01)  # parstack takes the nearest sample

    def from_nothing() -> None:
        distance_table.cache_clear()
        search._examined.cache_clear()
        migrate(data, VELOCITY, band=BAND, region=REGION, spacing=SPACING)

    ours = median_ms(lambda: migrator.amplitude(VELOCITY), 41)
    loop = median_ms(lambda: numpy_loop(lag, arrays), 7)
    heading("A 250 × 250 map of 630 pairs")
    print(
        f"  noisescope {ours:.1f} ms; with its verdict, filtering and geodesics "
        f"{median_ms(from_nothing, 7):.0f} ms"
    )
    print(
        f"  NumPy loop {loop:.0f} ms; parstack {parstack['with_table']:.0f} ms, "
        f"{parstack['alone']:.0f} ms given its table"
    )
    # A pairs × cells array would make the cost of more cells grow with the number of pairs.
    neighbours = data.isel(pair=np.flatnonzero(receiver - source == 1))
    extra = [
        peak_megabytes(pairs, SPACING / 4) - peak_megabytes(pairs, SPACING / 2)
        for pairs in (neighbours, data)
    ]
    print(f"  750,000 more cells cost {extra[0]:.0f} MB with 35 pairs and {extra[1]:.0f} MB with 630")
    return all(
        [
            verdict("NumPy interp loop / noisescope", loop / ours, loop / ours >= 10, "10 or more, aim 25"),
            verdict(
                "parstack with its delay table / noisescope",
                parstack["with_table"] / ours,
                parstack["with_table"] > ours,
                "above 1",
            ),
            verdict(
                "memory for more cells, 630 pairs / 35 pairs",
                extra[1] / extra[0],
                extra[1] < 1.2 * extra[0],
                "below 1.2",
            ),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())

"""An azimuth slice against shifting and summing in time, and the memory of the full search."""

import resource
import sys
import time

import numpy as np
from report import heading, median_ms, verdict
from scipy import signal

from noisescope.analysis import bandpass, find_arrivals
from noisescope.analysis.beams import slices
from noisescope.analysis.beams.arrays import ArrayPair
from noisescope.analysis.beams.beamformer import Beam, Beamformer
from noisescope.data_catalog import open_dataset

BAND, LAGS, BEAM = (1.0, 3.0), (0.0, 7.0), Beam(0.96, 0, 0.96, 0)
SAMPLED = 40  # of the 5,184 beams, which all cost the same


def azimuth_slice() -> bool:
    arrays = ArrayPair(open_dataset("fournaise-arrays").drop_dims("time"), "SY.A*", "SY.B*")
    former = Beamformer(arrays, BAND, LAGS, 0.96, normalize=False)
    cut, stored = slices.cut_through(former, BEAM, "azimuths", 72), arrays.data["lag"].values
    lag = stored[(stored >= LAGS[0]) & (stored <= LAGS[1])]
    fast = median_ms(lambda: slices.analytic_slice(former, cut, lag), 15)
    ours = np.real(slices.analytic_slice(former, cut, lag))
    traces = bandpass(arrays.data, BAND)["ccf"].values

    def shift_and_sum(source: int, receiver: int, times: np.ndarray, rows: np.ndarray) -> np.ndarray:
        early = cut.source[source] @ arrays.source.offsets
        late = cut.receiver[receiver] @ arrays.receiver.offsets
        shifts = late[arrays.ends[1]] - early[arrays.ends[0]]
        return sum(np.interp(lag + shift, times, row) for shift, row in zip(shifts, rows, strict=True)) / len(
            rows
        )

    nodes = [(42, 6), (54, 18), (51, 69), *np.random.default_rng(0).integers(72, size=(SAMPLED - 3, 2))]
    start = time.perf_counter()
    for node in nodes:
        shift_and_sum(*node, stored, traces)
    slow = 1000 * (time.perf_counter() - start) / len(nodes) * 72**2
    # Linear interpolation is itself over 1% off, so the check, which is not timed, uses finer samples.
    fine = signal.resample_poly(traces, 8, 1, axis=1, window=("kaiser", 9))
    exact = np.array(
        [shift_and_sum(*node, stored[0] + np.arange(fine.shape[1]) / 256, fine) for node in nodes]
    )
    error = np.linalg.norm(np.array([ours[tuple(node)] for node in nodes]) - exact) / np.linalg.norm(exact)
    whole = median_ms(lambda: slices.analytic_slice(Beamformer(arrays, BAND, LAGS, 0.96, False), cut, lag), 5)
    heading(f"72 × 72 azimuths and {len(lag)} lags of 49 × 49 stations, fournaise-arrays")
    print(
        f"  slice {fast:.1f} ms ({whole:.0f} ms with filtering); in time {slow / 1000:.0f} s, "
        f"from {SAMPLED} beams"
    )
    quick = verdict("shifting and summing / slice", slow / fast, slow >= 1000 * fast, "1000 or more")
    return verdict("difference, %", 100 * error, error < 0.01, "under 1") and quick


def searches() -> bool:
    heading("The full search, at all lags")
    for name, band in (
        ("fournaise-arrays", (1, 3)),
        ("fournaise-arrays", (1, 12)),
        ("japan-finland", (0.1, 0.2)),
    ):
        data, start = open_dataset(name), time.perf_counter()
        count = find_arrivals(data, band=band).sizes["arrival"]
        print(
            f"  {name} at {band[0]} to {band[1]} Hz: {count} arrivals in {time.perf_counter() - start:.1f} s"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return verdict("peak memory of the whole process, GB", peak, peak < 2, "under 2")


if __name__ == "__main__":
    sys.exit(not all([searches(), azimuth_slice()]))

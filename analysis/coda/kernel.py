"""The inner loop of measuring: from one side of each trace to a row of numbers."""

import math

import numpy as np

from ..compiling import compiled
from ..defaults import NOISE_FROM

BLOCKS = 8
MEASURED, UNREAD, NO_SIGNAL, TOO_SHORT = range(4)
COLUMNS = {
    "arrival": ("lag of the direct wave", "s"),
    "snr": ("smoothed energy at the direct wave, over the noise", "1"),
    "lowest": ("least energy in the window over the noise, smoothed over 40 periods", "1"),
    "lead": ("energy before the window, over the noise", "1"),
    "flatness": ("energy at the end of the noise window over that at its start", "1"),
    "mean_energy": ("mean of ln E in the window", "1"),
    "mean_time": ("mean of ln t in the window", "1"),
    "energy_slope": ("slope of ln E", "1/s"),
    "time_slope": ("slope of ln t", "1/s"),
    "short_energy_slope": ("slope of ln E in the shorter window", "1/s"),
    "short_time_slope": ("slope of ln t in the shorter window", "1/s"),
    "before_noise": ("energy in as long a stretch just before the noise window, over the noise", "1"),
}
FIRST_BLOCK = len(COLUMNS)


@compiled(error_model="numpy")
def _smoothed(total: np.ndarray, at: int, half: int) -> float:
    """A centred mean from running sums. Beyond the trace counts as zero."""
    return (total[min(at + half + 1, len(total) - 1)] - total[max(at - half, 0)]) / (2 * half + 1)


@compiled(error_model="numpy")
def _mean(total: np.ndarray, start: int, stop: int) -> float:
    return (total[stop] - total[start]) / (stop - start)


@compiled(error_model="numpy")
def _slope(values: np.ndarray, interval: float) -> float:
    count, moment = len(values), 0.0
    for n in range(count):
        moment += (n - (count - 1) / 2) * values[n]
    return moment * 12 / (count * (count * count - 1.0) * interval)


@compiled(error_model="numpy")
def measure_sides(
    wave: np.ndarray,
    search: np.ndarray,
    interval: float,
    lengths: tuple[int, ...],
    values: np.ndarray,
    status: np.ndarray,
) -> None:
    """`search` and `lengths` are in samples, and `values` holds `COLUMNS` and then the blocks."""
    half, long_half, delay, window, short, gap = lengths
    samples = wave.shape[1]
    quiet = math.ceil(NOISE_FROM * (samples - 1))
    total, log_time = np.zeros(samples + 1), np.log(np.maximum(np.arange(samples), 0.5) * interval)
    for row in range(len(wave)):
        trace, out = wave[row], values[row]
        earliest, latest = math.ceil(search[row, 0]), min(int(search[row, 1]) + 1, samples)
        arrival = earliest + (int(np.abs(trace[earliest:latest]).argmax()) if earliest < latest else 0)
        start, stop = arrival + delay, arrival + delay + window
        for n in range(samples):
            total[n + 1] = total[n] + float(trace[n].real) ** 2
        noise = _mean(total, quiet, samples)
        status[row] = TOO_SHORT if stop > quiet else MEASURED if noise > 0 else NO_SIGNAL
        if status[row] != MEASURED:
            continue
        # At 10 to 20 s the smoothing would reach back to the direct wave, and halve Q.
        log_energy, lowest, clear = np.empty(window + 1), np.inf, min(arrival + 3 * gap, start)
        for n in range(window + 1):
            log_energy[n] = np.log(
                _mean(total, max(start + n - half, clear), min(start + n + half + 1, samples)) / noise
            )
            lowest = min(lowest, _smoothed(total, start + n, long_half))
        part, times = max(1, (samples - quiet) // 5), log_time[start : stop + 1]
        out[0], out[1], out[2] = arrival * interval, _smoothed(total, arrival, half) / noise, lowest / noise
        out[3] = _mean(total, max(start - gap - max(delay // 2, gap), 0), max(start - gap, 1)) / noise
        out[4] = _mean(total, samples - part, samples) / _mean(total, quiet, min(quiet + 2 * part, samples))
        out[5], out[6] = log_energy.mean(), times.mean()
        out[7], out[8] = _slope(log_energy, interval), _slope(times, interval)
        out[9], out[10] = _slope(log_energy[: short + 1], interval), _slope(times[: short + 1], interval)
        out[11] = _mean(total, max(2 * quiet - samples, 0), quiet) / noise
        for block in range(BLOCKS):
            edge = start + block * (window // BLOCKS)
            out[FIRST_BLOCK + block] = _mean(total, edge, edge + window // BLOCKS) / noise

"""Measuring each trace's decay, a chunk of pairs at a time. No threshold and no alpha enter here."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numba
import numpy as np
import xarray as xr
from scipy import fft

from .. import checks, filtering
from ..checks import InputError, UnsuitableError
from ..correlations import (
    has_signal,
    is_one_sided,
    labels,
    provenance,
    sample_interval,
    station_indices,
    trace_chunks,
)
from ..defaults import NOISE_FROM
from ..threads import THREADS, Progress, no_progress, thread_map
from .windows import VELOCITIES, Recipe, coda_band, recipe_for

BLOCKS = 8
MEASURED, UNREAD, NO_SIGNAL, TOO_SHORT = range(4)

_COLUMNS = {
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
}
_FIRST_BLOCK = len(_COLUMNS)


def measure_coda(
    data: xr.Dataset,
    *,
    band: Sequence[float] | None = None,
    window: float | None = None,
    delay: float | None = None,
    velocities: Sequence[float] = VELOCITIES,
    max_distance: float = 3000.0,
) -> xr.Dataset:
    """Measure the decay of the coda on each side of each correlation. `coda_q` turns the result into Q.

    The energy is the band-passed trace squared, over its mean in the last quarter of the lags, smoothed over
    16 periods. A saved dataset is read in chunks, so memory hardly grows with its size.

    Parameters
    ----------
    band
        In Hz; 5 to 10 s by default. The paper's 2.5 to 5, 5 to 10 and 10 to 20 s have its windows and
        thresholds. Any other band scales the windows of 5 to 10 s.
    window, delay
        The coda window's length, and its start after the direct wave, in s.
    velocities
        Least and greatest, in km/s. The direct wave is the envelope's peak between them.
    max_distance
        Longer pairs, in km, are not measured.

    Returns
    -------
    On `trace`: its `pair`, its `side` (1 or -1), the `azimuth` in which its waves travel, the direct wave's
    `arrival` and its `snr`. The other variables are for `coda_q`.
    """
    return measure(data, recipe_for(coda_band(data, band), window, delay), velocities, max_distance)


def measure(
    data: xr.Dataset,
    recipe: Recipe,
    velocities: Sequence[float] = VELOCITIES,
    max_distance: float = 3000.0,
    progress: Progress = no_progress,
) -> xr.Dataset:
    meter, distance = Meter(data, recipe, velocities), data["distance"].values
    wanted = distance <= checks.positive("greatest distance", max_distance, "km")
    if wanted.any():
        meter.check_room(float(distance[wanted].min()))
    values = np.full((len(distance), len(meter.sides), _FIRST_BLOCK + BLOCKS), np.nan, np.float32)
    status = np.full(values.shape[:2], UNREAD, np.int8)
    for rows, traces in trace_chunks(data["ccf"]):
        progress(rows.start, len(distance))
        if len(some := np.flatnonzero(wanted[rows])):
            values[rows][some], status[rows][some] = meter.measure(traces[some], distance[rows][some])
    return _as_dataset(data, meter, values.reshape(status.size, -1), status.ravel())


class Meter:
    """Filters and measures traces that lie on the lags of `data`."""

    def __init__(self, data: xr.Dataset, recipe: Recipe, velocities: Sequence[float] = VELOCITIES) -> None:
        self.recipe, self.interval, self._lag = recipe, sample_interval(data), data["lag"].values
        self.velocities = tuple(map(checks.velocity, checks.numbers("velocities", velocities, "MIN MAX")))
        if self.velocities[0] >= self.velocities[1]:
            raise InputError(
                "The velocities of the direct wave must rise, not run from {:g} to {:g} km/s.".format(
                    *self.velocities
                )
            )
        self._one_sided, self._zero = is_one_sided(data), int(np.abs(self._lag).argmin())
        self.sides = (1,) if self._one_sided else (1, -1)
        length = 2 * len(self._lag) - 1 if self._one_sided else len(self._lag)
        ringing = math.ceil(8 / min(recipe.band[0], recipe.band[1] - recipe.band[0]) / self.interval)
        self._size = fft.next_fast_len(length + min(ringing, length), real=True)
        self._gain = 2 * filtering.gain(
            fft.rfftfreq(self._size, self.interval), recipe.band, self.interval
        ).astype(np.float32)

    def check_room(self, distance: float) -> None:
        recipe, longest = self.recipe, float(np.abs(self._lag).max())
        if (end := distance / self.velocities[1] + recipe.delay + recipe.window) > NOISE_FROM * longest:
            raise UnsuitableError(
                "The lags are too short for the coda window: "
                f"it ends after {end:.3g} s even on the shortest pair, and "
                f"the noise is taken from {NOISE_FROM * longest:.3g} to {longest:.3g} s. "
                "Use a shorter window or periods, "
                f"or lags to {end / 0.75:.3g} s or more."
            )

    def analytic(self, traces: np.ndarray) -> np.ndarray:
        """As `filtering.analytic`, but in single precision and on the calling thread, for speed."""
        traces = np.where(has_signal(traces)[:, None], traces, 0)
        traces = filtering.unit_peak(traces - traces.mean(axis=1, keepdims=True)).astype(np.float32)
        spectra = fft.rfft(filtering.mirrored(traces) if self._one_sided else traces, self._size) * self._gain
        first = (len(self._lag) - 1) * self._one_sided
        return fft.ifft(spectra, self._size)[:, first : first + len(self._lag)]

    def side(self, values: np.ndarray, sign: int) -> np.ndarray:
        """From zero lag outwards."""
        return values[..., self._zero :: sign]

    def measure(self, traces: np.ndarray, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns on (pair, side, column), and each trace's status."""
        recipe, shape = self.recipe, (len(traces), len(self.sides))
        values, status = (
            np.full((*shape, _FIRST_BLOCK + BLOCKS), np.nan, np.float32),
            np.empty(shape, np.int8),
        )
        times = (
            recipe.smoothing / 2,
            20 * recipe.period,
            recipe.delay,
            recipe.window,
            recipe.short,
            2 * recipe.period,
        )
        lengths = tuple(max(1, round(min(time / self.interval, 1e9))) for time in times)
        search = distance[:, None] / np.array(self.velocities[::-1]) / self.interval

        def work(rows: slice) -> None:
            wave = self.analytic(traces[rows])
            for index, sign in enumerate(self.sides):
                half = np.ascontiguousarray(self.side(wave, sign))
                _measure(half, search[rows], self.interval, lengths, values[rows, index], status[rows, index])

        step = max(1, min(math.ceil(len(traces) / THREADS), 200_000 // len(self._lag)))
        thread_map(work, [slice(start, start + step) for start in range(0, len(traces), step)])
        return values, status


@numba.njit(nogil=True, cache=True, error_model="numpy")
def _smoothed(total: np.ndarray, at: int, half: int) -> float:
    """A centred mean from running sums. Beyond the trace counts as zero."""
    return (total[min(at + half + 1, len(total) - 1)] - total[max(at - half, 0)]) / (2 * half + 1)


@numba.njit(nogil=True, cache=True, error_model="numpy")
def _mean(total: np.ndarray, start: int, stop: int) -> float:
    return (total[stop] - total[start]) / (stop - start)


@numba.njit(nogil=True, cache=True, error_model="numpy")
def _slope(values: np.ndarray, interval: float) -> float:
    count, moment = len(values), 0.0
    for n in range(count):
        moment += (n - (count - 1) / 2) * values[n]
    return moment * 12 / (count * (count * count - 1.0) * interval)


@numba.njit(nogil=True, cache=True, error_model="numpy")
def _measure(
    wave: np.ndarray,
    search: np.ndarray,
    interval: float,
    lengths: tuple[int, ...],
    values: np.ndarray,
    status: np.ndarray,
) -> None:
    """`search` and `lengths` are in samples, and `values` holds `_COLUMNS` and then the blocks."""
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
        for block in range(BLOCKS):
            edge = start + block * (window // BLOCKS)
            out[_FIRST_BLOCK + block] = _mean(total, edge, edge + window // BLOCKS) / noise


def _as_dataset(data: xr.Dataset, meter: Meter, values: np.ndarray, status: np.ndarray) -> xr.Dataset:
    pair = np.repeat(np.arange(data.sizes["pair"], dtype=np.int32), len(meter.sides))
    side = np.tile(np.array(meter.sides, np.int8), data.sizes["pair"])
    variables: dict[str, tuple] = {
        name: ("trace", values[:, column], {"long_name": what, "units": unit})
        for column, (name, (what, unit)) in enumerate(_COLUMNS.items())
    }
    variables["blocks"] = (
        ("trace", "block"),
        values[:, _FIRST_BLOCK:],
        {"long_name": "mean energy in each eighth of the window", "units": "1"},
    )
    variables["status"] = ("trace", status, {"long_name": "0 if measured"})
    coords: dict[str, Any] = {name: data[name].variable for name in ("station", "latitude", "longitude")}
    coords |= {"pair": ("trace", pair), "side": ("trace", side, {"long_name": "sign of the lag"})}
    coords |= {
        name: ("trace", data[name].values[pair], data[name].attrs)
        for name in ("source", "receiver", "distance", "days")
        if name in data.variables
    }
    coords["ends"] = (
        ("end", "trace"),
        np.array(station_indices(data), np.int32)[:, pair],
        {"long_name": "positions along station"},
    )
    coords["azimuth"] = (
        "trace",
        (data["azimuth"].values[pair] + 180 * (side < 0)) % 360,
        labels("azimuth") | {"long_name": "azimuth of travel"},
    )
    attrs = asdict(meter.recipe) | {
        "period": meter.recipe.period,
        "velocities": meter.velocities,
        "interval": meter.interval,
    }
    attrs["longest_lag"] = float(np.abs(data["lag"]).max())
    return xr.Dataset(variables, coords, attrs | provenance(data))


def recipe_of(measured: xr.Dataset) -> Recipe:
    if "energy_slope" not in measured:
        raise InputError("Give the result of measure_coda or coda_q, not the correlations themselves.")
    values = {name: measured.attrs[name] for name in Recipe.__dataclass_fields__}
    return Recipe(tuple(values.pop("band")), **values)

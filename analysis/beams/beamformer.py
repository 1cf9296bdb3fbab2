"""The double beam, B(t) = mean over pairs of C_ij(t - p_s·x_i + p_r·x_j), in the frequency domain."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy import fft

from .. import filtering
from ..checks import InputError, UnsuitableError
from ..compiling import compiled
from ..correlations import is_one_sided, provenance, sample_interval, trace_chunks
from ..geometry import heading
from ..threads import THREADS, Progress, no_progress
from .arrays import ArrayPair
from .defaults import search_limits

MAX_SPECTRA = 40_000_000
"""Of frequencies × source stations × receiver stations."""
SOURCE, RECEIVER = 0, 1

_PASSED = 2e-3


class Beam(NamedTuple):
    """The wave leaves the source array towards its azimuth, and reaches the other from its back azimuth."""

    source_slowness: float
    source_azimuth: float
    receiver_slowness: float
    receiver_backazimuth: float

    @property
    def vectors(self) -> np.ndarray:
        """On (array, component). An unknown slowness or azimuth counts as no slowness."""
        source = self.source_slowness * heading(self.source_azimuth)
        return np.nan_to_num([source, -self.receiver_slowness * heading(self.receiver_backazimuth)])

    @classmethod
    def of(cls, vectors: np.ndarray) -> "Beam":
        size, azimuth = np.hypot(*vectors.T), np.degrees(np.arctan2(*vectors.T))
        return cls(float(size[0]), float(azimuth[0] % 360), float(size[1]), float((azimuth[1] + 180) % 360))


class Beamformer:
    """Beams of up to `max_slowness`, at lags within `window`. Threads may share one.

    `spectra` is on (frequency, source station, receiver station), with zero for a missing pair. It is scaled
    so that summing over all three, after steering, gives the analytic beam at zero lag.
    """

    def __init__(
        self,
        arrays: ArrayPair,
        band: Sequence[float] | None = None,
        lags: Sequence[float] | None = None,
        max_slowness: float | None = None,
        normalize: bool = True,
        progress: Progress = no_progress,
    ) -> None:
        if arrays.source.is_point and arrays.receiver.is_point:
            raise UnsuitableError(
                "Both arrays are single stations. A beam needs several on at least one side."
            )
        limits = search_limits(arrays, band, lags, max_slowness)
        self.arrays = arrays
        self.normalize = normalize
        self.band = limits.band
        self.max_slowness = limits.max_slowness
        self.window = limits.window
        self.warnings = list(limits.warnings)
        interval, radii = sample_interval(arrays.data), arrays.source.radius + arrays.receiver.radius
        self._taper = 2 / min(self.band[0], self.band[1] - self.band[0])
        # With this much on both sides, no shift can wrap around into the window.
        self._margin = 1.2 * self.max_slowness * radii + 2 * self._taper
        self._size = fft.next_fast_len(
            math.ceil(min((np.ptp(self.window) + 2 * self._margin) / interval, 1e8)) + 2
        )
        self.period = self._size * interval
        untapered = self._margin - self._taper / 2
        first, last = arrays.lag_limits
        self.filled = max(self.window[0] - untapered, first), min(self.window[1] + untapered, last)
        """The lags that hold data. The rest of the period is padding."""
        self._kept = _passed(self.band, interval, self._size)
        self.frequency = np.arange(self._kept.start, self._kept.stop) / self.period
        shape = (len(self.frequency), len(arrays.source.ids), len(arrays.receiver.ids))
        if math.prod(shape) > MAX_SPECTRA:
            raise InputError(
                "The beam is too large: {:,} frequencies × {:,} × {:,} stations. ".format(*shape)
                + "Use a shorter lag window, a narrower band, a lower slowness or fewer stations."
            )
        self.pairs, self.scale = arrays.data.sizes["pair"], np.ones(arrays.data.sizes["pair"])
        self._short: tuple[int, Beamformer] | None = None
        self.count = np.zeros(shape[1:], np.float32)
        np.add.at(self.count, tuple(arrays.ends), 1)
        self.spectra = self.as_matrix(self.pair_spectra(arrays.data["ccf"], normalize, progress))
        power = np.einsum("fij,fij->f", self.spectra, self.spectra.conj(), dtype=complex).real + 1e-300
        self.centre = float(power @ self.frequency / power.sum())
        spread = math.sqrt(power @ (self.frequency - self.centre) ** 2 / power.sum())
        self.top, self.width = self.centre + spread, 0.3 / max(spread, 1 / self.period)
        """A frequency on the high side of the data's, and the seconds that an arrival lasts."""

    @property
    def attrs(self) -> dict[str, Any]:
        arrays = self.arrays
        return provenance(arrays.data) | {
            "band": self.band,
            "lags": self.window,
            "max_slowness": self.max_slowness,
            "normalize": int(self.normalize),
            "pairs": self.pairs,
            "source_array": " ".join(arrays.source.ids),
            "receiver_array": " ".join(arrays.receiver.ids),
            "source_centre": arrays.source.centre,
            "receiver_centre": arrays.receiver.centre,
            "distance": arrays.distance,
            "distance_degrees": arrays.degrees,
            "direct_azimuth": arrays.leaving,
            "direct_backazimuth": (arrays.arriving + 180) % 360,
        }

    def about(self, lag: float) -> "Beamformer":
        """One for a short window that holds `lag`. In a long window, that needs far fewer frequencies."""
        if np.ptp(self.window) < 3 * self._margin:
            return self
        number, known = math.floor((lag - self.window[0]) / self._margin), self._short
        if known is None or known[0] != number:
            start = min(self.window[0] + number * self._margin, self.window[1] - self._margin)
            short = Beamformer(
                self.arrays, self.band, (start, start + self._margin), self.max_slowness, self.normalize
            )
            known = self._short = number, short
        return known[1]

    def has_data(self, lag: np.ndarray) -> np.ndarray:
        """Whether each lag, which repeats with the period, holds data and not padding."""
        return (lag - self.filled[0]) % self.period <= self.filled[1] - self.filled[0]

    def lags(self, a_period: float = 8) -> np.ndarray:
        """Across the window, with this many samples in a period at the top of the band."""
        return np.linspace(*self.window, math.ceil(np.ptp(self.window) * a_period * self.band[1]) + 1)

    def pair_spectra(
        self, traces: xr.DataArray, rescale: bool = False, progress: Progress = no_progress
    ) -> np.ndarray:
        """On (pair, frequency), turned, times `scale`. `rescale` sets that to one over the peak."""
        data = self.arrays.data
        interval, lag = sample_interval(data), data["lag"].values
        lag = filtering.mirrored_lags(lag) if is_one_sided(data) else lag
        result = np.zeros((self.pairs, len(self.frequency)), np.complex64)
        for rows, chunk in trace_chunks(traces):
            progress(rows.start, self.pairs)
            wave = filtering.analytic(
                filtering.mirrored(chunk) if is_one_sided(data) else chunk, interval, self.band
            )
            if rescale:
                self.scale[rows] = 1 / np.maximum(np.abs(wave).max(axis=1), 1e-300)
            wave, turned = np.real(wave) * self.scale[rows, None], self.arrays.turned[rows]
            result[rows][~turned] = self._cut(wave[~turned], lag)
            result[rows][turned] = self._cut(wave[turned, ::-1], -lag[::-1])
        return result

    def as_matrix(self, by_pair: np.ndarray) -> np.ndarray:
        matrix = np.zeros((*self.count.shape, len(self.frequency)), np.complex64)
        np.add.at(matrix, tuple(self.arrays.ends), by_pair / self.pairs)
        return np.ascontiguousarray(matrix.transpose(2, 0, 1))

    def steering(self, side: int, slowness: np.ndarray) -> np.ndarray:
        """On (frequency, vector, station), for slowness vectors on (vector, 2)."""
        delay = np.reshape(slowness, (-1, 2)) @ self.arrays.arrays[side].offsets
        return self.advance(delay if side == RECEIVER else -delay)

    def advance(self, seconds: np.ndarray) -> np.ndarray:
        """exp(2πi f seconds), with frequency on a new first axis."""
        first, step = (
            np.exp(2j * np.pi * f * np.ravel(seconds)) for f in (self.frequency[0], 1 / self.period)
        )
        return _powers(first, step, len(self.frequency)).reshape(-1, *np.shape(seconds))

    def by_station(self, side: int, slowness: np.ndarray) -> np.ndarray:
        """`steering` on (frequency × station, vector), to sum over both in one product."""
        delay = self.arrays.arrays[side].offsets.T @ np.reshape(slowness, (-1, 2)).T
        return self.advance(delay if side == RECEIVER else -delay).reshape(-1, delay.shape[1])

    def beam_spectra(
        self, source: np.ndarray, receiver: np.ndarray, spectra: np.ndarray | None = None
    ) -> np.ndarray:
        """On (frequency, source vector, receiver vector)."""
        left, right = self.steering(SOURCE, source), self.steering(RECEIVER, receiver).transpose(0, 2, 1)
        spectra = self.spectra if spectra is None else spectra
        return left @ spectra @ right if left.shape[1] <= right.shape[2] else left @ (spectra @ right)

    def at_lags(self, spectra: np.ndarray, lag: np.ndarray) -> np.ndarray:
        """From frequency on the first axis to the analytic signal, with lag on the last."""
        flat, step = spectra.reshape(len(spectra), -1).T, max(1, 4_000_000 // len(spectra))
        parts = [flat @ self.advance(lag[start : start + step]) for start in range(0, len(lag), step)]
        parts = parts or [flat[:, :0]]
        return (parts[0] if len(parts) == 1 else np.hstack(parts)).reshape(*spectra.shape[1:], len(lag))

    def waveform(self, vectors: np.ndarray, lag: np.ndarray) -> np.ndarray:
        return self.at_lags(self.beam_spectra(vectors[SOURCE], vectors[RECEIVER]), lag)[0, 0]

    def _cut(self, traces: np.ndarray, lag: np.ndarray) -> np.ndarray:
        inside = (np.ptp(self.window) / 2 + self._margin - np.abs(lag - np.mean(self.window))) / self._taper
        used = np.flatnonzero(inside > 0)
        if not len(traces):
            return np.empty((0, len(self.frequency)))
        tapered = traces[:, used[0] : used[-1] + 1] * np.sin(np.pi / 2 * np.minimum(inside[used], 1)) ** 2
        spectra = fft.rfft(tapered, self._size, workers=THREADS)[:, self._kept]
        return spectra * (2 / self._size * np.exp(-2j * np.pi * self.frequency * lag[used[0]]))


@compiled(fastmath={"contract"})
def _powers(first: np.ndarray, step: np.ndarray, count: int) -> np.ndarray:
    """first × step**n. The frequencies are evenly spaced, so one product replaces a sine and a cosine."""
    result, now = np.empty((count, len(first)), np.complex64), first.copy()
    for n in range(count):
        for index in range(len(now)):
            result[n, index] = now[index]
            now[index] *= step[index]
    return result


def _passed(band: filtering.Band, interval: float, size: int) -> slice:
    frequency = np.geomspace(band[0] / 4, min(4 * band[1], 0.4999 / interval), 4000)
    frequency = np.union1d(
        frequency, np.linspace(2 * band[0] - band[1], 2 * band[1] - band[0], 300).clip(*frequency[[0, -1]])
    )
    low, high = frequency[filtering.gain(frequency, band, interval) > _PASSED][[0, -1]] * size * interval
    return slice(max(1, math.floor(low)), min(math.ceil(high), (size - 1) // 2) + 1)

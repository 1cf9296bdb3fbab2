"""Correlations as analytic signals in one band, on as few samples as the band needs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy import fft

from . import filtering
from .correlations import has_signal, is_one_sided, sample_interval, take_pairs, trace_chunks
from .filtering import Band

NOISE_FROM = 0.75  # of the longest lag: every method takes its noise from there on

_SAMPLES_A_PERIOD = 6  # at the top of the band
_SAMPLES_A_PAIR = 30_000


@dataclass(frozen=True)
class Waves:
    """The pairs of `data` that hold a signal. Reversing a trace swaps its pair.

    `analytic` is on (pair, `lag`), and each trace peaks at 1. The lags are symmetric about zero: a one-sided
    trace is mirrored, and the shorter side of a lopsided one is filled with zeros.
    """

    data: xr.Dataset
    band: Band
    lag: np.ndarray
    analytic: np.ndarray
    covered: float
    """The seconds from zero lag that both sides reach."""
    one_sided: bool

    @property
    def interval(self) -> float:
        return float(self.lag[1] - self.lag[0])

    @cached_property
    def distance(self) -> np.ndarray:
        return self.data["distance"].values

    @cached_property
    def envelope(self) -> np.ndarray:
        return np.abs(self.analytic)

    @cached_property
    def noise(self) -> np.ndarray:
        """Each envelope's median over the last quarter of the lags."""
        late = np.abs(self.lag) >= NOISE_FROM * self.lag[-1]
        late &= self.envelope.any(axis=0)
        return np.median(self.envelope[:, late], axis=1)

    @cached_property
    def _spectral_moments(self) -> tuple[float, float]:
        power = np.mean(np.abs(fft.fft(self.analytic[:: len(self.analytic) // 100 + 1])) ** 2, axis=0)
        frequency = np.arange(len(power)) / (len(power) * self.interval)
        # Cutting the lags leaks a little to every frequency.
        power[(frequency > 2.5 * self.band[1]) | (power < 1e-4 * power.max())] = 0
        mean = np.average(frequency, weights=power)
        spread = math.sqrt(np.average((frequency - mean) ** 2, weights=power))
        return float(mean), max(spread, (self.band[1] - self.band[0]) / 8)

    @property
    def frequency(self) -> float:
        """The mean one, in Hz."""
        return self._spectral_moments[0]

    @property
    def pulse(self) -> float:
        """The standard deviation in s of the envelope of a lone arrival."""
        return 1 / (2 * math.sqrt(2) * math.pi * self._spectral_moments[1])

    def at(self, values: np.ndarray, lag: np.ndarray) -> np.ndarray:
        """`values` on (pair, lag), interpolated at `lag` on (pair, any). The end samples hold beyond."""
        return interpolate(values, (lag - self.lag[0]) / self.interval)


def interpolate(values: np.ndarray, position: np.ndarray) -> np.ndarray:
    """Each row of `values` at the fractional indices in the same row of `position`."""
    position = np.clip(position, 0, values.shape[1] - 1)
    index = np.minimum(position.astype(int), values.shape[1] - 2)
    rows = np.arange(len(values))[:, None]
    before = values[rows, index]
    return before + (position - index) * (values[rows, index + 1] - before)


class Spectra:
    """A dataset transformed once, up to `highest` Hz, so that each band below that costs little."""

    def __init__(self, data: xr.Dataset, highest: float = math.inf) -> None:
        lag = data["lag"].values
        self._one_sided = is_one_sided(data)
        self._lag = filtering.mirrored_lags(lag) if self._one_sided else lag
        self._interval = sample_interval(data)
        reach = np.abs(self._lag).max()
        self._size = fft.next_fast_len(math.ceil(2.5 * reach / self._interval) + 2, real=True)
        frequency = fft.rfftfreq(self._size, self._interval)
        self._frequency = frequency[frequency <= _SAMPLES_A_PERIOD / 2 * highest]
        usable, spectra = zip(
            *(self._transform(traces) for _, traces in trace_chunks(data["ccf"])), strict=True
        )
        self._spectra = np.concatenate(spectra)
        self.data = take_pairs(data.drop_dims(["lag", "time"], errors="ignore"), np.concatenate(usable))

    def _transform(self, traces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        usable = has_signal(traces)
        traces = traces[usable].astype(float)
        traces = filtering.unit_peak(traces - traces.mean(axis=1, keepdims=True)).astype(np.float32)
        traces = filtering.mirrored(traces) if self._one_sided else traces
        spectra = fft.rfft(traces, self._size)[:, : len(self._frequency)]
        return usable, spectra * np.exp(-2j * np.pi * self._frequency * self._lag[0]).astype(np.complex64)

    def in_band(self, band: Band) -> Waves:
        """Through a Gaussian filter: a Butterworth's ringing beside an arrival would pass for another."""
        duration = self._size * self._interval
        size = fft.next_fast_len(max(math.ceil(_SAMPLES_A_PERIOD * band[1] * duration), 32))
        frequency = self._frequency[: size // 2]
        gain = filtering.gaussian_gain(frequency, band, self._interval).astype(np.float32)
        periodic = fft.ifft(self._spectra[:, : len(frequency)] * gain, size)
        half = math.floor(np.abs(self._lag).max() / duration * size)
        samples = np.arange(-half, half + 1)
        lag = samples * duration / size
        analytic = periodic[:, samples]
        analytic[:, (lag < self._lag[0]) | (lag > self._lag[-1])] = 0
        covered = float(min(-self._lag[0], self._lag[-1]))
        return Waves(self.data, band, lag, filtering.unit_peak(analytic), covered, self._one_sided)


def affordable_pairs(data: xr.Dataset, band: Band, most: int) -> int:
    """As many, up to `most`, as keep very long or finely sampled traces within a bound on memory."""
    samples = max(2.5 * _SAMPLES_A_PERIOD * band[1] * float(np.abs(data["lag"]).max()), data.sizes["lag"])
    return int(np.clip(_SAMPLES_A_PAIR * most // samples, most // 6, most))


def waves_in_band(data: xr.Dataset, band: Band) -> Waves:
    return Spectra(data, band[1]).in_band(band)

"""Band-pass and analytic signal on plain arrays, with lag on the last axis."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import fft, signal

from . import checks
from .checks import InputError
from .correlations import has_signal
from .threads import THREADS

Band = tuple[float, float]

_CORNERS = 4


def rising_band(band: Sequence[float]) -> Band:
    low, high = checks.numbers("band", band, "FMIN FMAX")
    if not 0 < low < high:
        raise InputError(f"The band must rise from above 0 Hz, not run from {low:g} to {high:g} Hz.")
    return low, high


def check_band(band: Sequence[float], interval: float, samples: int) -> Band:
    low, high = rising_band(band)
    nyquist, lowest = 0.5 / interval, 0.5 / (interval * samples)
    if high >= nyquist:
        raise InputError(
            f"The band reaches {high:g} Hz, but the Nyquist frequency of these data is {nyquist:g} Hz. "
            f"Keep the band below it (periods above {1 / nyquist:g} s)."
        )
    if high - low < lowest:
        raise InputError(
            f"The band {low:g} to {high:g} Hz is narrower than traces of {interval * samples:g} s resolve. "
            f"Make it at least {lowest:.2g} Hz wide."
        )
    return low, high


def gain(frequency: np.ndarray, band: Band, interval: float) -> np.ndarray:
    """The response of a four-corner Butterworth filter run forwards and backwards."""
    return np.abs(signal.freqz_sos(_butterworth(*band, interval), frequency, fs=1 / interval)[1]) ** 2


@functools.lru_cache
def _butterworth(low: float, high: float, interval: float) -> Any:
    return signal.butter(_CORNERS, (low, high), "bandpass", fs=1 / interval, output="sos")


def gaussian_gain(frequency: np.ndarray, band: Band, interval: float) -> np.ndarray:
    """A bell in log frequency that halves at the same corners as `gain`, and does not ring."""
    low, high = np.log(band)
    return 0.5 ** ((2 * np.log(np.maximum(frequency, 1e-300)) - low - high) / (high - low)) ** 2


def ringing(band: Band, interval: float) -> int:
    """The samples over which the band-pass spreads a spike."""
    return math.ceil(8 / min(band[0], band[1] - band[0]) / interval)


def analytic(
    traces: np.ndarray,
    interval: float,
    band: Band | None,
    *,
    upsample: int = 1,
    one_sided: bool = False,
    gain: Callable[[np.ndarray, Band, float], np.ndarray] = gain,
) -> np.ndarray:
    """The band-passed analytic signal, `upsample` times as finely sampled.

    A trace without signal gives zeros. A one-sided trace is mirrored first, so that zero lag is not an edge.
    """
    samples = traces.shape[-1]
    traces = np.where(has_signal(traces)[..., None], traces, 0).astype(float)
    traces = mirrored(traces) if one_sided else traces
    length = traces.shape[-1]
    size = fft.next_fast_len(length + (length if band is None else min(ringing(band, interval), 2 * length)))
    frequency = fft.rfftfreq(size, interval)
    weights = np.where((frequency == 0) | np.isclose(frequency * interval, 0.5, rtol=1e-12), 1.0, 2.0)
    if band is not None:
        weights *= gain(frequency, band, interval)
        traces -= traces.mean(axis=-1, keepdims=True)  # an offset would ring as a step at each end
    spectra = fft.rfft(traces, size, workers=THREADS) * (weights * upsample)
    result = fft.ifft(spectra, size * upsample, workers=THREADS)
    return result[..., (length - samples) * upsample : (length - 1) * upsample + 1]


def mirrored(traces: np.ndarray) -> np.ndarray:
    return np.concatenate([traces[..., :0:-1], traces], axis=-1)


def mirrored_lags(lag: np.ndarray) -> np.ndarray:
    return np.append(-lag[:0:-1], lag)


def unit_peak(traces: np.ndarray) -> np.ndarray:
    """Each trace over its largest magnitude. A zero trace stays zero."""
    peak = np.abs(traces).max(axis=-1, keepdims=True)
    return traces / np.where(peak > 0, peak, 1)

"""Bands, velocities and regions worked out from the data, for options that are left out."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import fft

from . import filtering
from .checks import InputError
from .correlations import has_signal, read_traces, sample_interval, take_pairs
from .direct_wave import DirectWave, measure_direct_wave
from .filtering import Band
from .grid import Region, region_around
from .rounding import significant
from .waves import NOISE_FROM, Spectra, affordable_pairs, waves_in_band

_SAMPLE = 120  # pairs
_HALF_OCTAVE = math.sqrt(2)
_TRIAL_WIDTH = 1.35  # from a trial band's centre to either corner


def default_region(data: xr.Dataset, reach: float = 1.8) -> Region:
    return region_around(data["latitude"].values, data["longitude"].values, reach)


def resolve_band(data: xr.Dataset, band: Sequence[float] | None) -> Band:
    """The given band after checking, else the one where the direct wave is coherent across pairs.

    That is the middle 70% of the signal's energy. If this reaches well beyond the frequencies where a direct
    wave stands clear, it is the middle 98% of the energy at those.
    """
    interval, samples = sample_interval(data), data.sizes["lag"]
    if band is not None:
        return filtering.check_band(band, interval, samples)
    sample = sample_pairs(data)
    frequency, energy = _cumulative_energy(sample)
    lowest, highest = np.interp([0.01, 0.99], energy / energy[-1], frequency).clip(frequency[1])
    low, high = _middle_of_energy(frequency, energy, (0, frequency[-1]), 0.7)
    coherent = _coherent_range(sample, lowest, min(highest, 0.4 / interval))
    if coherent and (low < coherent[0] / _HALF_OCTAVE or high > coherent[1] * _HALF_OCTAVE):
        low, high = _middle_of_energy(frequency, energy, coherent, 0.98)
    high = min(max(high, math.sqrt(low * high) * 1.25, 4 * frequency[1]), 0.4 / interval)
    return significant(min(low, high / 1.55)), significant(high)


def _coherent_range(sample: xr.Dataset, lowest: float, highest: float) -> Band | None:
    """The unbroken run of trial bands with a clear direct wave, about the clearest. One may be chance."""
    centres = highest / _HALF_OCTAVE ** np.arange(math.log(max(highest / lowest, 1), _HALF_OCTAVE) + 1)[::-1]
    sample = sample_pairs(sample, affordable_pairs(sample, (lowest, highest), _SAMPLE))
    spectra = Spectra(sample, highest * _TRIAL_WIDTH)
    found = [measure_direct_wave(spectra.in_band((f / _TRIAL_WIDTH, f * _TRIAL_WIDTH))) for f in centres]
    contrasts = np.array([wave.contrast if wave.clear else 0 for wave in found])
    is_coherent = contrasts > contrasts.max() / 3
    run = np.cumsum(~is_coherent)
    members = centres[is_coherent & (run == run[contrasts.argmax()])]
    if len(members) < 2:
        return None
    return members[0] / math.sqrt(_HALF_OCTAVE), members[-1] * math.sqrt(_HALF_OCTAVE)


def _middle_of_energy(frequency: np.ndarray, cumulative: np.ndarray, within: Band, share: float) -> Band:
    first, last = np.interp(within, frequency, cumulative)
    edges = np.interp(first + (last - first) * np.array([1 - share, 1 + share]) / 2, cumulative, frequency)
    low, high = edges.clip(*within).clip(frequency[1]).tolist()
    return low, high


def _cumulative_energy(sample: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Up to each frequency, less that of the noise, which fills all lags as it fills the last quarter."""
    traces, late = _centred(sample), noise_lags(sample)
    traces /= np.linalg.norm(traces, axis=1, keepdims=True)
    total, noise = (np.cumsum(np.mean(np.abs(fft.rfft(x)) ** 2, axis=0)) for x in (traces, traces * late))
    excess = np.maximum.accumulate(total - noise / late.mean())
    frequency = fft.rfftfreq(len(late), sample_interval(sample))
    return frequency, excess if excess[-1] > 0.05 * total[-1] else total


def _centred(sample: xr.Dataset) -> np.ndarray:
    traces = sample["ccf"].values.astype(float)
    return traces - traces.mean(axis=1, keepdims=True)


def taper_warnings(envelope: np.ndarray, lag: np.ndarray) -> list[str]:
    """Of traces whose noise window does not hold their noise. The lags are the envelope's last axis."""
    share = np.abs(lag) / np.abs(lag).max()
    end, start = envelope[..., share > 0.95], envelope[..., (share > NOISE_FROM) & (share < 0.85)]
    fades = bool(start.size and np.median(end) < 0.1 * np.median(start))
    return ["The traces fade at their ends, as after a taper, so each SNR is too high."] * fades


def noise_lags(data: xr.Dataset) -> np.ndarray:
    """A mask of the last quarter of the lags, on both sides."""
    lag = np.abs(data["lag"].values)
    return lag >= NOISE_FROM * lag.max()


def mean_spectrum(data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies and the mean amplitude spectrum of a sample of the traces, each of unit energy."""
    amplitude = np.abs(fft.rfft(_centred(sample_pairs(data))))
    amplitude /= np.linalg.norm(amplitude, axis=1, keepdims=True)
    return fft.rfftfreq(data.sizes["lag"], sample_interval(data)), amplitude.mean(axis=0)


def direct_wave(data: xr.Dataset, band: Band) -> DirectWave:
    """The one measurement that all methods share, on a sample of the pairs."""
    return measure_direct_wave(waves_in_band(sample_pairs(data), band))


def apparent_velocity(data: xr.Dataset, band: Band) -> float:
    """In km/s, for scaling windows: the direct wave's, or without one that of the strongest arrivals."""
    return direct_wave(data, band).velocity


def lag_reach(data: xr.Dataset, band: Band, velocity: float) -> float:
    """Seconds from zero lag that hold every direct arrival at `velocity`, with room for its wavelet."""
    return float(data["distance"].max()) / velocity + 3 / band[0]


def sample_pairs(data: xr.Dataset, most: int = _SAMPLE) -> xr.Dataset:
    """Up to `most` usable pairs spread over the distances, in memory. Their order and names play no part."""
    pairs = np.flatnonzero(data["source"].values != data["receiver"].values)
    pairs = pairs if len(pairs) else np.arange(data.sizes["pair"])
    pairs = pairs[np.argsort(data["distance"].values[pairs], kind="stable")]
    stride = math.ceil(len(pairs) / most)
    for start in range(stride):
        sample = data.drop_dims("time", errors="ignore").isel(pair=np.sort(pairs[start::stride]))
        traces = read_traces(sample["ccf"].variable)
        if (usable := has_signal(traces)).any():
            return take_pairs(sample.assign(ccf=(("pair", "lag"), traces)), usable)
    raise InputError(
        "Every trace is flat or holds NaN, so there is nothing to analyse. Check the input files."
    )

"""Bands, velocities and regions worked out from the data, for options that are left out."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import fft

from . import filtering
from .checks import InputError
from .correlations import has_signal, is_one_sided, read_traces, sample_interval, take_pairs
from .filtering import Band
from .grid import Region, region_around
from .rounding import significant

NOISE_FROM = 0.75  # of the longest lag: every method takes its noise from there on


def default_region(data: xr.Dataset, reach: float = 1.8) -> Region:
    return region_around(data["latitude"].values, data["longitude"].values, reach)


def resolve_band(data: xr.Dataset, band: Sequence[float] | None) -> Band:
    """The given band after checking, else the one that holds the middle 70% of the signal's energy."""
    interval, samples = sample_interval(data), data.sizes["lag"]
    if band is not None:
        return filtering.check_band(band, interval, samples)
    frequency, energy = _cumulative_energy(data)
    low, high = np.interp([0.15, 0.85], energy / energy[-1], frequency)
    middle = math.sqrt(max(low, frequency[1]) * max(high, frequency[1]))
    high = min(max(high, middle * 1.25, 4 * frequency[1]), 0.4 / interval)
    return significant(min(max(low, frequency[1]), high / 1.55)), significant(high)


def _cumulative_energy(data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Up to each frequency, less that of the noise, which fills all lags as it fills the last quarter."""
    traces, late = _centred_sample(data), noise_lags(data)
    traces /= np.linalg.norm(traces, axis=1, keepdims=True)
    total, noise = (np.cumsum(np.mean(np.abs(fft.rfft(x)) ** 2, axis=0)) for x in (traces, traces * late))
    excess = np.maximum.accumulate(total - noise / late.mean())
    frequency = fft.rfftfreq(len(late), sample_interval(data))
    return frequency, excess if excess[-1] > 0.05 * total[-1] else total


def _centred_sample(data: xr.Dataset) -> np.ndarray:
    traces = sample_pairs(data)["ccf"].values.astype(float)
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
    amplitude = np.abs(fft.rfft(_centred_sample(data)))
    amplitude /= np.linalg.norm(amplitude, axis=1, keepdims=True)
    return fft.rfftfreq(data.sizes["lag"], sample_interval(data)), amplitude.mean(axis=0)


def apparent_velocity(data: xr.Dataset, band: Band) -> float:
    """How fast the strongest arrivals seem to travel, in km/s. Good only for scaling windows.

    A wave crossing a pair at an angle seems faster than it is, so this takes the slow end of the
    apparent velocities of the strongest arrival, on the longer and clearer pairs.
    """
    sample = sample_pairs(data)
    traces, distance = sample["ccf"].values, sample["distance"].values
    lag, interval = data["lag"].values, sample_interval(data)
    envelopes = np.abs(filtering.analytic(traces, interval, band, one_sided=is_one_sided(data)))
    clarity = envelopes.max(axis=1) / envelopes.mean(axis=1)
    chosen = distance >= np.median(distance)
    chosen &= clarity >= np.median(clarity[chosen])
    arrival = np.maximum(np.abs(lag[envelopes[chosen].argmax(axis=1)]), interval)
    # Arrivals at zero lag, or no arrivals, must still leave room for a sweep.
    return float(np.clip(np.quantile(distance[chosen] / arrival, 0.25), 0.01, 20))


def lag_reach(data: xr.Dataset, band: Band, velocity: float) -> float:
    """Seconds from zero lag that hold every direct arrival at `velocity`, with room for its wavelet."""
    return float(data["distance"].max()) / velocity + 3 / band[0]


def sample_pairs(data: xr.Dataset, most: int = 120) -> xr.Dataset:
    """Up to `most` usable pairs spread through the set, in memory."""
    pairs = np.flatnonzero(data["source"].values != data["receiver"].values)
    pairs = pairs if len(pairs) else np.arange(data.sizes["pair"])
    stride = math.ceil(len(pairs) / most)
    for start in range(stride):
        sample = data.drop_dims("time", errors="ignore").isel(pair=pairs[start::stride])
        traces = read_traces(sample["ccf"].variable)
        if (usable := has_signal(traces)).any():
            return take_pairs(sample.assign(ccf=(("pair", "lag"), traces)), usable)
    raise InputError(
        "Every trace is flat or holds NaN, so there is nothing to analyse. Check the input files."
    )

"""Bands, velocities and regions worked out from the data, for options that are left out."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import fft

from . import filtering
from .checks import InputError
from .correlations import has_signal, is_one_sided, sample_interval
from .filtering import Band
from .grid import Region, region_around
from .rounding import round_step, significant

_SAMPLE_PAIRS = 120
_CRUSTAL_SWEEP = (1.5, 4.0, 0.05)  # km/s; the range of Brzak et al. (2009)


def default_region(data: xr.Dataset) -> Region:
    return region_around(data["latitude"].values, data["longitude"].values)


def resolve_band(data: xr.Dataset, band: Sequence[float] | None) -> Band:
    """The given band after checking, else the one that holds the middle 70% of the energy."""
    interval, samples = sample_interval(data), data.sizes["lag"]
    if band is not None:
        return filtering.check_band(band, interval, samples)
    frequency, amplitude = mean_spectrum(data)
    energy = np.cumsum(amplitude**2)
    low, high = np.interp([0.15, 0.85], energy / energy[-1], frequency)
    middle = math.sqrt(max(low, frequency[1]) * max(high, frequency[1]))
    high = min(max(high, middle * 1.25, 4 * frequency[1]), 0.4 / interval)
    return significant(min(max(low, frequency[1]), high / 1.55)), significant(high)


def mean_spectrum(data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies and the mean amplitude spectrum of a sample of the traces, each of unit energy."""
    traces = _sample(data)[0]
    amplitude = np.abs(fft.rfft(traces - traces.mean(axis=1, keepdims=True)))
    amplitude /= np.linalg.norm(amplitude, axis=1, keepdims=True)
    return fft.rfftfreq(traces.shape[1], sample_interval(data)), amplitude.mean(axis=0)


def typical_velocity(data: xr.Dataset, band: Band) -> float:
    """A rough wave speed in km/s, good only for scaling windows and sweeps.

    A wave crossing a pair at an angle seems faster than it is, so this takes the slow end of the
    apparent velocities of the strongest arrival, on the longer and clearer pairs.
    """
    traces, distance = _sample(data)
    lag, interval = data["lag"].values, sample_interval(data)
    envelopes = np.abs(filtering.analytic(traces, interval, band, one_sided=is_one_sided(data)))
    clarity = envelopes.max(axis=1) / envelopes.mean(axis=1)
    chosen = distance >= np.median(distance)
    chosen &= clarity >= np.median(clarity[chosen])
    arrival = np.maximum(np.abs(lag[envelopes[chosen].argmax(axis=1)]), interval)
    return float(np.quantile(np.maximum(distance[chosen], 1e-3) / arrival, 0.25))


def default_sweep(data: xr.Dataset, band: Band) -> tuple[float, float, float]:
    """First, last and step of a velocity sweep."""
    velocity = typical_velocity(data, band)
    if 2.2 <= velocity <= 3.8:
        return _CRUSTAL_SWEEP
    step = round_step(velocity / 35)
    first, last = (round(round(factor * velocity / step) * step, 10) for factor in (0.4, 1.5))
    return first, last, step


def lag_reach(data: xr.Dataset, band: Band, velocity: float) -> float:
    """Seconds from zero lag that hold every direct arrival at `velocity`, with room for its wavelet."""
    return float(data["distance"].max()) / velocity + 3 / band[0]


def _sample(data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Up to `_SAMPLE_PAIRS` usable traces spread through the set, and their distances."""
    pairs = np.flatnonzero(data["source"].values != data["receiver"].values)
    pairs = pairs if len(pairs) else np.arange(data.sizes["pair"])
    stride = math.ceil(len(pairs) / _SAMPLE_PAIRS)
    for start in range(stride):
        sample = data[["ccf"]].isel(pair=pairs[start::stride])
        traces = sample["ccf"].transpose("pair", "lag").values.astype(float)
        usable = has_signal(traces)
        if usable.any():
            return traces[usable], sample["distance"].values[usable]
    raise InputError(
        "Every trace is flat or holds NaN, so there is nothing to analyse. Check the input files."
    )

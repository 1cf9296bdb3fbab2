"""What the array would make of a perfect point source."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy import fft, ndimage

from .. import defaults
from ..correlations import is_one_sided, sample_interval, take_pairs
from ..sections import predicted_lags
from ..selection import between_stations
from ..traces import usable_pairs
from .migrator import Migrator, Setup


def array_resolution(
    data: xr.Dataset,
    latitude: float,
    longitude: float,
    velocity: float,
    *,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    stack: str = "envelope",
    anchor: str | None = None,
    plain: bool = False,
) -> xr.DataArray:
    """The map that a lone, noise-free point source at this place would give with the same pairs.

    Each trace is replaced by a zero-phase wavelet with the data's own mean spectrum, at its predicted lag.
    Whatever the real map shares with this one is the array's doing.
    The other arguments are those of `migrate`.
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, plain=plain)
    return point_response(data, setup, (latitude, longitude), velocity)


def point_response(
    data: xr.Dataset, setup: Setup, place: tuple[float, float], velocity: float
) -> xr.DataArray:
    setup = replace(setup, muting=None)  # it makes no direct waves
    data = between_stations(data, setup.anchor)
    known_frequency, known_amplitude = defaults.mean_spectrum(data)
    data = take_pairs(data, usable_pairs(data))
    arrival = predicted_lags(data, *place, velocity).values
    arrival = np.abs(arrival) if is_one_sided(data) else arrival
    lag, interval = data["lag"].values, sample_interval(data)
    size = fft.next_fast_len(2 * len(lag))
    frequency = fft.rfftfreq(size, interval)
    # Smoothing keeps the spectrum's roughness from coming back as a false coda.
    amplitude = np.interp(frequency, known_frequency, ndimage.uniform_filter1d(known_amplitude, 5))
    traces = np.zeros((len(arrival), len(lag)), np.float32)
    for pair in np.flatnonzero((arrival >= lag[0]) & (arrival <= lag[-1])):
        traces[pair] = fft.irfft(
            amplitude * np.exp(-2j * np.pi * frequency * (arrival[pair] - lag[0])), size
        )[: len(lag)]
    result = Migrator(data.assign(ccf=(("pair", "lag"), traces)), setup, velocity).map(velocity)
    return result.assign_attrs(
        long_name="migration amplitude of a synthetic point source",
        synthetic=1,
        source_latitude=place[0],
        source_longitude=place[1],
    )

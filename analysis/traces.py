"""Processing and measurement of each trace in a correlation dataset."""

from collections.abc import Callable, Sequence

import numpy as np
import xarray as xr
from scipy import fft

from . import checks, defaults, filtering
from .correlations import has_signal, is_one_sided, provenance, sample_interval, trace_chunks, with_history
from .filtering import Band
from .labels import described, labels


def bandpass(data: xr.Dataset, band: Sequence[float]) -> xr.Dataset:
    """Filter the stack and any sub-stacks between two corner frequencies in Hz.

    The filter is a four-corner Butterworth run both ways, so arrivals keep their lags. A flat trace gives
    zeros, and a trace that holds a NaN gives NaN throughout.
    """
    band = defaults.resolve_band(data, band)
    return with_history(_transformed(data, band, np.real), f"band-pass {band[0]:g} to {band[1]:g} Hz")


def envelope(data: xr.Dataset) -> xr.Dataset:
    """Replace the stack and any sub-stacks by the modulus of their analytic signal."""
    return with_history(_transformed(data, None, np.abs), "envelope")


def snr(
    data: xr.Dataset, *, band: Sequence[float] | None = None, min_velocity: float | None = None
) -> xr.DataArray:
    """Each pair's peak envelope over the root mean square of the last quarter of its lags, in `band` (Hz).

    The peak is sought from zero lag to one period past distance / `min_velocity` (km/s) on both sides,
    because a source can put its arrival anywhere in between. A flat or NaN trace gives 0.
    """
    band = defaults.resolve_band(data, band)
    if min_velocity is None:
        min_velocity = defaults.apparent_velocity(data, band) / 2
    reach = data["distance"].values / checks.velocity(min_velocity) + 1 / band[0]
    lag = np.abs(data["lag"].values)
    noisy = defaults.noise_lags(data)
    ratio = np.zeros(data.sizes["pair"])
    for rows, traces in trace_chunks(data["ccf"]):
        wave = filtering.analytic(traces, sample_interval(data), band, one_sided=is_one_sided(data))
        peak = np.where((lag <= reach[rows, None]) & ~noisy, np.abs(wave), 0).max(axis=1)
        noise = np.sqrt(np.mean(np.real(wave)[:, noisy] ** 2, axis=1))
        ratio[rows] = peak / np.where(noise > 0, noise, np.inf)
    attrs = {"long_name": "signal-to-noise ratio", "units": "1", "band": band, "min_velocity": min_velocity}
    return xr.DataArray(ratio, data["distance"].coords, "pair", "snr", attrs | provenance(data))


def spectrum(data: xr.Dataset) -> xr.DataArray:
    """The amplitude spectrum of each trace, on (pair, frequency)."""
    interval = sample_interval(data)
    amplitude = np.abs(fft.rfft(data["ccf"].transpose("pair", "lag").values)) * interval
    frequency = ("frequency", fft.rfftfreq(data.sizes["lag"], interval), labels("frequency"))
    coords = {**data["distance"].coords, "frequency": frequency}
    attrs = described("amplitude spectrum", "s") | provenance(data)
    return xr.DataArray(amplitude, coords, ("pair", "frequency"), "spectrum", attrs)


def _transformed(data: xr.Dataset, band: Band | None, part: Callable[[np.ndarray], np.ndarray]) -> xr.Dataset:
    def transform(stack: xr.DataArray) -> np.ndarray:
        result = np.empty((stack.sizes["pair"], stack.sizes["lag"]), np.float32)
        for rows, traces in trace_chunks(stack):
            wave = filtering.analytic(traces, sample_interval(data), band, one_sided=is_one_sided(data))
            result[rows] = np.where(np.isfinite(traces).all(axis=1, keepdims=True), part(wave), np.nan)
        return result

    result = data.assign(ccf=(("pair", "lag"), transform(data["ccf"]), data["ccf"].attrs))
    if "substack" in data:
        stacks = [transform(data["substack"].isel(time=index)) for index in range(data.sizes["time"])]
        result["substack"] = (("time", "pair", "lag"), np.array(stacks), data["substack"].attrs)
    return result


def usable_pairs(data: xr.Dataset) -> np.ndarray:
    return np.concatenate([has_signal(traces) for _, traces in trace_chunks(data["ccf"])])

"""Correlations of Ricker wavelets from point sources."""

import math

import numpy as np
import xarray as xr
from scipy import fft

from .. import checks, geometry
from ..checks import InputError
from ..correlations import is_one_sided, sample_interval, station_indices
from ..labels import labels
from ..threads import Progress, no_progress

MECHANISMS = ("explosive", "strike-slip", "thrust")
TIMINGS = ("simultaneous", "uncorrelated")
MAX_TERMS = 2_000_000_000
"""Limit on frequencies × stations × (sources + stations)."""
MAX_SPECTRA = 100_000_000
"""Limit on frequencies × pairs."""

_BANDWIDTH = 3.2  # centre frequencies; the wavelet's power is down by 10^6 there


def model_correlations(
    data: xr.Dataset,
    sources: xr.Dataset,
    velocity: float,
    *,
    frequency: float = 0.08,
    q: float | None = None,
    mechanism: str = "explosive",
    strike: float = 0.0,
    timing: str = "simultaneous",
    progress: Progress = no_progress,
) -> xr.Dataset:
    """Synthetic correlations for the pairs and lags of `data`, whose traces are not read.

    A source of strength a at distance d gives a station the spectrum
    a R(azimuth) W(f) exp(-2πi f d / v - π f d / (Q v)) / sqrt(r sin(d / r)), with r the Earth's radius.
    The largest sample of the result is 1.

    Parameters
    ----------
    sources
        A layout, such as `point_sources` gives.
    velocity
        In km/s.
    frequency
        Centre frequency of the zero-phase Ricker wavelet W, in Hz.
    q
        Quality factor. No attenuation if left out.
    mechanism, strike
        The Rayleigh-wave pattern R of a shallow source: `"explosive"`, a vertical `"strike-slip"` fault or
        a 45° `"thrust"`, with the fault's strike in degrees.
    timing
        `"simultaneous"` fires all sources at once, as the paper does, so that different sources correlate
        with each other. `"uncorrelated"` sums each source's own correlation, as long noise records do.
    progress
        Called with (done, total) as the work goes on.
    """
    velocity, interval = checks.velocity(velocity), sample_interval(data)
    checks.one_of("timing", timing, TIMINGS)
    check_frequency(data, frequency)
    distance, amplitude = _paths(data, sources, velocity / frequency, mechanism, strike)
    delay, lag = distance / velocity, data["lag"].values
    longest = np.ptp(delay) if timing == "simultaneous" else np.ptp(delay, axis=1).max()
    samples = (longest + np.abs(lag).max() + np.ptp(lag) + 6 / frequency) / interval
    _check_size(samples, min(0.5, _BANDWIDTH * frequency * interval), distance.shape, data.sizes["pair"])
    size = fft.next_fast_len(math.ceil(samples))
    frequencies = fft.rfftfreq(size, interval)
    frequencies = frequencies[frequencies <= _BANDWIDTH * frequency]
    damping = 0.0 if q is None else np.pi / checks.positive("quality factor Q", q)
    step = np.exp(-(2j * np.pi + damping) * frequencies[1] * delay)
    spectra = _cross_spectra(data, amplitude, step, len(frequencies), timing, progress)
    if is_one_sided(data):
        spectra = np.real(spectra)  # the mean of both sides
    ricker = (frequencies / frequency) ** 2 * np.exp(-((frequencies / frequency) ** 2))
    shaping = ricker**2 * np.exp(2j * np.pi * frequencies * lag[0])
    chunks = np.array_split(spectra, math.ceil(len(spectra) / max(2**20 // size, 1)))
    traces = np.concatenate([fft.irfft(rows * shaping, size)[:, : len(lag)].copy() for rows in chunks])
    attrs = {"velocity": velocity, "frequency": frequency, "q": q or np.inf, "mechanism": mechanism}
    attrs |= {"strike": strike, "timing": timing, "layout": sources.attrs.get("layout", "points")}
    return _synthetic_like(data, traces / (np.abs(traces).max() or 1), attrs | {"sources": len(distance)})


def check_frequency(data: xr.Dataset, frequency: float) -> None:
    nyquist = 0.5 / sample_interval(data)
    if checks.positive("wavelet's frequency", frequency, "Hz") >= nyquist:
        raise InputError(
            f"The wavelet's frequency ({frequency:g} Hz) must be below the Nyquist frequency, {nyquist:g} Hz."
        )


def radiation(mechanism: str, from_strike: np.ndarray) -> np.ndarray:
    """Rayleigh-wave amplitude of a source at the surface of a Poisson solid, by degrees from the strike."""
    angle = np.radians(from_strike)
    if checks.one_of("mechanism", mechanism, MECHANISMS) == "strike-slip":
        return np.sin(2 * angle)
    if mechanism == "thrust":
        # Shortening across the strike gives sin²; the vertical dipole adds a third of that all round.
        return (1 + 3 * np.sin(angle) ** 2) / 4
    return np.ones_like(angle)


def _paths(
    data: xr.Dataset, sources: xr.Dataset, wavelength: float, mechanism: str, strike: float
) -> tuple[np.ndarray, np.ndarray]:
    """Distance and amplitude on (source, station)."""
    latitude, longitude, strength = (
        sources[name].values[:, None] for name in ("latitude", "longitude", "strength")
    )
    distance, azimuth = geometry.distance_azimuth(
        latitude, longitude, data["latitude"].values, data["longitude"].values
    )
    # Ray theory diverges at the source and its antipode; hold it at a quarter of a wavelength.
    spread = np.maximum(geometry.EARTH_RADIUS * np.sin(distance / geometry.EARTH_RADIUS), wavelength / 4)
    (strike,) = checks.numbers("strike", [strike], "DEGREES")
    return distance, strength / strength.max() * radiation(mechanism, azimuth - strike) / np.sqrt(spread)


def _cross_spectra(
    data: xr.Dataset, amplitude: np.ndarray, step: np.ndarray, count: int, timing: str, progress: Progress
) -> np.ndarray:
    """(pair, frequency). Each wavefield is the last one's times `step`, which saves the exponentials."""
    source, receiver = station_indices(data)
    spectra = np.empty((len(source), count), complex)
    field = amplitude.astype(complex)
    for index in range(count):
        progress(index, count)
        if timing == "simultaneous":
            total = field.sum(axis=0)
            spectra[:, index] = total[source].conj() * total[receiver]
        else:
            spectra[:, index] = (field.conj().T @ field)[source, receiver]
        field *= step
    return spectra


def _check_size(samples: float, used_share: float, shape: tuple[int, ...], pairs: int) -> None:
    sources, stations = shape
    frequencies = samples * used_share
    if (
        samples > 2**22
        or frequencies * pairs > MAX_SPECTRA
        or frequencies * stations * (sources + stations) > MAX_TERMS
    ):
        raise InputError(
            f"A model of {checks.counted(sources, 'source')} and {stations:,} stations over {samples:.3g} "
            "samples is past the size limit. Use fewer pairs, fewer or closer sources, a lower frequency "
            "or shorter lags."
        )


def _synthetic_like(data: xr.Dataset, traces: np.ndarray, parameters: dict) -> xr.Dataset:
    frame = data.drop_vars(list(data.data_vars)).drop_dims("time", errors="ignore")
    frame.attrs = {key: data.attrs[key] for key in ("format_version", "component") if key in data.attrs}
    frame.attrs |= {
        "synthetic": 1,
        "credit": "Synthetic: noisescope forward model",
        "history": "forward model",
    }
    return frame.assign(ccf=(("pair", "lag"), traces.astype(np.float32), labels("ccf"))).assign_attrs(
        parameters
    )

"""Two phases' correlation at every distance, for uniform sources on the great circle or over the sphere."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import fft, sparse

from .. import checks
from ..checks import InputError
from ..labels import described, labels
from ..threads import Progress, no_progress
from .averaging import PERIODS
from .seismograms import BAND, by_distance, folded, muted_spectra
from .tables import DISTANCE, Table, table
from .track import check_distance

LAYOUTS = ("circle", "sphere")
MAX_PRODUCTS = 10**11
"""Of first-phase sources × second-phase sources (over the sphere) × frequencies × distances."""
MAX_VALUES = 50_000_000


def phase_section(
    first: str,
    second: str,
    distances: ArrayLike | None = None,
    period: float = 6.2,
    *,
    sources: str = "circle",
    seismograms: xr.Dataset | xr.DataArray | None = None,
    model: str = "iasp91",
) -> xr.Dataset:
    """The correlation of phase `first` at one station with `second` at another, `distances` degrees away.

    Uncorrelated sources lie evenly on the great `"circle"` or over the `"sphere"`. Without `seismograms`
    every ray has the same amplitude, which makes the arrival seem to reach farther than it does.

    `seismograms` are one surface source's records over distance: a DataArray on `distance` (degrees) and
    `time` (s after the origin), or SAC files read by `open_event`. All but each phase is muted, from 1.5
    periods before its ray's time to 3 after, and the result is filtered about `period`.

    Returns the `section` on (distance, lag), with a peak of 1, and each distance's `pulse_lag` and
    `pulse_height`.
    """
    return section(first, second, distances, period, sources, seismograms, model)


def section(
    first: str,
    second: str,
    distances: ArrayLike | None,
    period: float,
    sources: str,
    seismograms: xr.Dataset | xr.DataArray | None,
    model: str,
    progress: Progress = no_progress,
) -> xr.Dataset:
    checks.one_of("layout of the sources", sources, LAYOUTS)
    checks.within("period", period, PERIODS, "s")
    apart = np.arange(1.0, 180) if distances is None else np.unique(np.asarray(distances, float))
    checks.whole("number of distances", len(apart), (1, 2000))
    for distance in apart:
        check_distance(distance)
    near, far = table(first, model), table(second, model)
    # Neighbouring sources must be less than a cycle apart at the highest frequency.
    step = 180 / math.ceil(180 / min(0.25, period / BAND[1] / 1.2 / np.nanmax([near.slowness, far.slowness])))
    start = np.nanmin(far.time) - np.nanmax(near.time) - 8 * period
    size = fft.next_fast_len(
        math.ceil((np.nanmax(far.time) - np.nanmin(near.time) + 8 * period - start) * 8 / period)
    )
    lag, frequency = start + np.arange(size) * period / 8, fft.fftfreq(size, period / 8)
    kept = np.flatnonzero((frequency * period >= BAND[0]) & (frequency * period <= BAND[1]))
    _check_size(
        [np.isfinite(one.time).sum() * DISTANCE[1] / step for one in (near, far)],
        len(kept),
        len(apart),
        size,
        sources,
    )
    records = None if seismograms is None else by_distance(seismograms, period)
    left, right = (_waves(one, step, frequency[kept], period, records) for one in (near, far))
    spectra = np.zeros((len(apart), size), np.complex64)
    for row, distance in enumerate(apart):
        progress(row, len(apart))
        weights = (_on_circle if sources == "circle" else _on_sphere)(
            left.distance, right.distance, distance, step
        )
        summed = np.ascontiguousarray(weights @ right.spectra.view(np.float32)).view(np.complex64)
        spectra[row, kept] = np.einsum("sf,sf->f", left.spectra.conj(), summed)
    analytic = fft.ifft(
        spectra * np.exp(-((np.pi * (frequency * period - 1)) ** 2) + 2j * np.pi * frequency * start)
    )
    height = np.abs(analytic).max(axis=1)
    if not height.any():
        raise InputError(f"No source gives both {first} and {second} at these distances. Choose others.")
    peak = np.where(height > 0, lag[np.abs(analytic).argmax(axis=1)], np.nan)
    variables = {
        "section": (("distance", "lag"), np.real(analytic / height.max()).astype(np.float32), labels("ccf")),
        "pulse_lag": ("distance", peak, labels("lag")),
        "pulse_height": ("distance", height / height.max(), described("peak envelope")),
    }
    coords = {"distance": ("distance", apart, described("between the stations", "degrees"))}
    attrs = {
        "first": first,
        "second": second,
        "period": period,
        "sources": sources,
        "model": model,
        "synthetic": 1,
    }
    attrs["method"] = "rays" if records is None else "seismograms"
    return xr.Dataset(variables, coords | {"lag": ("lag", lag, labels("lag"))}, attrs)


@dataclass(frozen=True)
class _Waves:
    distance: np.ndarray
    """Epicentral, in the middle of each step at which the phase exists."""
    spectra: np.ndarray


def _waves(
    phase: Table, step: float, frequency: np.ndarray, period: float, records: xr.DataArray | None
) -> _Waves:
    travelled = np.arange(step / 2, 360, step)
    travelled = travelled[np.isfinite(phase.time_at(travelled))]
    spectra = np.exp(-2j * np.pi * phase.time_at(travelled)[:, None] * frequency)
    if records is not None:
        spectra *= muted_spectra(phase, travelled, frequency, period, records)
    return _Waves(folded(travelled), spectra.astype(np.complex64))


def _on_circle(first: np.ndarray, second: np.ndarray, apart: float, step: float) -> sparse.csr_array:
    """The weight of each pairing of distances: a source lies on either side of the first station."""
    order, entries = np.argsort(second), [np.empty((2, 0), int)]
    for wanted in (folded(first + apart), folded(first - apart)):
        low, high = (np.searchsorted(second[order], wanted + x * step / 2, "right") for x in (-0.999, 1.001))
        for extra in range(int((high - low).max(initial=0))):  # a phase past the antipode comes twice
            found = np.flatnonzero(low + extra < high)
            entries.append(np.array([found, order[low[found] + extra]]))
    rows, columns = np.hstack(entries)
    return sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)), (len(first), len(second)))


def _on_sphere(first: np.ndarray, second: np.ndarray, apart: float, step: float) -> np.ndarray:
    """The area that lies within a step of both distances."""
    one, between = np.radians(first, dtype=np.float32)[:, None], math.radians(apart)
    across = np.sin(one) * np.float32(max(math.sin(between), 1e-6))
    inner, outer = (
        np.arccos(
            np.clip(
                (
                    np.cos(np.radians(second + x * step / 2, dtype=np.float32))
                    - np.cos(one) * math.cos(between)
                )
                / across,
                -1,
                1,
            )
        )
        for x in (-1, 1)
    )
    return np.sin(one) * (outer - inner)


def _check_size(sources: list[float], frequencies: int, distances: int, lags: int, layout: str) -> None:
    products = (math.prod(sources) if layout == "sphere" else 50 * sources[0]) * frequencies * distances
    if products > MAX_PRODUCTS or max(max(sources) * frequencies, distances * lags) > MAX_VALUES:
        raise InputError(
            f"The section is too large: {max(sources):,.0f} source distances × {frequencies:,} frequencies × "
            f"{distances:,} distances. Use a longer period or fewer distances."
        )

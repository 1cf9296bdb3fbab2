"""How fast each clock drifts, from a robust line through the clocks of the sub-stacks.

Each epoch is timed against the epochs before it, on both sides of zero lag. That needs no clear direct wave,
and what uneven noise does to a pair cancels for as long as the noise stays the same.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import fft

from ..correlations import has_signal, read_traces, with_traces
from ..filtering import Band
from ..threads import Progress
from ..waves import Waves, waves_in_band
from .lines import robust_lines
from .network import Network, referred

_MOST_EPOCHS = 12
_WINDOW = (0.6, 2.0)  # of the direct wave's lag; sources and body waves come earlier, and may move
_CODA = 6  # periods
_LEAST_COHERENCE = 0.6
_LEAST_SHARE = 0.7  # of a pair's epochs, and of a station's pairs, that must agree
_LEAST_SNR = 2.5
_LEAST_ERROR = 0.003  # periods
_FIRST_ERROR = 0.01  # of the epoch that the others start from


@dataclass(frozen=True)
class Drifts:
    """NaN where a drift cannot be told."""

    day: np.ndarray
    """Of each epoch, from the `middle_time`."""
    change: np.ndarray
    """The seconds that each clock has gained since then, on (epoch, station)."""
    rate: np.ndarray
    """In s a day."""
    error: np.ndarray
    """Half of the rate's 95% interval."""


def middle_time(data: xr.Dataset) -> np.datetime64:
    time = data["time"].values
    return time.min() + (time - time.min()).mean()


def days_from(data: xr.Dataset, time: np.datetime64) -> np.ndarray:
    return (data["time"].values - time) / np.timedelta64(1, "D")


def measure_drifts(
    data: xr.Dataset,
    band: Band,
    velocity: float,
    clock: np.ndarray,
    reference: np.ndarray,
    progress: Progress,
) -> Drifts:
    """`velocity` (km/s) and `clock` (s) only place the windows. `reference` is a mask of the stations."""
    network = Network.of(data, data)
    centre = network.differences(clock)
    arrival = data["distance"].values / velocity
    reach = 1.5 * (np.abs(centre) + _WINDOW[1] * arrival).max() + 2 * _CODA / band[0]
    data = data.sel(lag=slice(-reach, reach))
    days = days_from(data, middle_time(data))
    epochs = _epochs(data)
    day = np.array([days[members].mean() for members in epochs])
    shift = np.full((len(epochs), len(centre)), np.nan)
    error = shift.copy()
    present = np.zeros(len(centre))
    timer = None
    for number, rows, waves in _epoch_waves(data, band, epochs, progress):
        timer = timer or _Timer(waves, centre, arrival)
        shift[number, rows], error[number, rows] = timer.time(waves, rows)
        present[rows] += 1
    # A pair that matches only now and then does so by chance.
    shift[:, np.isfinite(shift).sum(axis=0) < _LEAST_SHARE * present] = np.nan
    shift -= robust_lines(day, shift, error).intercept
    by_epoch = [_by_station(network, *epoch, reference) for epoch in zip(shift, error, strict=True)]
    change, change_error = np.swapaxes(by_epoch, 0, 1)
    change[:, np.isfinite(change).sum(axis=0) < min(3, len(epochs))] = np.nan
    if np.isfinite(change).any(axis=0).sum() < min(3, network.size):  # one pair among many is chance
        change[:] = np.nan
    lines = robust_lines(day, change, change_error)
    return Drifts(day, change - lines.intercept, lines.slope, lines.error)


def _epoch_waves(
    data: xr.Dataset, band: Band, epochs: list[np.ndarray], progress: Progress
) -> Iterator[tuple[int, np.ndarray, Waves]]:
    """The number of each epoch that has any signal, the pairs that have, and their waves."""
    for number, members in enumerate(epochs):
        progress(number, len(epochs))
        epoch = _summed(data, members)
        if len(rows := np.flatnonzero(has_signal(epoch["ccf"].values))):
            yield number, rows, waves_in_band(epoch, band)


def first_epoch(data: xr.Dataset) -> xr.Dataset:
    return _summed(data, _epochs(data)[0])


def _epochs(data: xr.Dataset) -> list[np.ndarray]:
    """Neighbouring sub-stacks are summed into epochs, which are clearer and fewer."""
    return np.array_split(np.argsort(data["time"].values), min(data.sizes["time"], _MOST_EPOCHS))


def _summed(data: xr.Dataset, members: np.ndarray) -> xr.Dataset:
    total = np.zeros((data.sizes["pair"], data.sizes["lag"]), np.float32)
    for index in members:
        traces = read_traces(data["substack"].variable.isel(time=index))
        usable = has_signal(traces)
        total[usable] += traces[usable]
    return with_traces(data, total, data["lag"].values)


class _Timer:
    """Keeps for each pair the sum of its epochs so far, lined up. A plain stack is smeared by a drift."""

    def __init__(self, waves: Waves, centre: np.ndarray, arrival: np.ndarray) -> None:
        self._interval = waves.interval
        self._angular = 2 * np.pi * waves.frequency
        self._noise_gain = np.sqrt(2 * np.sqrt(np.pi) * waves.pulse / waves.interval)
        self._size = fft.next_fast_len(round(1.4 * len(waves.lag)))
        self._sum = np.zeros((len(centre), len(waves.lag)), np.complex64)
        self._started = np.zeros(len(centre), bool)
        start = np.maximum(_WINDOW[0] * arrival, 2 * waves.pulse)[:, None]
        end = _WINDOW[1] * arrival[:, None] + _CODA / waves.frequency
        lag = waves.lag - centre[:, None]
        self._windows = np.array([(side * lag > start) & (side * lag < end) for side in (-1, 1)])

    def time(self, waves: Waves, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The seconds by which the pairs `rows` are late, and their errors. NaN unless both sides agree."""
        windows = self._windows[:, rows]
        earlier = self._sum[rows] * windows
        spectra = fft.fft(waves.analytic, self._size)
        rough = self._rough_shift(spectra, earlier)
        aligned = self._advanced(spectra, rough)
        energy = np.linalg.norm(earlier, axis=2) * np.linalg.norm(aligned * windows, axis=2)
        coherence = np.sum(earlier.conj() * aligned, axis=2) / np.maximum(energy, 1e-20)
        sides = -np.angle(coherence) / self._local_angular(earlier)
        # A change of velocity moves the two sides apart, and cancels in their mean.
        shift = rough + sides.mean(axis=0)
        error = np.sqrt(np.sum(0.05 / np.clip(np.abs(coherence), 0.1, 1) ** 2 - 0.05, axis=0)) / self._angular
        error = np.hypot(error, _LEAST_ERROR * 2 * np.pi / self._angular)
        first = ~self._started[rows]
        shift[first] = 0
        error[first] = _FIRST_ERROR * 2 * np.pi / self._angular
        # A few periods of noise can look like anything, so the match must also be strong.
        height = np.abs(coherence) * np.linalg.norm(aligned * windows, axis=2) / self._noise_gain
        alike = (coherence.real > _LEAST_COHERENCE) & (height > _LEAST_SNR * waves.noise)
        good = first | alike.all(axis=0)
        self._sum[rows[good]] += self._advanced(spectra[good], shift[good])
        self._started[rows] = True
        return np.where(good, shift, np.nan), np.where(good, error, np.nan)

    def _rough_shift(self, spectra: np.ndarray, earlier: np.ndarray) -> np.ndarray:
        """Where both sides match best, in s."""
        matches = fft.ifft(spectra * fft.fft(earlier, self._size).conj())
        matches /= np.maximum(np.abs(matches).max(axis=2, keepdims=True), 1e-20)
        # With the phase turned back a fraction of a sample, a crest between two samples is not missed.
        total = matches.sum(axis=0)
        slack = np.maximum(np.abs(np.angle(total)) - self._angular * self._interval / 2, 0)
        best = np.argmax(np.abs(matches).prod(axis=0) * np.cos(slack), axis=1)
        fraction = -np.angle(total[np.arange(len(best)), best]) / self._angular
        return fft.fftfreq(self._size, 1 / self._size)[best] * self._interval + fraction

    def _local_angular(self, traces: np.ndarray) -> np.ndarray:
        turn = np.angle(np.sum(traces[..., 1:] * traces[..., :-1].conj(), axis=-1))
        return np.maximum(turn / self._interval, self._angular / 2)

    def _advanced(self, spectra: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        phase = 2 * np.pi * np.outer(seconds, fft.fftfreq(self._size, self._interval)).astype(np.float32)
        return np.asarray(fft.ifft(spectra * (np.cos(phase) + 1j * np.sin(phase))))[:, : self._sum.shape[1]]


def _by_station(
    network: Network, shift: np.ndarray, error: np.ndarray, reference: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One epoch's terms and their standard errors."""
    known = np.isfinite(shift)
    terms, weights = network.robust_fit(np.nan_to_num(shift), np.where(known, error, np.inf))
    totals = network.totals(weights)
    agreeing = np.abs(shift - network.differences(terms)) < 4 * error
    totals[(totals == 0) | (network.totals(agreeing) < _LEAST_SHARE * network.totals(known))] = np.nan
    return np.where(totals > 0, referred(terms, network.groups(known), reference), np.nan), totals**-0.5

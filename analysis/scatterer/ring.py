"""Correlations of the waves that a ring of uncorrelated sources sends past a scatterer at its centre."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from .. import checks
from ..checks import InputError
from ..compiling import compiled
from ..geometry import heading
from .bessel import hankel
from .bodies import Body
from .series import Series

MAX_WORK = 2 * 10**9
"""Of frequencies × sources × stations, and of frequencies × lags × pairs over 10."""

_FAR = 1000  # times the farthest station; the waves are then plane
_FAINT = 1e-3


@dataclass(frozen=True)
class Waves:
    """The background medium and the sources' spectrum. Both velocities hold at `frequency`."""

    phase_velocity: float
    group_velocity: float
    frequency: float
    power: Callable[[np.ndarray], np.ndarray]
    phase_velocity_origin: str = "given"
    """Or "measured", or "assumed"."""

    def __post_init__(self) -> None:
        ratio = checks.velocity(self.phase_velocity) / checks.velocity(self.group_velocity)
        checks.within("phase velocity over the group velocity", ratio, (0.5, 2))

    def wavenumber(self, frequency: np.ndarray) -> np.ndarray:
        """A power law, which is the simplest to have both velocities and to stay positive."""
        exponent = self.phase_velocity / self.group_velocity
        return 2 * np.pi * self.frequency / self.phase_velocity * (frequency / self.frequency) ** exponent

    @cached_property
    def extent(self) -> tuple[float, float, float]:
        """The lowest and highest frequency that matter, and the seconds that a wavelet lasts."""
        frequency = self.frequency * np.geomspace(0.02, 20, 2000)
        power = self.power(frequency)
        low, high = frequency[np.flatnonzero(power > _FAINT * power.max())[[0, -1]]]
        return float(low), float(high), float(power.max() / np.trapezoid(power, frequency))


def ricker_power(frequency: np.ndarray, period: float) -> np.ndarray:
    squared = (frequency * period) ** 2
    return (squared * np.exp(1 - squared)) ** 2


class Ring:
    """Stations, pairs, sources and frequencies. `stations` is km east and north of the centre, on (2, n).

    A field is a spectrum on (station, frequency, source), relative to the direct wave at the centre.
    `size` is the km that the scatterer reaches from the centre.
    """

    def __init__(
        self, stations: np.ndarray, pairs: np.ndarray, waves: Waves, radius: float | None, size: float = 0.0
    ) -> None:
        self.stations, self.pairs, self.waves = stations, pairs, waves
        self.distance, self.bearing = np.hypot(*stations), np.arctan2(*stations)
        low, high, duration = waves.extent
        outermost = max(self.distance.max(), size, waves.phase_velocity / waves.frequency)
        self.radius = _FAR * outermost if radius is None else checks.positive("ring's radius", radius, "km")
        if self.radius < 1.5 * outermost:
            raise InputError(
                f"A ring of {self.radius:g} km is too small. Make it at least {1.5 * outermost:.3g} km, "
                "so that it stands clear of the stations and the scatterer."
            )
        path = float(self.distance[pairs].sum(axis=0).max()) + 2 * size
        lower, upper = waves.wavenumber(high * np.array([0.999, 1.0]))
        self.reach = path * (upper - lower) / (2 * np.pi * 0.001 * high) + 6 * duration
        """Seconds from zero lag that hold every arrival."""
        step = 0.5 / self.reach
        # The sum over sources is exact once they outnumber the radians of phase across the longest path.
        sources = 360 * math.ceil((upper * path / (1 - outermost / self.radius) + 60) / 360)
        count = math.floor(high / step) - math.ceil(low / step) + 1
        if count * sources * len(self.distance) > MAX_WORK:
            raise InputError(
                f"The model is too large: {count:,} frequencies × {sources:,} sources × "
                f"{len(self.distance):,} stations. Use fewer or nearer stations, or longer periods."
            )
        self.frequency = step * (math.ceil(low / step) + np.arange(count))
        self.wavenumber = waves.wavenumber(self.frequency)
        self.azimuth = np.arange(sources) * (360 / sources)
        self.sources = self.radius * np.ascontiguousarray(heading(self.azimuth).T)

    def direct(self, frequencies: slice = slice(None)) -> np.ndarray:
        """The field with no scatterer."""
        path = np.hypot(*(self.sources[:, None] - self.stations[..., None]))[:, None]
        phase = self.wavenumber[frequencies, None].astype(np.float32) * (self.radius - path).astype(
            np.float32
        )
        field = np.empty(phase.shape, np.complex64)
        field.real, field.imag = np.cos(phase), np.sin(phase)
        return field * np.sqrt(self.radius / path).astype(np.float32)

    def stack(self, field: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Cross-spectra on (pair, frequency), as the weighted mean over the sources."""
        return pair_sums(field.conj() * (weights / len(weights)).astype(np.float32), field, *self.pairs)

    def synthesis(self, lag: np.ndarray) -> np.ndarray:
        """The (frequency, lag) matrix that takes cross-spectra to analytic correlations.

        One source with no scatterer gives a peak of 1.
        """
        if len(self.frequency) * len(lag) * max(self.pairs.shape[1], 20) > 10 * MAX_WORK:
            raise InputError(
                f"The model is too large: {len(self.frequency):,} frequencies × {len(lag):,} lags × "
                f"{self.pairs.shape[1]:,} pairs. Use fewer pairs or shorter lags."
            )
        power = self.waves.power(self.frequency)
        matrix = (power / power.sum())[:, None] * np.exp(2j * np.pi * self.frequency[:, None] * lag)
        return (matrix * (np.abs(lag) <= self.reach)).astype(np.complex64)


def waveforms(spectra: np.ndarray, synthesis: np.ndarray) -> np.ndarray:
    """The real part of `spectra @ synthesis`, at half the cost."""
    parts = np.stack([np.real(synthesis), -np.imag(synthesis)], axis=1).reshape(-1, synthesis.shape[1])
    return np.ascontiguousarray(spectra, np.complex64).view(np.float32) @ parts


class SeriesModel:
    """A ring's correlations for any round body up to `largest_sigma`. Threads may share one.

    The scattered field has only a few harmonics in source azimuth, so the sum over sources is done here
    once, harmonic by harmonic, and a new body costs nothing for each source.
    """

    def __init__(self, ring: Ring, weights: np.ndarray, largest_sigma: float) -> None:
        self.ring, self.weights = ring, weights
        self._series = Series(ring.wavenumber, ring.distance, largest_sigma)
        orders = self._series.orders
        signed = np.arange(-orders, orders + 1)
        incident = hankel(ring.wavenumber * ring.radius, orders)
        turned = np.exp(1j * ring.bearing[:, None, None] * signed)
        self._incident = ((incident / incident[:, :1])[:, np.abs(signed)] * turned).astype(np.complex64)
        self._harmonics = np.exp(-1j * signed[:, None] * np.radians(ring.azimuth)).astype(np.complex64)
        share = (weights / len(weights)).astype(np.float32)
        self._coupling = (self._harmonics.conj() * (share / 2)) @ self._harmonics.T
        unscattered, moments = [], []
        chunk = max(1, 2_000_000 // (len(ring.distance) * len(weights)))
        for start in range(0, len(ring.frequency), chunk):
            direct = ring.direct(slice(start, start + chunk))
            unscattered.append(ring.stack(direct, weights))
            moments.append(fft.fft(direct.conj() * share)[..., signed % len(weights)])
        self._unscattered, self._moments = np.hstack(unscattered), np.hstack(moments)

    def spectra(self, body: Body) -> np.ndarray:
        """Cross-spectra on (pair, frequency)."""
        scattered, used = self._scattered(body)
        coupled = scattered.reshape(-1, scattered.shape[2]).conj() @ self._coupling[used, used]
        left = self._moments[..., used] + coupled.reshape(scattered.shape)
        first, second = self.ring.pairs
        cross = pair_sums(left, scattered, first, second) + pair_sums(left, scattered, second, first).conj()
        return self._unscattered + cross

    def field(self, body: Body) -> np.ndarray:
        scattered, used = self._scattered(body)
        return self._direct + scattered @ self._harmonics[used]

    @cached_property
    def _direct(self) -> np.ndarray:
        return self.ring.direct()

    def _scattered(self, body: Body) -> tuple[np.ndarray, slice]:
        """Harmonics of the scattered field on (station, frequency, signed order), and which those are."""
        radial = self._series.scattered(body).astype(np.complex64)
        used = slice(self._series.orders + 1 - radial.shape[2], self._series.orders + radial.shape[2])
        return np.concatenate([radial[..., :0:-1], radial], axis=2) * self._incident[..., used], used


@compiled(fastmath={"contract", "reassoc"})
def pair_sums(left: np.ndarray, right: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The sum over the last axis of left[first] × right[second], without copying a field for each pair."""
    result = np.empty((len(first), left.shape[1]), np.complex64)
    for pair in range(len(first)):
        for f in range(left.shape[1]):
            a, b, total = left[first[pair], f], right[second[pair], f], np.complex64(0)
            for n in range(len(a)):
                total += a[n] * b[n]
            result[pair, f] = total
    return result

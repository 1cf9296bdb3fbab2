"""The direct wave between the stations: whether there is one, how fast it is, and at which lags."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from . import checks
from .rounding import significant
from .waves import Waves, interpolate

FASTEST_SURFACE_WAVE = 5.0  # km/s

_STEP = 1.02  # between trial velocities
_RIPPLE = 0.02  # of a trace's peak; anything lower may be the filter's doing
_CHANCE_SPREAD = 0.2  # of one pair's contrast in noise
_LEAST_SIGNIFICANCE = 3.0
_LEAST_CONTRAST = 0.1
_LEAST_SHARE = 0.45  # of the pairs, that must have that contrast


@dataclass(frozen=True)
class DirectWave:
    """The ridge that the envelopes form at a lag of ± distance / `velocity`."""

    velocity: float
    """Of the group, in km/s. Only a guess unless the wave is `clear`."""
    clear: bool
    contrast: float
    """How far the mean pair stands over what comes before and after it, from -1 to 1."""
    spread: float
    """The standard deviation of the pairs' velocities, as a share of `velocity`."""
    pulse: float
    """As in `Waves`."""
    strongest_velocity: float
    """The apparent velocity in km/s of the traces' highest peaks, whatever they are."""

    @property
    def is_surface_wave(self) -> bool:
        return self.clear and self.velocity <= FASTEST_SURFACE_WAVE

    @property
    def warnings(self) -> list[str]:
        if self.clear and not self.is_surface_wave:
            return [
                f"The clearest arrival travels at {self.velocity:.3g} km/s, so it is a body wave. "
                "No direct surface wave stands out in this band."
            ]
        if self.clear and self.strongest_velocity > max(FASTEST_SURFACE_WAVE, 2.5 * self.velocity):
            return [
                "The strongest arrivals come near zero lag, as body waves from far away do. "
                f"The direct surface wave is weaker, and travels at {self.velocity:.3g} km/s."
            ]
        return []

    def window(self, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The seconds from zero lag at which the wave starts and ends, for pairs of these km."""
        arrival = distance / self.velocity
        margin = np.hypot(1.8 * self.pulse, 2 * np.clip(self.spread, 0.04, 0.12) * arrival)
        return arrival - margin, arrival + margin


def measure_direct_wave(waves: Waves) -> DirectWave:
    """The highest ridge that stands clear. One of surface waves is taken before any that is faster."""
    strongest = strongest_velocity(waves)
    velocities = _trial_velocities(waves)
    if not len(velocities):
        return DirectWave(strongest, False, 0.0, 0.0, waves.pulse, strongest)
    contrast, clear, height = _ridges(waves, velocities)
    if not clear.any():
        return DirectWave(strongest, False, float(contrast.max()), 0.0, waves.pulse, strongest)
    padded = np.pad(height, 1, constant_values=-np.inf)
    is_crest = (height >= padded[:-2]) & (height >= padded[2:])
    surface = clear & is_crest & (velocities <= FASTEST_SURFACE_WAVE)
    best = np.argmax(np.where(surface if surface.any() else clear, height, -np.inf))
    velocity, spread = _refined(waves, velocities[best])
    return DirectWave(velocity, True, float(contrast[best]), spread, waves.pulse, strongest)


def strongest_velocity(waves: Waves) -> float:
    """How fast the highest peaks of the longer and clearer pairs seem to travel, in km/s.

    A wave that crosses a pair at an angle seems faster than it is, so this takes the slow end of them.
    """
    clarity = 1 / waves.envelope.mean(axis=1)
    chosen = waves.distance >= np.median(waves.distance)
    chosen &= clarity >= np.median(clarity[chosen])
    arrival = np.maximum(np.abs(waves.lag[waves.envelope[chosen].argmax(axis=1)]), waves.interval)
    # Arrivals at zero lag, or no arrivals, must still leave room for a sweep.
    return float(np.clip(np.quantile(waves.distance[chosen] / arrival, 0.25), 0.01, 20))


def _trial_velocities(waves: Waves) -> np.ndarray:
    """Those at which a third of the pairs or more could show an arrival apart from zero lag."""
    shorter, longer = np.quantile(waves.distance, [1 / 3, 2 / 3])
    slowest = max(shorter / waves.lag[-1], checks.VELOCITIES[0])
    fastest = min(longer / (2 * waves.pulse), checks.VELOCITIES[1])
    if fastest <= slowest:
        return np.array([])
    return _STEP ** np.arange(math.ceil(math.log(slowest, _STEP)), math.log(fastest, _STEP))


def _folded_energy(waves: Waves) -> np.ndarray:
    energy = waves.envelope**2
    zero = len(waves.lag) // 2
    return energy[:, zero:] + energy[:, zero::-1]


def _ridges(waves: Waves, velocities: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At each velocity: the mean contrast, whether a ridge stands clear, and its mean height."""
    energy = _folded_energy(waves)
    cumulative = np.cumsum(energy, axis=1, dtype=float) - energy / 2

    def level(first: np.ndarray, last: np.ndarray) -> np.ndarray:
        first, last = first / waves.interval, last / waves.interval
        total = interpolate(cumulative, last) - interpolate(cumulative, first)
        return np.sqrt(np.maximum(total, 0) / np.maximum(last - first, 1e-9))

    arrival = waves.distance[:, None] / velocities
    # Dispersion and an uneven medium spread an arrival in proportion to its lag.
    half = 0.7 * waves.pulse + 0.05 * arrival
    here = level(arrival - half, arrival + half)
    before = level(np.maximum(arrival - 4 * half, 0), np.maximum(arrival - 2 * half, waves.interval))
    after = level(arrival + 2 * half, np.minimum(arrival + 4 * half, waves.lag[-1]))
    beside = np.maximum(before, after)
    testable = (arrival > 2.5 * half) & (arrival + 2.5 * half < waves.lag[-1])
    pairs = np.maximum(testable.sum(axis=0), len(arrival) / 3)
    contrasts = testable * (here - beside) / (here + beside + _RIPPLE)
    contrast = contrasts.sum(axis=0) / pairs
    chance = max(float(contrasts[testable].std()), _CHANCE_SPREAD) if testable.any() else _CHANCE_SPREAD
    clear = contrast >= np.maximum(_LEAST_CONTRAST, _LEAST_SIGNIFICANCE * chance / np.sqrt(pairs))
    # A few of a source's high peaks can fall on one line by chance.
    clear &= np.sum(contrasts > _LEAST_CONTRAST, axis=0) >= _LEAST_SHARE * pairs
    height = np.sum(testable * (here - beside), axis=0) / len(arrival)
    return contrast, clear, height


def _refined(waves: Waves, rough: float) -> tuple[float, float]:
    """The velocity about which the peaks near the ridge gather, and their spread.

    A source's arrivals all come early, and would pull the median. So the mode is taken if it is the slower.
    """
    slowness = np.linspace(-0.35, 0.35, 141)  # the logarithm of its ratio to the ridge's
    arrival = waves.distance[:, None] / rough * np.exp(slowness)
    sides = np.stack([waves.at(waves.envelope, sign * arrival) for sign in (-1, 1)])
    peaks = np.zeros(sides.shape)
    inner = sides[..., 1:-1]
    peaks[..., 1:-1] = inner * ((inner > sides[..., :-2]) & (inner >= sides[..., 2:]))
    # A short pair's peak is pulled by the other side's, and gives the velocity coarsely.
    peaks = peaks.max(axis=0) * waves.distance[:, None]
    if not peaks.any():
        return significant(rough, 3), 0.0
    mode = slowness[ndimage.gaussian_filter1d(peaks.sum(axis=0), 5).argmax()]
    favoured = peaks * np.exp(-0.5 * ((slowness - mode) / 0.15) ** 2)
    picks = slowness[favoured.argmax(axis=1)]
    weight = favoured.max(axis=1)
    spread = 1.48 * _weighted_median(np.abs(picks - mode), weight)
    near = weight * (np.abs(picks - mode) <= 1.5 * spread)
    middle = max(_weighted_median(picks, near), _weighted_median(picks, np.sqrt(peaks.max(axis=1))))
    return significant(float(np.clip(rough / math.exp(middle), *checks.VELOCITIES)), 3), spread


def _weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))

"""Peaks that come before the direct wave, and the search for a place that lines them up.

Diffuse noise leaves nothing between its two direct waves, and its coda comes after them. A source puts
one peak there in every pair that does not point at it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from ..correlations import station_indices
from ..direct_wave import DirectWave
from ..threads import Progress, no_progress
from ..waves import Waves, interpolate
from . import kernel
from .surroundings import Surroundings

_TIMING = 0.025  # of a travel time: how far an uneven medium moves an arrival
_RIPPLE = 0.03  # of a trace's peak
_SATURATION = 3.0  # background levels, at which a peak scores a half
_MOST_POINTS = 12_000
_MOST_VELOCITIES = 60
_REFINED = 4  # of the best nodes, since the lattice can fall to either side of the true one
_FEW_PAIRS = 3  # added to every count, so that a handful of pairs cannot score highly


@dataclass(frozen=True)
class Candidate:
    """Arrival times at the stations, from a `point` and a `velocity` or from a plane wave's `slowness`."""

    score: float
    """Standard deviations above what peaks at random lags would give."""
    lags: np.ndarray
    """Of each pair, in s."""
    velocity: float
    point: np.ndarray | None = None
    slowness: np.ndarray | None = None
    """East and north in s/km, towards where the wave comes from."""


@dataclass(frozen=True)
class Support:
    """How the pairs bear a candidate out. Scores are as in `Candidate`."""

    score: float
    mirror_score: float
    """With every pair reversed. Diffuse noise scores the same either way."""
    least_score: float
    """Without the site that adds most."""
    key_station: int
    """One of that site."""
    pairs: int
    share: float
    """Of those pairs that have a peak at their lag."""
    broadside_share: float
    """The same for the third of them that lie most nearly across the wave."""
    height: float
    """Of the median one's envelope, as a share of its trace's highest."""
    prominence: float
    """Of the median one's peak, from 0 to 1."""


class Precursors:
    """`peaks` says from 0 to 1 how far each sample stands out, and `open` where it may be used."""

    def __init__(self, waves: Waves, direct: DirectWave, velocities: tuple[float, float]) -> None:
        self.surroundings = Surroundings(waves.data)
        self.ends = np.array(station_indices(waves.data))
        self.distance = waves.distance
        self.interval = waves.interval
        self.velocity = direct.velocity if direct.is_surface_wave else math.sqrt(math.prod(velocities))
        self._slowest, self._fastest = velocities
        if direct.is_surface_wave:
            self._slowest = min(max(self._slowest, 0.75 * direct.velocity), self._fastest)
        blur = max(_TIMING * float(np.median(self.distance)) / self.velocity, self.interval / 10)
        self.width = math.hypot(waves.pulse, blur)
        """The standard deviation in s of an arrival's smoothed envelope."""
        self.sites = _sites(self.surroundings.stations, 1.5 * self.width * self.velocity)
        """A number for each station, shared by those too close to time an arrival apart."""
        needed = np.abs(waves.lag) <= self.distance.max() / self._slowest + 6 * self.width
        self.lag = waves.lag[needed]
        energy = waves.envelope[:, needed] ** 2
        self.envelope = np.sqrt(ndimage.gaussian_filter1d(energy, blur / math.sqrt(2) / self.interval))
        if direct.is_surface_wave:
            last = direct.window(self.distance)[0]
        else:
            last = self.distance / self._slowest + self.width
        self.open = np.abs(self.lag) <= np.minimum(last, waves.lag[-1] - self.width)[:, None]
        self.open &= energy.any(axis=0)
        self.peaks = self._peaks(waves.noise)
        self._standardise()

    def _peaks(self, noise: np.ndarray) -> np.ndarray:
        # An opening keeps the slopes of a direct wave, and takes off whatever is as narrow as an arrival.
        span = 2 * round(2.5 * self.width / self.interval) + 1
        prominence = self.envelope - ndimage.grey_opening(self.envelope, (1, span))
        noise = np.maximum(noise, 1e-6)[:, None]
        ratios = (self.envelope / noise)[self.open]
        # Real traces are noisier before the direct wave than long after. Noise's median is 1.55 quartiles.
        excess = max(1.55 * float(np.quantile(ratios, 0.25)), 1.0) if len(ratios) else 1.0
        background = np.maximum(np.minimum(excess, 3) * noise, _RIPPLE)
        # No peak passes 1, so that no pair rules the rest, but each keeps its shape, so that it stays sharp.
        summit = ndimage.maximum_filter1d(prominence, span // 4 * 2 + 1)
        return prominence / (summit + _SATURATION * background)

    def _standardise(self) -> None:
        counts = self.open.sum(axis=1, keepdims=True)
        totals = np.sum(self.peaks * self.open, axis=1, keepdims=True)
        samples = max(counts.sum(), 1)
        # A short trace says little of its own mean, so it leans on that of all.
        leaning = 8 * self.width / self.interval
        mean = (totals + leaning * totals.sum() / samples) / (counts + leaning)
        centred = (self.peaks - mean) * self.open
        self._scores = centred / max(math.sqrt(np.sum(centred**2) / samples), 0.05)
        self._table = kernel.interpolation_table(np.stack([self._scores, self.open], axis=1))

    def close(self, lags: np.ndarray) -> None:
        """Set aside an arrival that is explained, down to the troughs on either side."""
        offset = np.abs(self.lag - lags[:, None]) / self.width
        rising = np.diff(self.envelope, prepend=np.inf) > 0
        hump = np.cumsum(np.diff(rising.astype(int), prepend=0) > 0, axis=1)
        own = np.take_along_axis(hump, offset.argmin(axis=1, keepdims=True), axis=1)
        self.open = self.open & (offset > np.where(hump == own, 5, 1.8))
        self._standardise()

    def at(self, values: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """`values` on (pair, lag) at one lag of each pair."""
        return interpolate(values, (lags[:, None] - self.lag[0]) / self.interval)[:, 0]

    def is_open(self, lags: np.ndarray) -> np.ndarray:
        return (self.at(self.open.astype(np.float32), lags) > 0.5) & (np.abs(lags) <= self.lag[-1])

    def lags_of(self, times: np.ndarray) -> np.ndarray:
        """Of each pair, from the arrival time at each station."""
        return times[self.ends[1]] - times[self.ends[0]]

    def best_place(self, progress: Progress = no_progress) -> Candidate:
        """Anywhere around the array, and at any velocity of the range."""
        around = self.surroundings
        step = max(0.8 * self.width * self.velocity, 2 * around.radius * math.sqrt(math.pi / _MOST_POINTS))
        step = min(step, around.radius / 4)
        count = math.log(self._fastest / self._slowest) / min(0.8 * step / around.radius, 0.06)
        velocities = np.geomspace(self._slowest, self._fastest, min(math.ceil(count) + 1, _MOST_VELOCITIES))
        ratio = velocities[-1] / velocities[max(len(velocities) - 2, 0)]
        nearby = step / 3 * np.mgrid[-3:4, -3:4].reshape(2, -1)
        refined = []
        for coarse in self._ranked(around.lattice(step), velocities, progress)[:_REFINED]:
            assert coarse.point is not None
            trials = coarse.velocity * ratio ** np.linspace(-0.5, 0.5, 3)
            refined.append(self._ranked(coarse.point[:, None] + nearby, trials)[0])
        return max(refined, key=lambda candidate: candidate.score)

    def _ranked(
        self, points: np.ndarray, velocities: np.ndarray, progress: Progress = no_progress
    ) -> list[Candidate]:
        """The best point at each velocity, from the highest score down."""
        ranges = self.surroundings.ranges(points).astype(np.float32)
        candidates = []
        for velocity in velocities.tolist():
            progress(len(candidates), len(velocities))
            scores = self._stack(ranges, velocity)
            best = scores.argmax()
            lags = self.lags_of(ranges[:, best] / velocity)
            candidates.append(Candidate(float(scores[best]), lags, velocity, point=points[:, best]))
        return sorted(candidates, key=lambda candidate: -candidate.score)

    def best_body_wave(self) -> Candidate:
        """Among plane waves that cross the array faster than any velocity of the range."""
        reach = 1 / max(self._fastest, 1.5 * self.velocity)
        half = int(np.clip(2.5 * reach * self.surroundings.radius / self.width, 10, 60))
        slowness = reach / half * np.mgrid[-half : half + 1, -half : half + 1].reshape(2, -1)
        slowness = slowness[:, np.hypot(*slowness) <= reach]
        times = (-self.surroundings.stations.T @ slowness).astype(np.float32)
        scores = self._stack(times, 1.0)
        best = int(scores.argmax())
        velocity = 1 / max(float(np.hypot(*slowness[:, best])), 1e-9)
        return Candidate(
            float(scores[best]), self.lags_of(times[:, best]), velocity, slowness=slowness[:, best]
        )

    def _stack(self, ranges: np.ndarray, velocity: float) -> np.ndarray:
        scale = 1 / (velocity * self.interval)
        source, receiver = self.ends
        total, count = kernel.sum_at_lags(self._table, ranges, source, receiver, scale, len(self.lag) // 2)
        return total / np.sqrt(count + _FEW_PAIRS)

    def support(self, candidate: Candidate) -> Support:
        lags = candidate.lags
        used = self.is_open(lags)
        if candidate.point is not None:
            # A pair that points at the source cannot tell its arrival from a direct wave.
            used &= np.abs(lags) < self.distance / candidate.velocity - self.width
        if not used.any():
            return Support(0.0, 0.0, 0.0, 0, 0, 0.0, 0.0, 0.0, 0.0)
        scores = self.at(self._scores, lags)[used]
        # Pairs between the same two sites hear the same noise, and count as one.
        sites = np.sort(self.sites[self.ends[:, used]], axis=0)
        _, path, repeats = np.unique(sites, axis=1, return_inverse=True, return_counts=True)
        weights = 1 / repeats[path.ravel()]
        total, count = weights @ scores, weights.sum()
        own_total = np.bincount(sites.ravel(), np.tile(weights * scores, 2))
        own_count = np.bincount(sites.ravel(), np.tile(weights, 2))
        without = (total - own_total) / np.sqrt(np.maximum(count - own_count, 0) + _FEW_PAIRS)
        has_peak = scores > 0.5
        broadside = np.argsort(np.abs(lags[used]) / self.distance[used])[: max(len(scores) // 3, 6)]
        return Support(
            score=float(total / math.sqrt(count + _FEW_PAIRS)),
            mirror_score=float(weights @ self.at(self._scores, -lags)[used] / math.sqrt(count + _FEW_PAIRS)),
            least_score=float(without.min()),
            key_station=int(np.argmax(self.sites == without.argmin())),
            pairs=len(scores),
            share=float(has_peak.mean()),
            broadside_share=float(has_peak[broadside].mean()),
            height=float(np.median((self.at(self.envelope, lags) / self.envelope.max(axis=1))[used])),
            prominence=float(np.median(self.at(self.peaks, lags)[used])),
        )


def _sites(stations: np.ndarray, diameter: float) -> np.ndarray:
    return hierarchy.fcluster(hierarchy.linkage(pdist(stations.T), "complete"), diameter, "distance") - 1

"""The strongest separate plane waves in five dimensions.

Each one found is taken out of every pair before the next is sought, so its side lobes go with it. It
is taken out as each station records it, so that delayed or flipped stations leave nothing to pass for a wave.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, optimize

from ..checks import InputError
from ..rounding import significant
from ..threads import THREADS, Progress, no_progress
from .arrays import Array
from .beamformer import RECEIVER, SOURCE, Beamformer
from .fronts import Front, fit_front
from .station_terms import RMS_OVER_MEDIAN, FittedWave, StationTerms, fit_wave

MAX_SCAN = 3 * 10**9
"""Of slowness nodes × frequencies × stations."""

_GRID_PHASE = 1.0  # radians over an array between neighbouring nodes
_BUDGET = 12_000_000  # beam samples in one scan
_CHUNK = 4_000_000
_REMAINDER = (0.45, 5.0, 2.5)  # its share of the wave, and the radians and widths over which that dies out
_FAINTEST = 0.1
_ONE_STATION = 0.7  # of a wave's power
_NEARBY = 8.0  # widths over which the level of a coda is taken
_SLIGHT_DELAYS = 0.3  # radians, root mean square

SIGNIFICANT = 6.0
"""A beam's amplitude over its noise, from which it is an arrival."""


@dataclass(frozen=True)
class Wave:
    """One arrival, with its front at the source array and at the receiver array."""

    fronts: list[Front]
    lag: float
    amplitude: float
    snr: float
    snr_in_coda: float
    """Its amplitude over the beam's level at the lags nearby."""
    fitted: FittedWave
    lone_station: str | None
    """The station that carries most of it, if one does."""

    @property
    def vectors(self) -> np.ndarray:
        return np.array([front.vector for front in self.fronts])

    @property
    def is_significant(self) -> bool:
        return self.snr >= SIGNIFICANT


@dataclass(frozen=True)
class FoundWaves:
    """The outcome of a search."""

    waves: list[Wave]
    """Strongest first. There is always one, however faint."""
    unlisted: list[Wave]
    """Remainders, and waves outside the window."""
    correction: list[np.ndarray]
    """For each array, the factors on (frequency, station) that undo its stations' delays and flips."""


def resolved_axes(former: Beamformer, array: Array) -> tuple[np.ndarray, np.ndarray]:
    """The directions (columns) in which the array resolves slowness, and its radians per s/km in each."""
    spread, directions = array.axes
    radians = 2 * np.pi * former.top * spread
    has_width = spread[1] > 0.1 * spread[0] or radians[1] * former.max_slowness > 0.5
    resolved = np.array([True, has_width]) & (not array.is_point)
    return directions[:, resolved], radians[resolved]


def strongest_waves(former: Beamformer, count: int, progress: Progress = no_progress) -> FoundWaves:
    """Up to `count`. The first one gives the stations' delays and polarities, for the search of the rest."""
    search = _Search(former)
    listed: list[Wave] = []
    unlisted: list[Wave] = []
    attempts = 2 * count + 2
    check = functools.partial(progress, 0, attempts)
    check()
    first = wave = search.take(search.scan(check))
    for attempt in range(1, attempts + 1):
        inside = former.window[0] <= wave.lag <= former.window[1]
        # A clock that is off by more than the wavelet's length makes a wave that no other station has.
        is_stray = wave.lone_station not in (None, first.lone_station)
        is_new = not is_stray and not any(_is_same(former, wave, other) for other in listed + unlisted)
        (listed if inside and is_new else unlisted).append(wave)
        if not first.is_significant:
            break
        if wave is first:
            search.correct([_worth_correcting(front, former) for front in first.fronts])
        if len(listed) == count or attempt == attempts:
            break
        check = functools.partial(progress, attempt, attempts)
        check()
        peak = search.scan_with_better_delays(check) if wave is first else search.scan(check)
        wave = search.take(peak)
        if not wave.is_significant or wave.amplitude < _FAINTEST * search.amplitude_of(
            (listed or [first])[0]
        ):
            search.put_back(wave)
            break
    if not listed:  # only the flank of something outside the window
        lag = float(np.clip(first.lag, *former.window))
        amplitude = float(np.abs(former.waveform(first.vectors, np.array([lag])))[0])
        return FoundWaves([replace(first, lag=lag, amplitude=amplitude, snr=0.0)], [], search.correction)
    if first.is_significant:
        # Each was measured with the later ones still in, so measure it again with them out.
        listed = [search.take_again(wave) for wave in listed]
    return FoundWaves(sorted(listed, key=lambda wave: -wave.amplitude), unlisted, search.correction)


def _is_same(former: Beamformer, one: Wave, other: Wave) -> bool:
    """Dispersion and a curved front leave a remainder beside a wave that has been taken out."""
    apart = zip(former.arrays.arrays, one.vectors - other.vectors, strict=True)
    phase = math.hypot(*(array.phase_spread(difference, former.centre) for array, difference in apart))
    widths, (share, over_phase, over_widths) = abs(one.lag - other.lag) / former.width, _REMAINDER
    remainder = share * other.amplitude * math.exp(-((phase / over_phase) ** 2) - (widths / over_widths) ** 2)
    return one.amplitude < remainder or (phase < 1 and widths < 1)


def _worth_correcting(front: Front, former: Beamformer) -> Front:
    """Slight delays cost the beam nothing, and are mostly noise."""
    is_slight = 2 * np.pi * former.centre * front.delay.std() < _SLIGHT_DELAYS
    return _without_delays(front) if is_slight else front


def _without_delays(front: Front) -> Front:
    return replace(front, delay=np.zeros_like(front.delay))


def _lone_station(former: Beamformer, fitted: FittedWave) -> str | None:
    for side, array in enumerate(former.arrays.arrays):
        power = np.abs(fitted.terms[side].gain * former.count.sum(axis=1 - side)) ** 2
        if len(power) > 2 and power.max() > _ONE_STATION * power.sum():
            return str(array.ids[power.argmax()])
    return None


class _Peak(NamedTuple):
    """A place in the five dimensions, and the beam's height there in the units of one scan."""

    vectors: np.ndarray
    lag: float
    height: float = 0.0


class _Search:
    """The spectra less the waves found so far, and what is known of the stations."""

    def __init__(self, former: Beamformer) -> None:
        self._former, self._rest = former, former.spectra.copy()
        self._axes = [resolved_axes(former, array) for array in former.arrays.arrays]
        self._grids = [self._grid(side) for side in (SOURCE, RECEIVER)]
        self._size = fft.next_fast_len(len(former.frequency))
        self._lag = former.window[0] + np.arange(self._size) * former.period / self._size
        self._from_start = former.advance(np.array(former.window[0]))[:, None, None]
        self.correct([Front.plane(np.zeros(2), count) for count in former.count.shape])

    def correct(self, stations: list[Front]) -> None:
        """Allow for these delays and flips from now on."""
        self._stations = stations
        self.correction = [
            self._former.advance(sense * front.delay) * np.where(front.flipped, -1, 1).astype(np.float32)
            for sense, front in zip((-1, 1), stations, strict=True)
        ]

    def scan_with_better_delays(self, check: Callable[[], None]) -> _Peak:
        """Keep the delays only if they strengthen the next wave: those of one wave's own path do not."""
        with_delays = self._stations
        peak = self.scan(check)
        if not any(front.delay.any() for front in with_delays):
            return peak
        self.correct([_without_delays(front) for front in with_delays])
        if (plain := self.scan(check)).height > 1.1 * peak.height:
            return plain
        self.correct(with_delays)
        return peak

    def scan(self, check: Callable[[], None]) -> _Peak:
        """The best node. If the pairings are too many, only one array's likeliest nodes are tried."""
        few, many = sorted((SOURCE, RECEIVER), key=lambda side: len(self._grids[side][0]))
        rest = self._rest * (self._from_start * self.correction[SOURCE][:, :, None])
        rest *= self.correction[RECEIVER][:, None, :]
        rest = rest if few == SOURCE else rest.transpose(0, 2, 1)
        candidates, nodes = self._grids[few][0], self._grids[many][0]
        if len(candidates) > (most := max(6, _BUDGET // (len(nodes) * self._size))):
            candidates = candidates[self._likeliest(few, rest, check)[:most]]
        towards = (self._former.steering(few, candidates) @ rest).transpose(0, 2, 1)
        inside, best = int((self._lag <= self._former.window[1]).sum()), (-1.0, 0, 0, 0)
        for start, envelopes in self._envelopes(many, np.ascontiguousarray(towards)):
            check()
            lag, node, candidate = np.unravel_index(envelopes[:inside].argmax(), envelopes[:inside].shape)
            best = max(
                best, (float(envelopes[lag, node, candidate]), int(lag), start + int(node), int(candidate))
            )
        vectors = np.array([candidates[best[3]], nodes[best[2]]])
        return _Peak(vectors if few == SOURCE else vectors[::-1], float(self._lag[best[1]]), best[0])

    def take(self, peak: _Peak) -> Wave:
        """Climb to the nearest peak, and take that wave out."""
        former = self._former
        vectors, lag = self._climb(peak.vectors, peak.lag)
        left, right = (self._steering(side, vectors[side]) for side in (SOURCE, RECEIVER))
        spectrum = (left @ self._rest @ right.transpose(0, 2, 1))[:, 0, 0]
        envelope = np.abs(fft.ifft(spectrum * former.advance(np.array(lag)), 2 * self._size, norm="forward"))
        fitted, fronts = self._fit(vectors, lag)
        moves = zip(former.arrays.arrays, fronts, vectors, strict=True)
        if max(array.phase_spread(front.vector - start, former.centre) for array, front, start in moves) > 1:
            # The peak was a side lobe, from which the farthest stations may have been out of reach.
            fitted, fronts = self._fit(np.array([front.vector for front in fronts]), lag)
        self._rest -= fitted.spectra(former)
        amplitude = float(envelope[0])
        snr, snr_in_coda = (
            amplitude / max(level, 1e-6 * amplitude, 1e-30) for level in self._noise(envelope, lag)
        )
        return Wave(fronts, lag, amplitude, snr, snr_in_coda, fitted, _lone_station(former, fitted))

    def put_back(self, wave: Wave) -> None:
        self._rest += wave.fitted.spectra(self._former)

    def take_again(self, wave: Wave) -> Wave:
        self.put_back(wave)
        again = self.take(_Peak(wave.vectors, wave.lag))
        # It has passed the test for an arrival once, and a second look must not unsay that.
        snr = again.snr if again.is_significant else wave.snr
        return replace(again, lag=float(np.clip(again.lag, *self._former.window)), snr=snr)

    def amplitude_of(self, wave: Wave) -> float:
        """What it would have if its stations were in step."""
        sizes = [np.abs(terms.gain) for terms in wave.fitted.terms]
        mean_gain = sizes[SOURCE] @ self._former.count @ sizes[RECEIVER] / self._former.pairs
        return float(abs(wave.fitted.wavelet @ self._former.advance(np.array(wave.lag))) * mean_gain)

    def _steering(self, side: int, vector: np.ndarray) -> np.ndarray:
        """On (frequency, 1, station), with the stations corrected."""
        return self._former.steering(side, vector) * self.correction[side][:, None, :]

    def _fit(self, vectors: np.ndarray, lag: float) -> tuple[FittedWave, list[Front]]:
        steering = [self._steering(side, vectors[side])[:, 0] for side in (SOURCE, RECEIVER)]
        fitted = fit_wave(self._former, self._rest, steering, lag)
        at_sources, at_receivers = fitted.terms
        # A wave that is late at a source station is at an earlier lag.
        in_time = StationTerms(at_sources.gain.conj(), -at_sources.shift, at_sources.snr), at_receivers
        fronts = [
            fit_front(
                self._former.arrays.arrays[side],
                self._axes[side][0],
                replace(self._stations[side], vector=vectors[side]),
                fitted,
                in_time[side],
            )
            for side in (SOURCE, RECEIVER)
        ]
        return fitted, fronts

    def _noise(self, envelope: np.ndarray, lag: float) -> tuple[float, float]:
        """At all lags, and at those nearby.

        It is the noise that is new in each pair, or else the beam's own level, which holds what they share.
        """
        former = self._former
        energy = float(np.vdot(self._rest, self._rest).real)
        independent = math.sqrt(energy * former.period / np.ptp(former.filled))
        widths = fft.fftfreq(len(envelope), 1 / former.period) / former.width
        away = former.has_data(lag + widths * former.width) & (np.abs(widths) > 2.5)

        def level(lags: np.ndarray) -> float:
            return max(independent, RMS_OVER_MEDIAN * float(np.median(envelope[lags])) if lags.any() else 0)

        return level(away), level(away & (np.abs(widths) < _NEARBY))

    def _climb(self, vectors: np.ndarray, lag: float) -> tuple[np.ndarray, float]:
        """In radians over each array and in widths, so that the peak is about round."""
        former, angular = self._former, 2j * np.pi * self._former.frequency
        bases = [directions / radians for directions, radians in self._axes]
        split, (source, receiver) = bases[0].shape[1], former.arrays.arrays

        def point(x: np.ndarray) -> tuple[np.ndarray, float]:
            return vectors + np.array([bases[0] @ x[:split], bases[1] @ x[split:-1]]), lag + x[
                -1
            ] * former.width / 3

        def descent(x: np.ndarray) -> tuple[float, np.ndarray]:
            moved, time = point(x)
            left, right = (self._steering(side, moved[side]) for side in (SOURCE, RECEIVER))
            by_receiver = ((left @ self._rest) * right)[:, 0]
            by_source = ((right @ self._rest.transpose(0, 2, 1)) * left)[:, 0]
            turn = np.exp(angular * time)
            beam, rate = turn @ by_source.sum(axis=1) + 1e-30, angular * turn
            slopes = (
                -bases[0].T @ source.offsets @ (rate @ by_source),
                bases[1].T @ receiver.offsets @ (rate @ by_receiver),
                [rate @ by_source.sum(axis=1) * former.width / 3],
            )
            return -math.log(abs(beam)), -np.real(np.concatenate(slopes) / beam)

        start = np.zeros(split + bases[1].shape[1] + 1)
        bounds = [(-2.0, 2.0)] * (len(start) - 1) + [(-4.0, 4.0)]
        return point(
            optimize.minimize(descent, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-7).x
        )

    def _grid(self, side: int) -> tuple[np.ndarray, np.ndarray]:
        """Slowness vectors on (node, 2), and the mask of where they lie on their rectangular grid."""
        former, (directions, radians) = self._former, self._axes[side]
        halves = [max(2, math.ceil(former.max_slowness * rate / _GRID_PHASE)) for rate in radians]
        nodes = math.prod(2 * half + 1 for half in halves)
        if (excess := nodes * len(former.frequency) * max(former.count.shape) / MAX_SCAN) > 1:
            # The frequencies grow with the top of the band, and so do the nodes along each axis.
            top = significant(0.8 * (former.top**2 * former.band[1] / excess) ** (1 / 3))
            band = f"a band below {top:g} Hz" if former.band[0] < top < former.band[1] else "longer periods"
            raise InputError(
                f"The search is too large: {nodes:,} slownesses × {len(former.frequency):,} frequencies. "
                f"Try {band}, a lower greatest slowness, a shorter lag window or smaller arrays."
            )
        if not halves:
            return np.zeros((1, 2)), np.ones(1, bool)
        steps = np.stack(
            np.meshgrid(*(np.arange(-half, half + 1) / half for half in halves), indexing="ij"), axis=-1
        )
        inside = np.linalg.norm(steps, axis=-1) <= 1.001
        return former.max_slowness * steps[inside] @ directions.T, inside

    def _envelopes(self, side: int, towards: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """First node and envelopes on (lag, node, column), from spectra on (frequency, station, column)."""
        nodes, step = self._grids[side][0], max(1, _CHUNK // (self._size * max(towards.shape[1:])))
        for start in range(0, len(nodes), step):
            spectra = self._former.steering(side, nodes[start : start + step]) @ towards
            yield start, np.abs(fft.ifft(spectra, self._size, axis=0, workers=THREADS))

    def _likeliest(self, side: int, rest: np.ndarray, check: Callable[[], None]) -> np.ndarray:
        """Nodes by their beams' energy, summed over the other array's stations, with local peaks first."""
        former, inside = self._former, self._grids[side][1]
        smear = former.max_slowness * former.arrays.arrays[1 - side].radius / 2 + former.width
        length, energy = max(1, round(smear / former.period * self._size)), []
        for _, envelopes in self._envelopes(side, np.ascontiguousarray(rest)):
            check()
            summed = np.einsum("lnc,lnc->ln", envelopes, envelopes)
            energy.append(ndimage.uniform_filter1d(summed, length, axis=0, mode="wrap").max(axis=0))
        grid = np.zeros(inside.shape)
        grid[inside] = flat = np.concatenate(energy)
        is_peak = (grid == ndimage.maximum_filter(grid, 3))[inside]
        return np.lexsort((-flat, ~is_peak))

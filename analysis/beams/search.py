"""The strongest separate plane waves in five dimensions.

Each one found is taken out of every pair before the next is sought, so its side lobes go with it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, optimize

from ..checks import InputError
from ..rounding import significant
from ..threads import THREADS, Progress, no_progress
from .arrays import Array
from .beamformer import RECEIVER, SOURCE, Beamformer

MAX_SCAN = 3 * 10**9
"""Of slowness nodes × frequencies × stations."""

_GRID_PHASE = 1.0  # radians over an array between neighbouring nodes
_BUDGET = 12_000_000  # beam samples in one scan
_CHUNK = 4_000_000
_REMAINDER = (0.45, 5.0, 2.5)  # its share of the wave, and the radians and widths over which that dies out
_FAINTEST = 0.1
_SIGNIFICANT = 5.0


@dataclass
class Wave:
    vectors: np.ndarray
    lag: float
    amplitude: float
    wavelet: np.ndarray
    """Its spectrum in the beam."""
    snr: float = 0.0

    @property
    def is_significant(self) -> bool:
        return self.snr >= _SIGNIFICANT


def resolved_axes(former: Beamformer, array: Array) -> tuple[np.ndarray, np.ndarray]:
    """The directions (columns) in which the array resolves slowness, and its radians per s/km in each."""
    spread, directions = array.axes
    radians = 2 * np.pi * former.top * spread
    has_width = spread[1] > 0.1 * spread[0] or radians[1] * former.max_slowness > 0.5
    resolved = np.array([True, has_width]) & (not array.is_point)
    return directions[:, resolved], radians[resolved]


def strongest_waves(former: Beamformer, count: int, progress: Progress = no_progress) -> list[Wave]:
    """Up to `count`, strongest first. There is always one, however faint."""
    search, found, listed = _Search(former), [], []
    for attempt in range(2 * count + 2):
        progress(attempt, 2 * count + 2)
        wave = search.take(*search.scan(progress, attempt, 2 * count + 2))
        if found and (not wave.is_significant or wave.amplitude < _FAINTEST * (listed or found)[0].amplitude):
            break
        inside = former.window[0] <= wave.lag <= former.window[1]
        if inside and not any(_is_same(former, wave, other) for other in found):
            listed.append(wave)
        found.append(wave)
        if len(listed) == count:
            break
    if not listed:  # only the flank of something outside the window
        lag = float(np.clip(found[0].lag, *former.window))
        return [
            Wave(
                found[0].vectors,
                lag,
                float(np.abs(former.waveform(found[0].vectors, np.array([lag])))[0]),
                found[0].wavelet,
            )
        ]
    # Each was measured with the later ones still in, so measure it again with them out.
    again = [search.take(wave.vectors, wave.lag, put_back=wave) for wave in listed]
    for wave in again:
        wave.lag = float(np.clip(wave.lag, *former.window))
    return sorted(again, key=lambda wave: -wave.amplitude)


def plane_wave(former: Beamformer, wave: Wave) -> np.ndarray:
    """What the wave adds to the beamformer's spectra."""
    left, right = (former.steering(side, wave.vectors[side]).conj() for side in (SOURCE, RECEIVER))
    scaled = wave.wavelet.astype(np.complex64)[:, None, None] * left.transpose(0, 2, 1)
    return scaled * right * (former.count / former.pairs)


def _is_same(former: Beamformer, one: Wave, other: Wave) -> bool:
    """Dispersion and a curved front leave a remainder beside a wave that has been taken out."""
    apart = zip(former.arrays.arrays, one.vectors - other.vectors, strict=True)
    phase = math.hypot(*(array.phase_spread(difference, former.centre) for array, difference in apart))
    widths, (share, over_phase, over_widths) = abs(one.lag - other.lag) / former.width, _REMAINDER
    remainder = share * other.amplitude * math.exp(-((phase / over_phase) ** 2) - (widths / over_widths) ** 2)
    return one.amplitude < remainder or (phase < 1 and widths < 1)


class _Search:
    def __init__(self, former: Beamformer) -> None:
        self._former, self._rest = former, former.spectra.copy()
        self._axes = [resolved_axes(former, array) for array in former.arrays.arrays]
        self._grids = [self._grid(side) for side in (SOURCE, RECEIVER)]
        self._size = fft.next_fast_len(len(former.frequency))
        self._lag = former.window[0] + np.arange(self._size) * former.period / self._size
        self._from_start = former.advance(np.array(former.window[0]))[:, None, None]

    def scan(self, progress: Progress, done: int, total: int) -> tuple[np.ndarray, float]:
        """The best node. If the pairings are too many, only one array's likeliest nodes are tried."""
        few, many = sorted((SOURCE, RECEIVER), key=lambda side: len(self._grids[side][0]))
        rest = (self._rest if few == SOURCE else self._rest.transpose(0, 2, 1)) * self._from_start
        candidates, nodes = self._grids[few][0], self._grids[many][0]
        if len(candidates) > (most := max(6, _BUDGET // (len(nodes) * self._size))):
            candidates = candidates[self._likeliest(few, rest, lambda: progress(done, total))[:most]]
        towards = (self._former.steering(few, candidates) @ rest).transpose(0, 2, 1)
        inside, best = int((self._lag <= self._former.window[1]).sum()), (-1.0, 0, 0, 0)
        for start, envelopes in self._envelopes(many, np.ascontiguousarray(towards)):
            progress(done, total)
            lag, node, candidate = np.unravel_index(envelopes[:inside].argmax(), envelopes[:inside].shape)
            best = max(
                best, (float(envelopes[lag, node, candidate]), int(lag), start + int(node), int(candidate))
            )
        vectors = np.array([candidates[best[3]], nodes[best[2]]])
        return vectors if few == SOURCE else vectors[::-1], float(self._lag[best[1]])

    def take(self, vectors: np.ndarray, lag: float, put_back: Wave | None = None) -> Wave:
        """Climb to the nearest peak, and take that wave out."""
        former = self._former
        if put_back:
            self._rest += plane_wave(former, put_back)
        vectors, lag = self._climb(vectors, lag)
        spectrum = former.beam_spectra(vectors[SOURCE], vectors[RECEIVER], self._rest)[:, 0, 0]
        centred = former.advance(np.array(lag))
        beam = fft.ifft(spectrum * centred, size := 4 * self._size)
        delay = np.abs(fft.fftfreq(size, 1 / former.period)) / former.width
        wavelet = (
            fft.fft(beam * np.cos(np.pi / 2 * np.clip(delay - 1.5, 0, 1)) ** 2)[: len(spectrum)] / centred
        )
        wave = Wave(vectors, lag, float(np.abs(beam[0])) * size, wavelet)
        self._rest -= plane_wave(former, wave)
        # Noise that is new in each pair, or else the beam's own level, which holds what the pairs share.
        independent = math.sqrt(float(np.vdot(self._rest, self._rest).real))
        away = np.abs(beam[delay > 2.5]) * size
        wave.snr = wave.amplitude / max(
            independent, 1.2 * float(np.median(away)) if len(away) else 0, 1e-6 * wave.amplitude, 1e-30
        )
        return wave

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
            left, right = (former.steering(side, moved[side]) for side in (SOURCE, RECEIVER))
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

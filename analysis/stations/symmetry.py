"""The lag about which each pair's two direct waves mirror each other.

A trace convolved with itself peaks at twice that lag, whatever its sign. Only the direct waves take part
here: a source in the array, or a body wave, has no mirror image and would pull the peak.
"""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from ..direct_wave import DirectWave
from ..waves import Waves, interpolate

CLEAR_SNR = 2.5

_RIPPLE = 0.01  # of a trace's peak; anything lower may be the filter's doing
_LEAST_SPREAD = 0.02  # of the velocity
_ACROSS = np.linspace(-1.2, 1.2, 21)  # of the direct wave's half window
_TAPER = np.exp(-0.5 * (_ACROSS / 0.8) ** 2).astype(np.float32)
_NEAR = np.linspace(-2, 2, 13)  # pulses
_FLANK = np.linspace(1.2, 3.5, 10)  # half windows


@dataclass(frozen=True)
class Symmetry:
    """Of each pair. Times are in s."""

    by_envelope: np.ndarray
    """The centre, coarse but unambiguous."""
    by_phase: np.ndarray
    """The centre, fine but known only to a multiple of `half_period`."""
    half_period: np.ndarray
    snr: np.ndarray
    """How far each direct wave stands over what lies beside it, on (side, pair). 0 where out of reach."""
    peaks: np.ndarray
    """Whether the self-convolution has a peak near the expected centre at all."""
    late: np.ndarray
    """How much farther from the centre the waves lie than the direct wave's velocity puts them."""
    balance: np.ndarray
    """The logarithm of the ratio of the wave at positive lag to that at negative lag."""

    @property
    def lit(self) -> np.ndarray:
        """Whether at least one of the two waves is surely there."""
        return self.snr.max(axis=0) > CLEAR_SNR


class DirectWaves:
    """The two direct waves of every pair, about any trial centre."""

    def __init__(self, waves: Waves, wave: DirectWave) -> None:
        self.waves = waves
        start, end = wave.window(waves.distance)
        self.arrival = (start + end) / 2
        self.margin = (end - start) / 2
        self.spread = max(wave.spread, _LEAST_SPREAD)
        self.angular = 2 * np.pi * waves.frequency
        self.offsets = np.maximum(self.arrival[:, None] + self.margin[:, None] * _ACROSS, 0)
        # Closer in, the two waves merge into one pulse, which mirrors itself wherever it lies.
        self.apart = self.arrival > 2.5 * waves.pulse
        self.noise = np.maximum(waves.noise, _RIPPLE)
        # Without its carrier a trace varies slowly, and can be interpolated linearly.
        self._baseband = waves.analytic * np.exp(-1j * self.angular * waves.lag).astype(np.complex64)

    def scan(self) -> tuple[float, np.ndarray]:
        """A step in s, and how well both waves show at each multiple of it, on (pair, centre).

        Zero lag is the middle column. The score is that of the weaker wave, so that one arrival earns none.
        """
        waves = self.waves
        stride = max(1, math.floor(waves.pulse / 1.5 / waves.interval))
        envelope = waves.envelope[:, len(waves.lag) // 2 % stride :: stride]
        step = stride * waves.interval
        count = envelope.shape[1]
        offsets = np.minimum(np.round(self.offsets / step).astype(int), count // 2)
        shifted = sliding_window_view(np.pad(envelope, ((0, 0), (count // 2, count // 2))), count, axis=1)
        rows = np.arange(len(envelope))
        weaker = np.zeros(envelope.shape, np.float32)
        for offset, taper in zip(offsets.T, _TAPER, strict=True):
            both = np.minimum(shifted[rows, count // 2 + offset], shifted[rows, count // 2 - offset])
            np.maximum(weaker, taper * both, out=weaker)
        floor = 1.5 * self.noise + 0.03
        return step, np.log1p((weaker / floor[:, None]) ** 2) * self.apart[:, None]

    def symmetry(self, expected: np.ndarray) -> Symmetry:
        """Sought within two pulses of the `expected` centres."""
        pulse = self.waves.pulse
        trials = np.array([self._convolved(expected + pulse * near) for near in _NEAR]).T
        position = peak_position(np.abs(trials))
        centre = expected + pulse * np.interp(position, np.arange(len(_NEAR)), _NEAR)
        turn = np.angle(self._convolved(centre + pulse / 4) * self._convolved(centre - pulse / 4).conj())
        angular = np.clip(self.angular + turn / pulse, 0.5 * self.angular, 2 * self.angular)
        phase = np.angle(self._convolved(centre) * np.exp(2j * self.angular * centre))
        heights, background = self._levels(centre)
        usable = self.apart & (np.abs(centre) + self.arrival + pulse < self.waves.covered)
        return Symmetry(
            by_envelope=centre,
            by_phase=centre - phase / (2 * angular),
            half_period=np.pi / angular,
            snr=usable * heights / background,
            peaks=(position > 0) & (position < len(_NEAR) - 1),
            late=self._crest(np.prod(self._sides(self.waves.envelope, centre, self.offsets), axis=0))
            - self.arrival,
            balance=np.log((heights[1] + _RIPPLE) / (heights[0] + _RIPPLE)),
        )

    def folded_peak(self, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the sum of both sides: the seconds by which its envelope is late, and its phase there."""
        offset = self._crest(np.abs(self._folded(centre, self.offsets)))
        phase = np.angle(self._folded(centre, offset[:, None])[:, 0] * np.exp(1j * self.angular * offset))
        return offset - self.arrival, phase

    def _crest(self, values: np.ndarray) -> np.ndarray:
        """The offset at which `values` peak. The window's edges count for a little less."""
        return interpolate(self.offsets, peak_position(values * _TAPER**0.25)[:, None])[:, 0]

    def _sides(self, values: np.ndarray, centre: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """At negative and at positive `offsets` from the centres, on (side, pair, offset)."""
        return np.array([self.waves.at(values, centre[:, None] + side * offsets) for side in (-1, 1)])

    def _convolved(self, centre: np.ndarray) -> np.ndarray:
        backward, forward = self._sides(self._baseband, centre, self.offsets)
        return (backward * forward) @ _TAPER**2

    def _folded(self, centre: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        carrier = np.exp(1j * self.angular * centre)[:, None]
        backward, forward = self._sides(self._baseband, centre, offsets) * carrier
        return forward + backward.conj()

    def _levels(self, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The envelope of each wave and that of its flanks, both on (side, pair)."""
        envelope = self.waves.envelope
        sides = self._sides(envelope, centre, self.offsets)
        crest = (sides.prod(axis=0) * _TAPER**2).argmax(axis=1)
        flank = self.margin[:, None] * _FLANK
        before = self._sides(envelope, centre, np.maximum(self.arrival[:, None] - flank, 0))
        after = self._sides(envelope, centre, self.arrival[:, None] + flank)
        beside = np.hypot(np.median(before, axis=2), np.median(after, axis=2)) / math.sqrt(2)
        return sides[:, np.arange(len(centre)), crest], np.maximum(beside, self.noise)


def is_reciprocal(data: xr.Dataset) -> bool:
    """Whether both stations give the same component. RZ mirrors ZR, and not itself."""
    component = str(data.attrs.get("component", "ZZ"))
    return component == component[::-1]


def peak_position(values: np.ndarray) -> np.ndarray:
    """The fractional index of each row's maximum, from a parabola. One at either end stays there."""
    index = values.argmax(axis=1)
    inner = np.clip(index, 1, values.shape[1] - 2)
    before, here, after = (values[np.arange(len(values)), inner + step] for step in (-1, 0, 1))
    curvature = np.minimum(before - 2 * here + after, -1e-30)
    return np.where(index == inner, index + (before - after) / (2 * curvature), index)

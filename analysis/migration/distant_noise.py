"""Where distant noise comes from: the asymmetry of the direct waves, and the beam of the whole array."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import special

from ..correlations import station_indices
from ..labels import described
from ..waves import Waves
from . import kernel
from .surroundings import Surroundings

_CHANCE = 0.02  # of calling isotropic noise lopsided
_LEAST_ASYMMETRY = 0.1
REFRACTION = 4.0  # degrees, at 95%, by which an uneven medium turns a wavefront
_THIRD_HARMONIC = 0.25  # of the first; the asymmetry is seldom a pure cosine
_FEWEST_STATIONS = 4
_LEAST_BEAM_SCORE = 4.8
_BIN = 15.0  # degrees
_SLOWNESS_NODES = 161


@dataclass(frozen=True)
class Direction:
    """The azimuth that noise comes from, with the half-width of its 95% interval, in degrees."""

    azimuth: float
    error: float
    evidence: str
    """What it was measured on, in words."""


class DistantNoise:
    """`window` is a mask on (pair, lag) of the direct waves, and `velocity` is theirs."""

    def __init__(self, waves: Waves, around: Surroundings, window: np.ndarray, velocity: float) -> None:
        self._waves = waves
        self._around = around
        self._velocity = velocity
        self._ends = np.array(station_indices(waves.data))
        offsets = around.stations[:, self._ends[1]] - around.stations[:, self._ends[0]]
        self._heading = np.arctan2(*offsets)
        window = window & window[:, ::-1] & (np.abs(waves.lag) <= waves.covered)
        self._samples = window.sum(axis=1) / 2
        # Noise from where a pair heads reaches its receiver first, so it arrives at negative lag.
        energy = waves.envelope**2 * window
        self._ahead = energy @ (waves.lag < 0)
        self._behind = energy @ (waves.lag > 0)

    def from_asymmetry(self) -> Direction | None:
        """A cosine of each pair's azimuth, fitted to the excess of its stronger side."""
        total = self._ahead + self._behind
        # The two sides of a short pair overlap each other, and whatever comes near zero lag.
        weight = np.minimum(self._waves.distance / (6 * self._waves.pulse * self._velocity), 1) ** 2 * (
            total > 0
        )
        stations = np.unique(self._ends[:, weight > 0])
        if len(stations) < _FEWEST_STATIONS:
            return None
        weight /= weight.mean()
        excess = (self._ahead - self._behind) / np.maximum(total, 1e-30)
        design = np.array([np.sin(self._heading), np.cos(self._heading)])

        def solver(weight: np.ndarray) -> np.ndarray:
            # The damping keeps pairs that all lie along one line from inventing a pull across it.
            return np.linalg.solve((design * weight) @ design.T + 0.5 * np.eye(2), design * weight)

        pull = solver(weight) @ excess
        # Errors belong to stations, so it is they that are left out in turn.
        others = np.array([solver(weight * (self._ends != one).all(axis=0)) @ excess for one in stations])
        count = len(stations)
        covariance = (count - 1) * np.cov(others.T, ddof=0) + 1e-8 * np.eye(2)
        limit = 2 * (count - 1) / (count - 2) * special.fdtri(2, count - 2, 1 - _CHANCE)
        size = float(np.hypot(*pull))
        if size < _LEAST_ASYMMETRY or pull @ np.linalg.solve(covariance, pull) < limit:
            return None
        across = np.array([pull[1], -pull[0]]) / size
        leaked = across @ solver(weight) @ np.array([np.sin(3 * self._heading), np.cos(3 * self._heading)]).T
        unseen = across @ (np.eye(2) - solver(weight) @ design.T) @ across
        variance = across @ covariance @ across + (_THIRD_HARMONIC * size) ** 2 * leaked @ leaked + unseen**2
        turn = math.degrees(math.atan(special.stdtrit(count - 1, 0.975) * math.sqrt(variance) / size))
        azimuth = math.degrees(math.atan2(*pull)) % 360
        return Direction(
            azimuth, min(math.hypot(turn, REFRACTION), 90), "the stronger side of the direct waves"
        )

    def from_beam(self) -> Direction | None:
        """For a band so narrow that envelopes show nothing. Its error is the width of the beam.

        Only what changes sign with the lag counts, and isotropic noise has nothing that does.
        """
        slowness = self._slowness_nodes().reshape(2, -1)
        even, odd, square = (self._stack(part, slowness) for part in self._beam_parts())
        beam = np.minimum(even + odd, 2 * odd)
        beam[np.hypot(*slowness) < 0.5 / self._velocity] = 0
        best = beam.argmax()
        if beam[best] <= 0 or odd[best] < _LEAST_BEAM_SCORE * math.sqrt(square[best]):
            return None
        azimuths = np.degrees(np.arctan2(*slowness))
        turns = np.abs((azimuths[beam >= 0.7 * beam[best]] - azimuths[best] + 180) % 360 - 180)
        if turns.max() >= 90:
            return None
        return Direction(float(azimuths[best] % 360), math.hypot(turns.max(), REFRACTION), "the array's beam")

    def _beam_parts(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        traces = np.real(self._waves.analytic)
        odd = (traces - traces[:, ::-1]) / 2
        return traces - odd, odd, odd**2

    def _slowness_nodes(self) -> np.ndarray:
        """On (east and north, north, east)."""
        axis = np.linspace(-1.4, 1.4, _SLOWNESS_NODES) / self._velocity
        return np.array(np.meshgrid(axis, axis))

    def _stack(self, traces: np.ndarray, slowness: np.ndarray) -> np.ndarray:
        waves = self._waves
        times = (-self._around.stations.T @ slowness).astype(np.float32)
        needed = np.abs(waves.lag) <= 2 * waves.distance.max() / self._velocity + 2 * waves.interval
        table = kernel.interpolation_table(traces[:, None, needed])
        source, receiver = self._ends
        return kernel.sum_at_lags(table, times, source, receiver, 1 / waves.interval, int(needed.sum()) // 2)[
            0
        ]

    def slowness_map(self) -> xr.DataArray:
        """The mean over pairs of the waveform at each plane wave's lag."""
        nodes = self._slowness_nodes()
        beam = self._stack(np.real(self._waves.analytic), nodes.reshape(2, -1)) / len(self._heading)
        coords = {
            f"{way}_slowness": (f"{way}_slowness", nodes[0, 0], described(f"slowness from the {way}", "s/km"))
            for way in ("north", "east")
        }
        return xr.DataArray(
            beam.reshape(nodes.shape[1:]), coords, tuple(coords), attrs=described("beam of all pairs")
        )

    def strength(self) -> xr.DataArray:
        """The median direct wave by azimuth, over its noise and freed of spreading. The strongest is 1."""
        waves = self._waves
        measured = np.tile(self._samples > 0, 2)
        amplitude = np.sqrt(np.array([self._ahead, self._behind]) / np.maximum(self._samples, 1))
        amplitude = (amplitude * np.sqrt(waves.distance) / np.maximum(waves.noise, 1e-3)).ravel()
        azimuth = np.arange(0, 360, _BIN)
        bins = np.round((np.degrees(self._heading) + np.array([[0], [180]])) / _BIN).ravel() % len(azimuth)
        members = [amplitude[measured & (bins == index)] for index in range(len(azimuth))]
        strength = np.array([np.median(values) if len(values) else np.nan for values in members])
        strength /= np.fmax.reduce(strength, initial=1e-30)
        coords = {
            "from_azimuth": ("from_azimuth", azimuth, described("azimuth that noise comes from", "degrees"))
        }
        return xr.DataArray(strength, coords, "from_azimuth", attrs=described("noise strength"))

"""From a sensor's counts to ground velocity that is up, or north and east."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .recipes import Recipe

_WATER_LEVEL = 1e-3  # of the response in the middle of the band


@dataclass(frozen=True, eq=False)
class Response:
    """Counts per nm/s, sampled closely enough to interpolate."""

    frequency: np.ndarray
    values: np.ndarray

    def phase_at(self, frequency: np.ndarray) -> np.ndarray:
        """In radians, unwrapped."""
        wanted = np.log(np.maximum(frequency, 1e-12))
        return np.interp(wanted, np.log(self.frequency), np.unwrap(np.angle(self.values)))

    def inverse(self, recipe: Recipe) -> np.ndarray:
        known, wanted = np.log(self.frequency), np.log(np.maximum(recipe.frequency, 1e-12))
        size = np.log(np.maximum(np.abs(self.values), 1e-300))
        least = np.interp(np.log(recipe.band).mean(), known, size) + np.log(_WATER_LEVEL)
        phase = self.phase_at(recipe.frequency)
        return np.exp(-np.maximum(np.interp(wanted, known, size), least) - 1j * phase)


@dataclass(frozen=True, eq=False)
class Instrument:
    """One channel during one epoch. `dip` is SEED's: -90 points up."""

    azimuth: float
    dip: float
    response: Response | None

    def same_as(self, other: "Instrument") -> bool:
        if (self.azimuth, self.dip) != (other.azimuth, other.dip):
            return False
        if self.response is None or other.response is None:
            return self.response is other.response
        if len(self.response.values) != len(other.response.values):
            return False
        return np.allclose(self.response.values, other.response.values, rtol=1e-3, atol=0)


def correction(instruments: Sequence[Instrument], recipe: Recipe) -> np.ndarray:
    """On (channel out, channel in, frequency), for one vertical channel or two horizontal ones."""
    if len(instruments) == 1:
        turn = np.array([[-1.0 if instruments[0].dip > 45 else 1.0]])
    else:
        turn = np.linalg.inv(direction([one.azimuth for one in instruments]))
    inverses = [one.response.inverse(recipe) if one.response else np.ones(1) for one in instruments]
    return turn[..., None] * np.array(np.broadcast_arrays(*inverses))


def direction(azimuth: Sequence[float] | np.ndarray) -> np.ndarray:
    """The north and east parts of each azimuth, on a new last axis."""
    return np.stack([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))], axis=-1)


def component_weights(letter: str, radial: np.ndarray) -> np.ndarray:
    """On (pair, channel). `radial` points from the source to the receiver; T is 90° clockwise of it."""
    if letter == "Z":
        return np.ones((len(radial), 1), np.float32)
    azimuth = {"R": radial, "T": radial + 90, "N": 0 * radial, "E": 0 * radial + 90}[letter]
    return direction(azimuth).astype(np.float32)

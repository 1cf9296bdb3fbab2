"""A body wave from far away, which crosses the array as a fast plane wave and lands among the precursors."""

import math
from dataclasses import dataclass

import numpy as np

from ..direct_wave import FASTEST_SURFACE_WAVE
from ..waves import interpolate

_MOST_PAIRS = 150
_FEWEST_PAIRS = 10
_MOST_STEPS = 30  # of slowness, to either side
_NARROWEST_ARRAY = 0.2  # width over length; along a line, a scatterer's precursors look like a plane wave
_LEAST_CONTRAST = 0.35


@dataclass(frozen=True)
class BodyWave:
    lag: np.ndarray
    """In s, for each pair."""
    slowness: float
    """In s/km."""
    backazimuth: float

    @property
    def warning(self) -> str:
        if self.slowness < 0.01:
            what = "near zero lag in every pair, as a body wave from below does"
        else:
            what = f"at {1 / self.slowness:.2g} km/s from {self.backazimuth:.0f}°, so it is a body wave"
        return f"An arrival crosses the array {what}. It is masked, and with it the precursors at its lags."


def find_body_wave(
    envelope: np.ndarray, lag: np.ndarray, offsets: np.ndarray, velocity: float, width: float
) -> BodyWave | None:
    """The plane wave, at over twice the direct wave's `velocity`, that stands out in most pairs.

    `offsets` are the km east and north from source to receiver, on (2, pair). An arrival lasts `width` s.
    """
    distance = np.hypot(*offsets)
    fastest = max(FASTEST_SURFACE_WAVE, 2 * velocity)
    rows = np.flatnonzero(distance / velocity > 3 * width)
    rows = rows[np.argsort(distance[rows], kind="stable")][:: len(rows) // _MOST_PAIRS + 1]
    if len(rows) < _FEWEST_PAIRS:
        return None
    length, breadth = np.linalg.svd(offsets[:, rows], compute_uv=False)
    if breadth < _NARROWEST_ARRAY * length:
        return None

    def at(lags: np.ndarray) -> np.ndarray:
        return interpolate(envelope[rows], (lags - lag[0]) / (lag[1] - lag[0]))

    slowness = np.zeros(2)
    reach = 1 / fastest
    steps = int(np.clip(math.ceil(3 * reach * distance[rows].max() / width), 5, _MOST_STEPS))
    for _ in range(2):
        axis = np.linspace(-reach, reach, 2 * steps + 1)
        trials = slowness[:, None] + np.reshape(np.meshgrid(axis, axis), (2, -1))
        slowness = trials[:, at(offsets[:, rows].T @ trials).mean(axis=0).argmax()]
        reach /= steps
        steps = 5
    arrival = slowness @ offsets
    before, here, after = at(arrival[rows, None] + [-1.2 * width, 0, 1.2 * width]).T
    beside = np.maximum(before, after)
    contrast = np.median((here - beside) / (here + beside + 0.01))
    east, north = slowness
    if contrast < _LEAST_CONTRAST or math.hypot(east, north) > 1 / fastest:
        return None
    return BodyWave(arrival, math.hypot(east, north), math.degrees(math.atan2(-east, -north)) % 360)

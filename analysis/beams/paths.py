"""What an arrival's directions and lag say about its path, on straight rays."""

import math
from dataclasses import dataclass

import numpy as np

from .. import geometry
from ..geometry import heading
from ..phases.tables import first_arrival
from .arrays import Array, ArrayPair

KINDS = ("direct", "reflected", "directional noise")
TELESEISMIC = 1500.0  # km

_ON_PATH = 12.0  # degrees
_UNRESOLVED = 0.35  # radians over an array
_GROUP_RATIO = (0.3, 1.2)  # group velocity over phase or apparent velocity


@dataclass(frozen=True)
class Path:
    kind: str
    reason: str
    length: float = math.nan
    point: tuple[float, float] = (math.nan, math.nan)


@dataclass(frozen=True)
class _End:
    """An array, the wave's slowness vector there, and the azimuth in which the direct wave travels there."""

    array: Array
    vector: np.ndarray
    along: float
    frequency: float

    @property
    def slowness(self) -> float:
        return float(np.hypot(*self.vector))

    @property
    def azimuth(self) -> float:
        return math.degrees(math.atan2(*self.vector)) % 360

    @property
    def off_path(self) -> float:
        return (self.azimuth - self.along + 180) % 360 - 180

    @property
    def has_direction(self) -> bool:
        return self.array.phase_spread(self.vector, self.frequency) > _UNRESOLVED

    @property
    def is_on_path(self) -> bool:
        """Within a few degrees of it, or as near as this array can tell."""
        path = heading(self.along)
        weighted = self.array.covariance @ path
        nearest = path * max(
            self.vector @ weighted / max(path @ weighted, 1e-9 * self.array.radius**2, 1e-30), 0
        )
        return (
            abs(self.off_path) < _ON_PATH
            or self.array.phase_spread(self.vector - nearest, self.frequency) < _UNRESOLVED
        )


def explain(arrays: ArrayPair, vectors: np.ndarray, lag: float, frequency: float) -> Path:
    ends = [
        _End(array, vector, along + 180 * (lag < 0), frequency)
        for array, vector, along in zip(
            arrays.arrays, vectors, (arrays.leaving, arrays.arriving), strict=True
        )
    ]
    first, second = ends if lag >= 0 else ends[::-1]
    time, known = max(abs(lag), 1e-12), [end for end in (first, second) if not end.array.is_point]
    slowness = min(end.slowness for end in known)
    is_early = time * _GROUP_RATIO[1] < slowness * arrays.distance
    is_bent = len(known) == 2 and abs(first.off_path) + abs(second.off_path) < 2 * _ON_PATH
    if is_bent or (first.is_on_path and second.is_on_path):
        return _along_path(arrays, known, time, is_early)
    aside = " and ".join(f"{abs(end.off_path):.0f}°" for end in known if end.has_direction)
    origin = f"from {(next(end for end in known if end.has_direction).azimuth + 180) % 360:.0f}°"
    if len(known) == 2 and abs((first.off_path - second.off_path + 180) % 360 - 180) < 2 * _ON_PATH:
        return Path(
            KINDS[2], f"It crosses both arrays {origin}, {aside} off the path, as one wave from outside."
        )
    if is_early:
        return Path(
            KINDS[2],
            f"It comes {origin}, {aside} off the path, and too early to have gone between the arrays.",
        )
    if not (first.has_direction and second.has_direction):
        passing = slowness * arrays.distance * math.cos(math.radians(known[0].off_path))
        if len(known) == 1 and time < 1.6 * passing:
            return Path(
                KINDS[2], f"Its lag is that of a wave {origin} that passes both, {aside} off the path."
            )
        return Path(
            KINDS[1], f"It is {aside} off the path, and late. With one direction there is no point to find."
        )
    point, out, back = crossing(first.array.centre, first.azimuth, second.array.centre, second.azimuth + 180)
    if out > 0 and back > 0 and _GROUP_RATIO[0] < (out + back) / time * slowness < _GROUP_RATIO[1]:
        reason = (
            f"It is {aside} off the path, and its rays meet after {out + back:.3g} km, which its lag allows."
        )
        return Path(KINDS[1], reason, out + back, point)
    if out < 0 and back > 0 and time < 1.6 * slowness * arrays.distance:
        return Path(
            KINDS[2], f"Both its rays lead back to one source, {-out:.3g} km from the array it reaches first."
        )
    return Path(
        KINDS[1], f"It is {aside} off the path and late, but one reflection on straight rays does not fit."
    )


def _along_path(arrays: ArrayPair, known: list[_End], time: float, is_early: bool) -> Path:
    if is_early:
        return Path(
            KINDS[2], "It follows the path, but is too early for a wave of its slowness to have crossed."
        )
    slownesses = [end.slowness * geometry.KM_PER_DEGREE for end in known]
    if arrays.distance > TELESEISMIC:
        spurious = "so it is a spurious phase, made by two waves from a distant source."
        if (ahead := first_arrival(arrays.degrees) - time) > 0.03 * time:
            return Path(KINDS[2], f"It follows the path but comes {ahead:.0f} s before P, {spurious}")
        if max(slownesses) < 12 and np.ptp(slownesses) > 0.35 and all(end.has_direction for end in known):
            return Path(KINDS[2], f"It follows the path, but one ray would have one slowness, {spurious}")
    reason = f"It follows the path between the arrays, and covers it at {arrays.distance / time:.3g} km/s."
    return Path(KINDS[0], reason, arrays.distance)


def crossing(
    first: tuple[float, float], first_azimuth: float, second: tuple[float, float], second_azimuth: float
) -> tuple[tuple[float, float], float, float]:
    """Where two great circles cross, nearer the places, and the km to it from each, negative behind."""
    apart = max(float(geometry.distance_azimuth(*first, *second)[0]), 1e-3)
    starts, tangents = [], []
    for place, azimuth in ((first, first_azimuth), (second, second_azimuth)):
        start = geometry.unit_vector(*place)
        ahead = geometry.unit_vector(*geometry.destination(*place, azimuth, apart / 2))
        starts.append(start)
        tangents.append(ahead - start * (ahead @ start))
    meet = np.cross(np.cross(starts[0], tangents[0]), np.cross(starts[1], tangents[1]))
    meet = meet if meet @ (starts[0] + starts[1]) > 0 else -meet
    latitude, longitude = geometry.place_of(meet)
    point = float(latitude), float(longitude)
    out, back = (
        math.copysign(float(geometry.distance_azimuth(*place, *point)[0]), tangent @ meet)
        for place, tangent in zip((first, second), tangents, strict=True)
    )
    return point, out, back

"""What an arrival's directions and lag say about its path, on straight rays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import geometry
from ..geometry import heading
from ..phases.tables import first_arrival
from ..rounding import significant
from .arrays import Array, ArrayPair

DIRECT = "direct"
REFLECTED = "reflected"
DIRECTIONAL_NOISE = "directional noise"
UNEXPLAINED = "unexplained"
NO_ARRIVAL = "none"
TELESEISMIC = 1500.0  # km
FASTEST = 20.0  # km/s; anything earlier has not gone between the arrays

_ON_PATH = 12.0  # degrees
_UNRESOLVED = 0.35  # radians over an array
_GROUP_RATIO = (0.3, 1.2)  # group velocity over phase or apparent velocity
_SURE = 1.5  # times a 95% error, for over 99%
_SAME_WAVE = 1.5  # the ratio of slownesses within which two arrivals are of one wave type


@dataclass(frozen=True)
class Path:
    """What an arrival is and why, with the km of its rays and its reflection point where it has them."""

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
    doubt: float
    """The slowness's 95% error, in radians over the array."""

    @property
    def unresolved(self) -> float:
        return max(_UNRESOLVED, _SURE * self.doubt)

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
        return self.array.phase_spread(self.vector, self.frequency) > self.unresolved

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
            or self.array.phase_spread(self.vector - nearest, self.frequency) < self.unresolved
        )


@dataclass(frozen=True)
class DirectWave:
    """One that was found, for later arrivals to be held against."""

    slowness: float
    time: float
    """The size of its lag, in s."""
    duration: float


def explain(
    arrays: ArrayPair,
    vectors: np.ndarray,
    lag: float,
    frequency: float,
    doubts: Sequence[float] = (0.0, 0.0),
    direct_waves: Sequence[DirectWave] = (),
) -> Path:
    """`doubts` are the errors of the slowness `vectors`, and `direct_waves` come strongest first."""
    alongs = arrays.leaving, arrays.arriving
    turn = 180 if lag < 0 else 0
    ends = [
        _End(array, vector, along + turn, frequency, doubt)
        for array, vector, along, doubt in zip(arrays.arrays, vectors, alongs, doubts, strict=True)
    ]
    first, second = ends if lag >= 0 else ends[::-1]
    time = max(abs(lag), 1e-12)
    known = [end for end in (first, second) if not end.array.is_point]
    slowness = min(end.slowness for end in known)
    is_early = time * _GROUP_RATIO[1] < slowness * arrays.distance
    is_bent = len(known) == 2 and abs(first.off_path) + abs(second.off_path) < 2 * _ON_PATH
    if is_bent or (first.is_on_path and second.is_on_path):
        return _along_path(arrays, known, time, is_early)
    aside = " and ".join(f"{abs(end.off_path):.0f}°" for end in known if end.has_direction)
    origin = f"from {(next(end for end in known if end.has_direction).azimuth + 180) % 360:.0f}°"
    if len(known) == 2 and abs((first.off_path - second.off_path + 180) % 360 - 180) < 2 * _ON_PATH:
        reason = f"It crosses both arrays {origin}, {aside} off the path, as one wave from outside."
        return Path(DIRECTIONAL_NOISE, reason)
    direct = _of_the_same_type(direct_waves, known)
    if is_early or (direct and time < direct.time - direct.duration):
        reason = f"It comes {origin}, {aside} off the path, and too early to have gone between the arrays."
        return Path(DIRECTIONAL_NOISE, reason)
    path = _off_path(arrays, first, second, time, aside, origin)
    if path.kind == REFLECTED and direct and time < _end_of(direct, arrays):
        reason = f"It is {aside} off the path, but comes with the direct wave, and may be a remainder of it."
        return Path(UNEXPLAINED, reason)
    return path


def _of_the_same_type(direct_waves: Sequence[DirectWave], known: list[_End]) -> DirectWave | None:
    """The strongest direct wave whose slowness is like that at either array."""
    for direct in direct_waves:
        if any(direct.slowness / _SAME_WAVE < end.slowness < direct.slowness * _SAME_WAVE for end in known):
            return direct
    return None


def _end_of(direct: DirectWave, arrays: ArrayPair) -> float:
    """The seconds until it has passed. Between close arrays no beam gathers it: the longest pair counts."""
    stretch = float(arrays.data["distance"].max()) / arrays.distance if arrays.are_close else 1.0
    return stretch * direct.time + direct.duration / 2


def _off_path(arrays: ArrayPair, first: _End, second: _End, time: float, aside: str, origin: str) -> Path:
    """Of an arrival that is off the path, and late enough to have gone between the arrays."""
    known = [end for end in (first, second) if not end.array.is_point]
    slowness = min(end.slowness for end in known)
    if len(known) == 1:
        passing = slowness * arrays.distance * math.cos(math.radians(known[0].off_path))
        if time < 1.6 * passing:
            reason = f"Its lag is that of a wave {origin} that passes both, {aside} off the path."
            return Path(DIRECTIONAL_NOISE, reason)
        reason = f"It is {aside} off the path, and late. With one direction there is no point to find."
        return Path(REFLECTED, reason)
    if not (first.has_direction and second.has_direction):
        return Path(
            UNEXPLAINED, f"It is {aside} off the path at one array, and has no direction at the other."
        )
    point, out, back = crossing(first.array.centre, first.azimuth, second.array.centre, second.azimuth + 180)
    # A detour of under half a wavelength is within the direct wave's first Fresnel zone.
    is_detour = (out + back - arrays.distance) * slowness * first.frequency > 0.5
    is_in_time = _GROUP_RATIO[0] < (out + back) / time * slowness < _GROUP_RATIO[1]
    if out > first.array.radius and back > second.array.radius and is_detour and is_in_time:
        length = significant(out + back, 3)
        reason = f"It is {aside} off the path, and its rays meet after {length:g} km, which its lag allows."
        return Path(REFLECTED, reason, out + back, point)
    if out < 0 and back > 0 and time < 1.6 * slowness * arrays.distance:
        behind = significant(-out, 3)
        reason = f"Its rays meet {behind:g} km behind the array it reaches first, as those of noise would."
        return Path(DIRECTIONAL_NOISE, reason)
    return Path(UNEXPLAINED, f"It is {aside} off the path, but one reflection on straight rays does not fit.")


def _along_path(arrays: ArrayPair, known: list[_End], time: float, is_early: bool) -> Path:
    if is_early:
        reason = "It follows the path, but is too early for a wave of its slowness to have crossed."
        return Path(DIRECTIONAL_NOISE, reason)
    if arrays.distance / time > FASTEST:
        reason = (
            "It is too early for any wave to have crossed, as is one that reaches both arrays from below."
        )
        return Path(DIRECTIONAL_NOISE, reason)
    slownesses = [end.slowness * geometry.KM_PER_DEGREE for end in known]
    if arrays.distance > TELESEISMIC:
        spurious = "so it is a spurious phase, made by two waves from a distant source."
        if (ahead := first_arrival(arrays.degrees) - time) > 0.03 * time:
            return Path(
                DIRECTIONAL_NOISE, f"It follows the path but comes {ahead:.0f} s before P, {spurious}"
            )
        if max(slownesses) < 12 and np.ptp(slownesses) > 0.35 and all(end.has_direction for end in known):
            return Path(
                DIRECTIONAL_NOISE, f"It follows the path, but one ray would have one slowness, {spurious}"
            )
    reason = f"It follows the path between the arrays, and covers it at {arrays.distance / time:.3g} km/s."
    return Path(DIRECT, reason, arrays.distance)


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

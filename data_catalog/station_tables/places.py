"""The one rule that judges coordinates: alone, against another source of them, and against the array."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ...analysis import geometry
from ...analysis.checks import some_of
from .rows import Position, apart

SAME_PLACE = 0.05  # km
FAR = 1.0  # km; more than rounding to hundredths of a degree explains

_ELEVATIONS = (-12_300.0, 8_900.0)  # m, from the deepest borehole to the highest summit
_STRAY = 10.0  # times the array's radius


def is_plausible(position: Sequence[float]) -> bool:
    """Whether it is on Earth, and not the 0, 0 that stands for unset."""
    latitude, longitude = position[:2]
    return abs(latitude) <= 90 and abs(longitude) <= 360 and (latitude, longitude) != (0, 0)


def implausible(name: str, position: Sequence[float], source: str) -> str:
    """The sentence for a position that fails `is_plausible`. `name` starts it."""
    latitude, longitude = position[:2]
    said = f"{name} is at latitude {latitude:g}, longitude {longitude:g} in {source}"
    if (latitude, longitude) == (0, 0):
        return f"{said}, which stands for unset."
    if abs(longitude) <= 90 < abs(latitude) <= 360:
        return f"{said}. They look swapped."
    return f"{said}, which is not a place on Earth."


def disagreement(used: str, other: str, positions: Mapping[str, tuple[Position, Position]]) -> list[str]:
    """A warning if two sources are far apart. Each name has its position in `used` and then in `other`."""
    far = {
        name: (taken, passed)
        for name, (taken, passed) in positions.items()
        if is_plausible(taken) and passed[:2] != (0, 0) and not apart(taken, passed) <= FAR
    }
    if not far:
        return []
    name, (taken, passed) = next(iter(far.items()))
    text = (
        f"The coordinates in {used}, which were used, put {some_of(list(far))} over {FAR:g} km from those in "
        f"{other} ({name} at {taken[0]:g}, {taken[1]:g} against {passed[0]:g}, {passed[1]:g})."
    )
    slips = {_slip_between(*both) for both in far.values()}
    if len(slips) == 1 and (slip := slips.pop()):
        text += f" One of the two has {slip}."
    return [text]


def doubts(positions: Mapping[str, Position]) -> list[str]:
    """Warnings about stations whose coordinates are possible, but unlikely beside the others'."""
    return [*_strays(positions), *_shared_places(positions), *_odd_elevations(positions)]


def _slips(position: Position) -> dict[str, Position]:
    """Where the position would be without each of the usual mistakes."""
    latitude, longitude, elevation = position
    longitude = float(geometry.wrap_longitude(longitude))
    slips = {
        "latitude and longitude swapped": (longitude, latitude, elevation),
        "the wrong sign of longitude": (latitude, -longitude, elevation),
        "the wrong sign of latitude": (-latitude, longitude, elevation),
        "both signs wrong": (-latitude, -longitude, elevation),
    }
    return {slip: place for slip, place in slips.items() if is_plausible(place)}


def _slip_between(first: Position, second: Position) -> str:
    return next((slip for slip, place in _slips(second).items() if apart(first, place) <= 2 * FAR), "")


def _strays(positions: Mapping[str, Position]) -> list[str]:
    """Stations far outside the array that one slip of the hand would put inside it."""
    if len(positions) < 3:
        return []
    places = np.array([position[:2] for position in positions.values()])
    middle = geometry.place_of(np.median(geometry.unit_vector(*places.T), axis=1))
    centre = float(middle[0]), float(middle[1]), math.nan
    distances = geometry.distance_azimuth(*centre[:2], *places.T)[0]
    radius = max(float(np.median(distances)), FAR)
    strays = defaultdict(list)
    for (name, position), distance in zip(positions.items(), distances, strict=True):
        if distance > _STRAY * radius:
            for slip, place in _slips(position).items():
                if apart(centre, place) < 3 * radius:
                    strays[slip].append(f"{name} ({geometry.format_km(float(distance))} km away)")
                    break
    return [
        f"The coordinates of {some_of(names)} lie far from the other stations', as they would with {slip}."
        for slip, names in strays.items()
    ]


def _shared_places(positions: Mapping[str, Position]) -> list[str]:
    """Sensors of one station may share a place. Two stations seldom do."""
    at_place: dict[tuple[float, float], set[str]] = defaultdict(set)
    for name, position in positions.items():
        at_place[position[:2]].add(".".join(name.split(".")[:2]))
    shared = [" = ".join(sorted(names)) for names in at_place.values() if len(names) > 1]
    if not shared:
        return []
    return [f"Different stations have the same coordinates, so their distance is 0: {some_of(shared)}."]


def _odd_elevations(positions: Mapping[str, Position]) -> list[str]:
    lowest, highest = _ELEVATIONS
    odd = [f"{name} ({up:g} m)" for name, (_, _, up) in positions.items() if up < lowest or up > highest]
    if not odd:
        return []
    return [f"The elevation of {some_of(odd)} is not on Earth. It may be unset, or in another unit."]

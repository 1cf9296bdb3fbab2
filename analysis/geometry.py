"""Distances and directions on the WGS84 ellipsoid, in km and degrees clockwise from north."""

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

Place = tuple[float, float]
"""Latitude and longitude."""

EARTH_RADIUS = 6371.0
KM_PER_DEGREE = EARTH_RADIUS * np.pi / 180

_WGS84 = Geod(ellps="WGS84")


def distance_azimuth(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Geodesic distance, and the azimuth at the first point. The arguments broadcast."""
    shape, flat = _flattened(longitude, latitude, to_longitude, to_latitude)
    azimuth, _, metres = _WGS84.inv(*flat)
    return np.reshape(metres, shape) / 1000, np.reshape(azimuth, shape) % 360


def destination(
    latitude: ArrayLike, longitude: ArrayLike, azimuth: ArrayLike, distance: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude reached along a geodesic. The arguments broadcast."""
    shape, flat = _flattened(longitude, latitude, azimuth, np.multiply(distance, 1000.0))
    to_longitude, to_latitude, _ = _WGS84.fwd(*flat)
    return np.reshape(to_latitude, shape), np.reshape(to_longitude, shape)


def east_north(origin: Place, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Azimuthal equidistant coordinates about `origin`, stacked on a new first axis."""
    distance, azimuth = distance_azimuth(*origin, latitude, longitude)
    return distance * np.moveaxis(heading(azimuth), -1, 0)


def from_east_north(origin: Place, east: ArrayLike, north: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of `east_north`."""
    return destination(*origin, np.degrees(np.arctan2(east, north)), np.hypot(east, north))


def centre(latitude: ArrayLike, longitude: ArrayLike) -> tuple[float, float]:
    """The mean of the points as directions, which holds across 180 degrees and over a pole."""
    middle = place_of(unit_vector(latitude, longitude).reshape(3, -1).mean(axis=1))
    return float(middle[0]), float(middle[1])


def unit_vector(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Directions from the centre of a sphere, stacked on a new first axis."""
    phi, lam = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])


def place_of(vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of `unit_vector`, for vectors of any length."""
    x, y, z = vector
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def arc_degrees(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> np.ndarray:
    """Distance on a sphere, which is what travel-time tables take. The arguments broadcast."""
    arguments = np.broadcast_arrays(latitude, longitude, to_latitude, to_longitude)
    first, second = unit_vector(arguments[0], arguments[1]), unit_vector(arguments[2], arguments[3])
    return np.degrees(
        2 * np.arctan2(np.linalg.norm(first - second, axis=0), np.linalg.norm(first + second, axis=0))
    )


def along_arc(start: Place, towards: Place, degrees: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Places on a sphere's great circle, so many degrees from `start`. Negative is behind it."""
    first, second, angle = unit_vector(*start), unit_vector(*towards), np.radians(degrees)
    ahead = second - first * (first @ second)
    ahead /= max(np.linalg.norm(ahead), 1e-300)
    return place_of(np.multiply.outer(first, np.cos(angle)) + np.multiply.outer(ahead, np.sin(angle)))


def farthest(origin: Place, latitude: ArrayLike, longitude: ArrayLike) -> float:
    """Km from `origin` to the farthest of the points."""
    return float(distance_azimuth(*origin, latitude, longitude)[0].max())


def wrap_longitude(longitude: ArrayLike, about: float = 0.0) -> np.ndarray:
    """Longitudes within 180 degrees of `about`. Those already there keep their exact value."""
    longitude = np.asarray(longitude, float)
    return longitude - 360 * np.round((longitude - about) / 360)


def format_place(latitude: float, longitude: float, decimals: int = 2) -> str:
    longitude = float(wrap_longitude(longitude))
    return (
        f"{abs(latitude):.{decimals}f}°{'S' if latitude < 0 else 'N'} "
        f"{abs(longitude):.{decimals}f}°{'W' if longitude < 0 else 'E'}"
    )


def format_km(distance: float) -> str:
    return f"{distance:,.0f}" if distance >= 10 else f"{distance:.2g}"


def format_size(length: float, width: float) -> str:
    scale, unit = (1000, "m") if length < 0.1 else (1, "km")
    return f"{format_km(scale * length)} × {format_km(scale * width)} {unit}"


def _flattened(*values: ArrayLike) -> tuple[tuple[int, ...], tuple]:
    arrays = np.broadcast_arrays(*values)
    # pyproj takes a one-element array for a scalar, which NumPy deprecates.
    flat = (array.astype(float).ravel() if array.size != 1 else float(array.item()) for array in arrays)
    return arrays[0].shape, tuple(flat)


def heading(azimuth: ArrayLike) -> np.ndarray:
    """Unit vectors, with east and north on a new last axis."""
    return np.stack([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))], axis=-1)

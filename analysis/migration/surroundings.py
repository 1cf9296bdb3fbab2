"""All places around an array, out to where wavefronts are flat, as points of one disc.

Within the array's radius a point of the disc is km east and north of the centre. Beyond, distance is
squeezed so that equal steps bend a wavefront equally, and the rim, at twice the radius, is a plane wave.
"""

import numpy as np
import xarray as xr

from .. import geometry

_FLAT_WAVEFRONT = 10_000.0  # km; a quarter of the way round the Earth
_LINE = 0.2  # width over length
_ANTIPODE = 19_900.0  # km


class Surroundings:
    """Points are on (2, any)."""

    def __init__(self, data: xr.Dataset) -> None:
        latitude, longitude = data["latitude"].values, data["longitude"].values
        self.centre = geometry.centre(latitude, longitude)
        self.stations = geometry.east_north(self.centre, latitude, longitude)
        self.radius = max(float(np.hypot(*self.stations).max()), 1e-4)
        self._farthest = min(max(_FLAT_WAVEFRONT, 3 * self.radius), _ANTIPODE, 1000 * self.radius)
        self._station_vectors = _on_sphere(self.stations)

    def mirror(self) -> np.ndarray | None:
        """The reflection in the line that the stations lie along, if they do."""
        axes, (length, width), _ = np.linalg.svd(self.stations, full_matrices=False)
        if width > _LINE * length:
            return None
        return axes @ np.diag([1.0, -1.0]) @ axes.T

    def lattice(self, step: float) -> np.ndarray:
        """Points that fill the disc."""
        half = int(np.ceil(2 * self.radius / step))
        points = step * np.mgrid[-half : half + 1, -half : half + 1].reshape(2, -1)
        return points[:, np.hypot(*points) <= 2 * self.radius + step / 2]

    def east_north(self, points: np.ndarray) -> np.ndarray:
        """In km from the centre."""
        squeezed = np.maximum(np.hypot(*points), 1e-12)
        beyond = self.radius**2 / np.maximum(2 * self.radius - squeezed, 1e-12)
        distance = np.where(squeezed <= self.radius, squeezed, beyond)
        return points / squeezed * np.minimum(distance, self._farthest)

    def places(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes."""
        return geometry.from_east_north(self.centre, *self.east_north(points))

    def ranges(self, points: np.ndarray) -> np.ndarray:
        """Km on (station, point), less each point's own distance from the centre."""
        position = self.east_north(points)
        gaps = self._station_vectors[:, :, None] - _on_sphere(position)[:, None]
        chord = np.sqrt(np.einsum("ijk,ijk->jk", gaps, gaps))
        return 2 * geometry.EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1)) - np.hypot(*position)


def _on_sphere(position: np.ndarray) -> np.ndarray:
    """Unit vectors, with the centre as the pole. pyproj's geodesics would take a hundred times as long."""
    angle = np.hypot(*position) / geometry.EARTH_RADIUS
    return np.vstack([position / geometry.EARTH_RADIUS * np.sinc(angle / np.pi), np.cos(angle)])

"""Search grids in latitude and longitude, and the distances from their nodes to stations."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass

import cachetools
import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from . import checks, geometry
from .checks import InputError
from .labels import labels
from .rounding import round_step, steps_between
from .threads import thread_map

Region = tuple[float, float, float, float]
"""West, east, south, north, in degrees. West greater than east crosses 180 degrees."""

GLOBE: Region = (-180.0, 180.0, -90.0, 90.0)
MAX_CELLS = 2_000_000
MAX_STATION_CELLS = 250_000_000
DEFAULT_CELLS = 250 * 250

_KNOT_SPACING = 1.0  # degrees
_SMOOTH_WITHIN = 12_000.0  # km; distance has a kink at the antipode


@dataclass(frozen=True)
class Grid:
    """Evenly spaced nodes. Longitudes only rise, so they pass 180 where the region crosses it."""

    region: Region
    latitude_step: float
    longitude_step: float

    @property
    def circles_globe(self) -> bool:
        return longitude_span(self.region) == 360

    @property
    def shape(self) -> tuple[int, int]:
        rows = steps_between(self.region[2], self.region[3], self.latitude_step) + 1
        columns = steps_between(0, longitude_span(self.region), self.longitude_step) + 1
        repeats_first = (columns - 1) * self.longitude_step > 360 - 1e-6
        return rows, columns - repeats_first

    @property
    def latitudes(self) -> np.ndarray:
        return np.round(self.region[2] + self.latitude_step * np.arange(self.shape[0]), 10).clip(-90, 90)

    @property
    def longitudes(self) -> np.ndarray:
        return np.round(self.region[0] + self.longitude_step * np.arange(self.shape[1]), 10)

    @property
    def coords(self) -> dict[str, tuple]:
        return {
            "latitude": ("latitude", self.latitudes, labels("latitude")),
            "longitude": ("longitude", self.longitudes, labels("longitude")),
        }

    @property
    def attrs(self) -> dict[str, tuple]:
        return {"region": self.region, "spacing": (self.latitude_step, self.longitude_step)}

    def contains(self, latitude: float, longitude: float) -> bool:
        west, _, south, north = self.region
        return south <= latitude <= north and (longitude - west) % 360 <= longitude_span(self.region)

    @property
    def decimals(self) -> int:
        """Decimal places that tell neighbouring nodes apart."""
        return max(1, math.ceil(-math.log10(min(self.latitude_step, self.longitude_step)) - 1e-9))


def longitude_span(region: Region) -> float:
    west, east = region[:2]
    return east - west if east > west else east - west + 360


def check_region(region: Sequence[float]) -> Region:
    west, east, south, north = checks.numbers("region", region, "west east south north")
    if not -90 <= south < north <= 90:
        raise InputError(
            f"The region's south ({south:g}) must be less than its north ({north:g}), both within ±90. "
            "The order is west, east, south, north."
        )
    if west == east or max(abs(west), abs(east)) > 360 or not 0 < longitude_span((west, east, 0, 0)) <= 360:
        raise InputError(
            f"The region's west ({west:g}) and east ({east:g}) must be different longitudes, "
            "at most 360 degrees apart."
        )
    return west, east, south, north


def make_grid(
    region: Sequence[float], spacing: float | None = None, stations: int = 1, cells: int = DEFAULT_CELLS
) -> Grid:
    """Without `spacing`: 1 degree on the globe, else about `cells` that are square on the ground."""
    region = check_region(region)
    if spacing is None:
        grid = _default_grid(region, min(cells, MAX_STATION_CELLS // (2 * stations)))
    else:
        grid = Grid(region, checks.positive("spacing", spacing, "degrees"), float(spacing))
    rows, columns = grid.shape
    most = min(MAX_CELLS, MAX_STATION_CELLS // stations)
    if rows * columns > most:
        raise InputError(
            f"The grid would have {rows:,} × {columns:,} cells, past the limit of {most:,} "
            f"for {stations:,} stations. Use a larger spacing or a smaller region."
        )
    if min(rows, columns) < 2:
        raise InputError(f"A spacing of {spacing:g} degrees is wider than the region. Use a smaller spacing.")
    return grid


def _default_grid(region: Region, cells: int) -> Grid:
    width, height = longitude_span(region), region[3] - region[2]
    if (width, height) == (360, 180):
        step = 1.0 if cells >= DEFAULT_CELLS else float(math.ceil(math.sqrt(width * height / cells)))
        return Grid(region, step, step)
    aspect = width * math.cos(math.radians(region[2] + height / 2)) / height
    columns = min(max(round(math.sqrt(cells * aspect)), 2), cells // 2)
    return Grid(region, height / (cells // columns - 1), width / (columns - 1))


def region_around(latitude: ArrayLike, longitude: ArrayLike, reach: float) -> Region:
    """A region, square on the ground, that extends `reach` times as far from the centre as the points do."""
    middle = geometry.centre(latitude, longitude)
    radius = reach * max(geometry.farthest(middle, latitude, longitude), 0.01)
    if radius > 5000:
        return GLOBE
    rim_latitude, rim_longitude = geometry.destination(*middle, np.arange(0, 360, 5), radius)
    step = round_step(radius / geometry.KM_PER_DEGREE / 10)
    south, north = _rounded_bounds(rim_latitude, step)
    if geometry.distance_azimuth(*middle, math.copysign(90, middle[0]), 0)[0] <= radius:
        return (-180.0, 180.0, south, 90.0) if middle[0] > 0 else (-180.0, 180.0, -90.0, north)
    west, east = _rounded_bounds(geometry.wrap_longitude(rim_longitude, middle[1]), step)
    west, east = (round(float(geometry.wrap_longitude(value)), 10) for value in (west, east))
    return west, east, max(south, -90.0), min(north, 90.0)


def _rounded_bounds(values: np.ndarray, step: float) -> tuple[float, float]:
    return round(math.floor(values.min() / step) * step, 10), round(math.ceil(values.max() / step) * step, 10)


@cachetools.cached(
    cachetools.LRUCache(4 * MAX_STATION_CELLS, getsizeof=lambda table: table.nbytes),
    key=lambda grid, latitude, longitude: (grid, latitude.tobytes(), longitude.tobytes()),
    lock=threading.Lock(),
)
def distance_table(grid: Grid, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Geodesic km from each station (rows) to each node (columns, row by row of the grid).

    Squared distance is smooth, so a spline through a few of pyproj's values gives the rest to about a
    metre at a hundredth of the cost.
    """
    (knot_rows, row_weights), (knot_columns, column_weights) = map(_spline, (grid.latitudes, grid.longitudes))
    table = np.empty((len(latitude), math.prod(grid.shape)), np.float32)

    sparse = (
        np.linspace(knot_rows[0], knot_rows[-1], 19)[:, None],
        np.linspace(knot_columns[0], knot_columns[-1], 37),
    )

    def fill(index: int) -> None:
        station = latitude[index], longitude[index]
        if geometry.farthest(station, *sparse) > _SMOOTH_WITHIN:
            exact = geometry.distance_azimuth(*station, grid.latitudes[:, None], grid.longitudes)[0]
            table[index] = exact.ravel()
        else:
            knots = geometry.distance_azimuth(*station, knot_rows[:, None], knot_columns)[0]
            table[index] = np.sqrt(np.abs(row_weights @ knots**2 @ column_weights.T)).ravel()

    thread_map(fill, range(len(latitude)))
    table.flags.writeable = False
    return table


def _spline(nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Knots, and the matrix that takes values at the knots to values at the nodes."""
    count = max(12, math.ceil(np.ptp(nodes) / _KNOT_SPACING) + 1)
    if count >= len(nodes):
        return nodes, np.eye(len(nodes))
    knots = np.linspace(nodes[0], nodes[-1], count)
    return knots, make_interp_spline(knots, np.eye(count), k=5)(nodes)

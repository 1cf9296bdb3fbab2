"""Where a map peaks, and the shape of that peak."""

import numpy as np
import xarray as xr

from .. import geometry
from ..grid import Grid

_TOP = 0.95  # of the way from the map's median up to its peak
_RIDGE_ELONGATION = 5.0
_MOST_CELLS = 300


def locate_peak(amplitude: np.ndarray, grid: Grid) -> tuple[float, float, float]:
    """Latitude, longitude and value of the highest node."""
    row, column = np.unravel_index(amplitude.argmax(), amplitude.shape)
    longitude = round(float(geometry.wrap_longitude(grid.longitudes[column])), 10)
    return float(grid.latitudes[row]), longitude, float(amplitude[row, column])


def describe_peak(amplitude: np.ndarray, grid: Grid, data: xr.Dataset) -> dict[str, float]:
    """The `peak_*` attributes of a map."""
    latitude, longitude, highest = locate_peak(amplitude, grid)
    length, width = _extent(grid, (latitude, longitude), *_top(amplitude))
    middle = geometry.centre(data["latitude"].values, data["longitude"].values)
    return {
        "peak_latitude": latitude,
        "peak_longitude": longitude,
        "peak_amplitude": highest,
        "peak_azimuth": float(geometry.distance_azimuth(*middle, latitude, longitude)[1]),
        "peak_length": length,
        "peak_width": width,
    }


def shape_warnings(source_map: xr.DataArray, grid: Grid, data: xr.Dataset) -> list[str]:
    """What distant noise does to a map."""
    found = source_map.attrs
    if peaks_on_edge(source_map.values, grid):
        return ["It is on the edge of the grid."]
    middle = geometry.centre(data["latitude"].values, data["longitude"].values)
    if (
        _touches_edge(grid, *_top(source_map.values))
        or found["peak_length"] > _RIDGE_ELONGATION * found["peak_width"]
        or _is_far(data, middle, (found["peak_latitude"], found["peak_longitude"]))
    ):
        return [f"It lies along a ridge, or has rivals, over {geometry.format_km(found['peak_length'])} km."]
    return []


def _top(amplitude: np.ndarray) -> tuple[np.ndarray, ...]:
    """The rows and columns of the peak's top."""
    floor, highest = float(np.median(amplitude[::3, ::3])), float(amplitude.max())
    return np.nonzero(amplitude >= min(floor + _TOP * (highest - floor), highest))


def _extent(
    grid: Grid, peak: tuple[float, float], rows: np.ndarray, columns: np.ndarray
) -> tuple[float, float]:
    """Length and width in km of a set of cells, along their principal axes."""
    sample = np.linspace(0, len(rows) - 1, min(len(rows), _MOST_CELLS)).astype(int)
    points = geometry.east_north(peak, grid.latitudes[rows[sample]], grid.longitudes[columns[sample]])
    points -= points.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(points @ points.T)[1]
    width, length = np.sort(np.ptp(axes.T @ points, axis=1)) + grid.latitude_step * geometry.KM_PER_DEGREE
    return float(length), float(width)


def _is_far(data: xr.Dataset, middle: tuple[float, float], peak: tuple[float, float]) -> bool:
    """Beyond a few apertures the wavefronts are nearly flat, however compact the peak looks."""
    radius = geometry.farthest(middle, data["latitude"].values, data["longitude"].values)
    return bool(geometry.distance_azimuth(*middle, *peak)[0] > 6 * radius)


def peaks_on_edge(amplitude: np.ndarray, grid: Grid) -> bool:
    return _touches_edge(grid, *np.unravel_index([amplitude.argmax()], amplitude.shape))


def _touches_edge(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> bool:
    south, north = grid.region[2:]
    return bool(
        (south > -90 and rows.min() == 0)
        or (north < 90 and rows.max() == grid.shape[0] - 1)
        or (not grid.circles_globe and (columns.min() == 0 or columns.max() == grid.shape[1] - 1))
    )

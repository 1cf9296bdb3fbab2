"""Where a map peaks, how tightly, and whether the peak can be read as a place."""

import numpy as np
import xarray as xr

from .. import geometry
from ..correlations import station_ranges
from ..grid import Grid

_TOP = 0.95  # of the way from the map's median up to its peak
_RIDGE_ELONGATION = 5.0
_MOST_CELLS = 300
# Peak over median. Coherent noise is Rayleigh-distributed, and the highest of many cells stands far out.
_NOISE_CONTRAST = {"envelope": 1.25, "coherent": 4.5}


def locate_peak(amplitude: np.ndarray, grid: Grid) -> tuple[float, float, float]:
    """Latitude, longitude and value of the highest node."""
    row, column = np.unravel_index(amplitude.argmax(), amplitude.shape)
    longitude = round(float(geometry.wrap_longitude(grid.longitudes[column])), 10)
    return float(grid.latitudes[row]), longitude, float(amplitude[row, column])


def describe_peak(amplitude: np.ndarray, grid: Grid, data: xr.Dataset) -> tuple[dict[str, float], list[str]]:
    """The `peak_*` attributes of a map, and any warnings about the peak."""
    latitude, longitude, highest = locate_peak(amplitude, grid)
    floor = float(np.median(amplitude[::3, ::3]))
    rows, columns = np.nonzero(amplitude >= min(floor + _TOP * (highest - floor), highest))
    length, width = _extent(grid, (latitude, longitude), rows, columns)
    middle = geometry.centre(data["latitude"].values, data["longitude"].values)
    azimuth = float(geometry.distance_azimuth(*middle, latitude, longitude)[1])
    direction = f"Trust the direction ({azimuth:.0f}° from the array's centre), not the distance."
    warnings = []
    if peaks_on_edge(amplitude, grid):
        warnings.append(f"The peak is on the edge of the grid, so the source may lie beyond it. {direction}")
    elif (
        _touches_edge(grid, rows, columns)
        or length > _RIDGE_ELONGATION * width
        or _is_far(data, middle, (latitude, longitude))
    ):
        warnings.append(
            f"The peak lies along a ridge, or has rivals, over {geometry.format_km(length)} km. {direction}"
        )
    elif _is_on_hub(data, (latitude, longitude)):
        warnings.append(
            "The peak is beside stations that most pairs share. "
            "Direct waves focus there even in diffuse noise, "
            "so it need not be a source."
        )
    peak = {"latitude": latitude, "longitude": longitude, "amplitude": highest, "azimuth": azimuth}
    return {
        f"peak_{key}": value for key, value in (peak | {"length": length, "width": width}).items()
    }, warnings


def is_faint(amplitude: np.ndarray, perfect: float, stack: str) -> bool:
    """`perfect` is the amplitude if all pairs agreed. A close-up of a real peak is flat too, but high."""
    return bool(amplitude.max() < min(0.6 * perfect, _NOISE_CONTRAST[stack] * np.median(amplitude[::3, ::3])))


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


def _is_on_hub(data: xr.Dataset, peak: tuple[float, float]) -> bool:
    nearer_end = np.minimum(*station_ranges(data, *peak))
    return bool(np.median(nearer_end) < 0.2 * np.median(data["distance"].values))


def peaks_on_edge(amplitude: np.ndarray, grid: Grid) -> bool:
    return _touches_edge(grid, *np.unravel_index([amplitude.argmax()], amplitude.shape))


def _touches_edge(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> bool:
    south, north = grid.region[2:]
    return bool(
        (south > -90 and rows.min() == 0)
        or (north < 90 and rows.max() == grid.shape[0] - 1)
        or (not grid.circles_globe and (columns.min() == 0 or columns.max() == grid.shape[1] - 1))
    )

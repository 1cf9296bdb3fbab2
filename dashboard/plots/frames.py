"""How a region lies on a flat plot with its true shape."""

import math
from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import AdaptiveTicker, CustomJSTickFormatter
from numpy.typing import ArrayLike

from ...analysis import geometry
from ...analysis.grid import Region, longitude_span, region_around
from .live import joined

Raster = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Values on (y, x), then x and y."""

_POLAR_PIXELS = 320


def frame_for(region: Region) -> "DegreeFrame | PolarFrame":
    south, north = region[2:]
    near_pole = min(abs(south), abs(north)) > 45 and south * north > 0
    return PolarFrame(region) if near_pole and longitude_span(region) > 90 else DegreeFrame(region)


class DegreeFrame:
    """Longitude against latitude, scaled to be true at the middle latitude. Maps need no resampling."""

    axes = ("Longitude (°)", "Latitude (°)")

    def __init__(self, region: Region) -> None:
        west, _, south, north = region
        span, height = longitude_span(region), north - south
        self.x_scale = math.cos(math.radians((south + north) / 2))
        self.corners = np.array([[west, west + span], [south, north]])
        self.is_wide = span * self.x_scale > 1.6 * height
        self._middle = west + span / 2
        margin = min(max(0.6 * span, 0.3 * height / self.x_scale), (360 - span) / 2)
        first = (west - margin) % 360 - 360  # both ends must stay within 360 degrees of Greenwich
        self._shift = west - margin - first
        self.surroundings: Region = (
            first,
            first + min(span + 2 * margin, 359.999),
            max(south - 0.4 * height, -90),
            min(north + 0.4 * height, 90),
        )

    def to_plot(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return geometry.wrap_longitude(longitude, self._middle), np.asarray(latitude, float)

    def to_place(self, x: float, y: float) -> tuple[float, float]:
        return min(max(y, -90.0), 90.0), float(geometry.wrap_longitude(x))

    def places(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return y.clip(-90, 90), x

    def region_of(self, x: tuple[float, float], y: tuple[float, float]) -> Region:
        decimals = math.ceil(2 - math.log10(y[1] - y[0]))
        west, east = (-180, 180) if x[1] - x[0] >= 359 else geometry.wrap_longitude(x)
        west, east, south, north = (round(float(v), decimals) for v in (west, east, *np.clip(y, -90, 90)))
        return west, east, south, north

    def outlines(self, lines: list[np.ndarray]) -> np.ndarray:
        return joined(lines) + np.array([self._shift, 0])

    def graticule(self) -> list[np.ndarray]:
        return []

    def raster(self, values: xr.DataArray) -> Raster:
        return values.values, values["longitude"].values, values["latitude"].values

    def label_axes(self, figure: Any) -> None:
        if np.ptp(self.corners[0]) > 120:
            figure.xaxis.ticker = figure.yaxis.ticker = AdaptiveTicker(mantissas=[1, 3, 6], num_minor_ticks=0)
        else:
            figure.xaxis[0].ticker.desired_num_ticks = 4  # longitudes are long
        figure.xaxis.formatter = CustomJSTickFormatter(
            code="return +(tick - 360 * Math.round(tick / 360 * 0.999999)).toFixed(6) + ''"
        )
        figure.yaxis.formatter = CustomJSTickFormatter(
            code="return Math.abs(tick) > 90 ? '' : +tick.toFixed(6) + ''"
        )


class PolarFrame:
    """Azimuthal equidistant about the nearer pole, in km, for regions that wrap around it."""

    axes = ("From the pole towards 90°E (km)", "From the pole along the 0° and 180° meridians (km)")
    x_scale = 1.0
    is_wide = False

    def __init__(self, region: Region) -> None:
        self._region, self._pole = region, (math.copysign(90, region[2]), 0.0)
        self._rim = region[2] if self._pole[0] > 0 else region[3]
        around = region[0] + np.linspace(0, longitude_span(region), 181)
        x, y = self.to_plot(np.array(region[2:])[:, None], around)
        self.corners = np.array([[x.min(), x.max()], [y.min(), y.max()]])
        outer = self._pole[0] + 1.8 * (self._rim - self._pole[0])
        self.surroundings: Region = (-180, 180, min(outer, self._pole[0]), max(outer, self._pole[0]))
        self._pixels = np.array([np.linspace(low, high, _POLAR_PIXELS) for low, high in self.corners])
        self._pixel_places = self.places(self._pixels[0], self._pixels[1][:, None])

    def to_plot(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        x, y = geometry.east_north(self._pole, latitude, longitude)
        return x, y

    def to_place(self, x: float, y: float) -> tuple[float, float]:
        latitude, longitude = self.places(x, y)
        return float(latitude), float(longitude)

    def region_of(self, x: tuple[float, float], y: tuple[float, float]) -> Region:
        return region_around(*self.places(np.array(x), np.array(y)[:, None]), reach=0.75)

    def outlines(self, lines: list[np.ndarray]) -> np.ndarray:
        import cartopy.crs as ccrs
        import geoviews as gv

        if not lines:
            return joined([])
        polar = ccrs.AzimuthalEquidistant(central_latitude=self._pole[0])
        path: Any = gv.project(gv.Path(lines), projection=polar)
        return joined(path.split(datatype="array", dimensions=path.kdims)) / 1000

    def graticule(self) -> list[np.ndarray]:
        around = np.linspace(-180, 180, 121)
        parallels = [
            np.column_stack([around, np.full(121, lat)])
            for lat in np.linspace(self._rim, self._pole[0], 3, endpoint=False)
        ]
        return parallels + [np.array([[lon, self._rim], [lon, self._pole[0]]]) for lon in around[:-1:10]]

    def raster(self, values: xr.DataArray) -> Raster:
        latitude, longitude = self._pixel_places
        rows, columns = values["latitude"].values, values["longitude"].values
        step = columns[1] - columns[0]
        row = np.round((latitude - rows[0]) / (rows[1] - rows[0])).astype(int)
        column = ((longitude - columns[0] + step / 2) % 360 // step).astype(int)
        inside = (
            (row >= 0) & (row < len(rows)) & ((column < len(columns)) | (longitude_span(self._region) == 360))
        )
        picked = values.values[row.clip(0, len(rows) - 1), column.clip(0, len(columns) - 1)]
        return np.where(inside, picked, np.nan), self._pixels[0], self._pixels[1]

    def label_axes(self, figure: Any) -> None:
        """Plain kilometres need no formatter."""

    def places(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return geometry.from_east_north(self._pole, x, y)

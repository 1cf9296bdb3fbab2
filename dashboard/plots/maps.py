"""A map with coasts, borders and stations."""

from collections.abc import Callable, Mapping
from typing import Any

import colorcet
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ...analysis import geometry
from ...analysis.grid import Region, longitude_span
from ...analysis.rounding import round_step
from ...data_catalog.outlines import outlines
from ...data_catalog.relief import shading
from .frames import frame_for
from .live import INK, LivePlot, image, line, marks

_RELIEF_PIXELS = 450
_ROOM_FOR_MARKS = 0.015  # of the region, for a peak on its edge


class MapPlot(LivePlot):
    """Fills its panel at true shape. `under` and `over` are layers below and above the stations."""

    def __init__(
        self,
        name: str,
        region: Region,
        *,
        amplitude: str = "",
        station_size: float = 9,
        relief: bool = False,
        under: Mapping[str, Any] | None = None,
        over: Mapping[str, Any] | None = None,
    ) -> None:
        self.region, self.frame = region, frame_for(region)
        layers = {"relief": image("gray", "", colorbar=False, clim=(-40, 240))} if relief else {}
        layers |= {"amplitude": image(colorcet.CET_L17, amplitude)} if amplitude else {}
        layers |= {
            "extent": line(alpha=0),
            "borders": line("#8a949c", 0.6),
            "coasts": line(INK, 0.9),
            **(under or {}),
        }
        layers |= {"stations": marks("triangle", station_size, "white"), **(over or {})}
        super().__init__(name, layers, self.frame.axes, fit=("extent",))
        self.figure.update(match_aspect=True, aspect_scale=self.frame.x_scale)
        # A zoom lengthens the ticks, and a frame that made room for them would squash the map.
        self.figure.min_border_left = 72
        for tool in self.figure.toolbar.tools:
            # Zooming one axis alone would squash the map.
            tool.update(
                **{
                    key: value
                    for key, value in (("match_aspect", True), ("zoom_on_axis", False))
                    if key in tool.properties()
                }
            )
        self.frame.label_axes(self.figure)
        self.draw("extent", *(self.frame.corners + self._border(_ROOM_FOR_MARKS)))
        coasts, borders = (outlines(kind, self.frame.surroundings, region) for kind in ("gshhs", "countries"))
        self.draw("coasts", *self.frame.outlines(coasts).T)
        self.draw("borders", *self.frame.outlines(borders + self.frame.graticule()).T)
        self.hover("stations", [("Station", "@id")])
        if relief:
            self._show_relief()

    def _show_relief(self) -> None:
        x, y = (
            np.linspace(low - (high - low) / 8, high + (high - low) / 8, _RELIEF_PIXELS)
            for low, high in self.frame.corners
        )
        self.paint(
            "relief", shading(*self.frame.places(*np.meshgrid(x, y))), x, y, (x[1] - x[0], y[1] - y[0])
        )

    def show_stations(self, data: xr.Dataset) -> None:
        self.show_places(
            "stations", data["latitude"].values, data["longitude"].values, id=list(data["station"].values)
        )

    def fit_to_stations(self, data: xr.Dataset, margin: float = 0.05) -> None:
        """Frame the stations closely, rather than the whole region."""
        points = np.array(self.frame.to_plot(data["latitude"].values, data["longitude"].values))
        self.draw(
            "extent", *(np.column_stack([points.min(axis=1), points.max(axis=1)]) + self._border(margin))
        )

    def _border(self, share: float) -> np.ndarray:
        return share * np.ptp(self.frame.corners, axis=1, keepdims=True) * [-1, 1]

    def show_places(self, layer: str, latitude: ArrayLike, longitude: ArrayLike, **columns: Any) -> None:
        self.draw(layer, *self.frame.to_plot(np.atleast_1d(latitude), np.atleast_1d(longitude)), **columns)

    def mark_places(self, layer: str, places: ArrayLike) -> None:
        """One (latitude, longitude), a list of them, or none."""
        self.show_places(layer, *np.reshape(places, (-1, 2)).T)

    def show_paths(self, layer: str, start: tuple[Any, Any], end: tuple[Any, Any]) -> None:
        """Geodesics between places, each given as (latitudes, longitudes)."""
        distance, azimuth = (np.atleast_1d(x)[:, None] for x in geometry.distance_azimuth(*start, *end))
        latitude, longitude = (np.reshape(values, (-1, 1)) for values in start)
        x, y = self.frame.to_plot(
            *geometry.destination(latitude, longitude, azimuth, distance * np.linspace(0, 1, 24))
        )
        if longitude_span(self.region) == 360:
            x[:, 1:][np.abs(np.diff(x)) > np.ptp(self.frame.corners[0]) / 2] = np.nan
        self.draw(
            layer, *(np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan).ravel() for values in (x, y))
        )

    def show_amplitude(self, amplitude: xr.DataArray) -> None:
        values, x, y = self.frame.raster(amplitude)
        self.paint("amplitude", values, x, y, (x[1] - x[0], y[1] - y[0]))
        # Round limits seldom change, and each change makes the browser lay the colour bar out again.
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        step = round_step(max(high - low, 1e-9) / 10)
        self.colours("amplitude").update(low=low // step * step, high=(high // step + 1) * step)

    def on_tap_place(self, callback: Callable[[float, float], None]) -> None:
        """Calls back with latitude and longitude, rounded to what a tap can mean."""
        decimals = int(np.ceil(3 - np.log10(self.region[3] - self.region[2])))
        self.on_tap(lambda x, y: callback(*(round(value, decimals) for value in self.frame.to_place(x, y))))

    def visible_region(self) -> Region | None:
        """The region that covers what the user has zoomed to, once a browser has drawn the map."""
        x, y = ((axis.start, axis.end) for axis in (self.figure.x_range, self.figure.y_range))
        return self.frame.region_of(x, y) if np.isfinite([x, y]).all() else None

"""A map's peak against velocity."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from .live import ACCENT, BLUE, LivePlot, line, marks


class SweepPlot(LivePlot):
    """A tap calls back with the nearest velocity of the sweep."""

    def __init__(self, label: str, on_velocity: Callable[[float], None]) -> None:
        layers = {
            "curve": line(BLUE, 2),
            "best": marks("star", 15, "gold"),
            "current": marks("circle", 9, ACCENT, ACCENT),
        }
        axes = "Velocity (km/s)", label
        super().__init__("sweep", layers, axes, ("curve", "current"), 0.25, show_grid=True)
        self.figure.x_range.range_padding = 0.05  # for a star at either end
        self.set_title("Sweep: ★ best; tap to choose")
        self.velocities = np.empty(0)

        def tapped(velocity: float, _: float) -> None:
            if len(self.velocities):
                on_velocity(float(self.velocities[np.abs(self.velocities - velocity).argmin()]))

        self.on_tap(tapped)

    def show(self, sweep: xr.Dataset) -> None:
        self.velocities = sweep["velocity"].values
        self.draw("curve", self.velocities, sweep["amplitude"].values)
        best = sweep.attrs["best_velocity"]
        self.draw("best", [best], [float(sweep["amplitude"].sel(velocity=best))])

    def mark(self, source_map: xr.DataArray | xr.Dataset) -> None:
        self.draw("current", [source_map.attrs["velocity"]], [source_map.attrs["peak_amplitude"]])

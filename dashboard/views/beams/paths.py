"""The step Paths: each arrival's rays, and reflection points through time."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import checks, geometry
from ....analysis.beams.beamformer import Beam, Beamformer
from ....analysis.beams.reflections import only_reflected, reflections
from ....analysis.rounding import round_step, significant
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, marks, words
from ..steps import Shown, Step
from .arrays import array_map, show_arrays
from .study import SEARCH_CONTROLS, BeamStudy, slider_values


@dataclass(frozen=True)
class Reflections:
    """The reflection points at one slowness for each array."""

    slownesses: tuple[float, float]
    points: xr.Dataset


class Paths(Step):
    """The map of the reflection points, and their paths against lag."""

    label = "Searching"
    live: ClassVar = {"lag"}
    controls = ("lag", "source_slowness", "receiver_slowness", "band", SEARCH_CONTROLS, "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {"noise": line("#8a5cc2", 2), "rays": line(GREEN, 2), "points": marks("circle", 7, "gold")}
        self._map = array_map(
            "map", view.state.data, **layers, current=marks("circle", 12, ACCENT), numbers=words(INK, 13)
        )
        self._map.set_title("Reflection points: green their rays, purple directional noise")
        self._map.hover("points", [("Lag", "@lag"), ("Path", "@path")])
        self._curves = {
            name: LivePlot(
                name,
                {"points": marks("circle", 7, BLUE, BLUE), "current": marks("circle", 12, ACCENT)},
                ("Lag (s)", label),
                ("points",),
                0.3,
                show_grid=True,
            )
            for name, label in (
                ("path_length", "Path length (km)"),
                ("group_velocity", "Group velocity (km/s)"),
            )
        }
        for plot in self._curves.values():
            plot.figure.x_range.range_padding = 0.2
            plot.on_tap(lambda lag, _: self._go_to(lag))
        self._curves["path_length"].set_title("Tap to choose a point")
        self.label_plots(self._map, *self._curves.values())
        self.layout = beside(
            beside(self._map.pane, share=3), stacked(*(plot.pane for plot in self._curves.values()), share=2)
        )

    def prepare(self, study: BeamStudy) -> Reflections:
        former, strongest = study.former(), slider_values(study.arrivals(), 0)
        first, second = (
            strongest[name] if study[name] is None else study[name] for name in Beam._fields[::2]
        )
        if max(first, second) <= 1.2 * former.max_slowness:
            field = study.reflected()
        else:
            field = only_reflected(
                Beamformer(former.arrays, former.band, former.window, max(first, second)), study.progress
            )
        return Reflections((first, second), reflections(field, Beam(first, 0, second, 0)))

    def start(self, study: BeamStudy, scene: Reflections) -> dict[str, Any]:
        self._points, points, found = scene.points, scene.points, study.arrivals()
        self.view.fit_sliders(study.former())
        show_arrays(self._map, study.arrays())
        labels = {
            "lag": [f"{lag:g} s" for lag in points["lag"].values],
            "path": [f"{significant(km, 3):g} km" for km in points["path_length"].values],
        }
        self._map.show_places("points", points["latitude"].values, points["longitude"].values, **labels)
        stations = study.arrays().data
        everything = {
            name: ("station", np.append(stations[name].values, points[name].values))
            for name in ("latitude", "longitude")
        }
        self._map.fit_to_stations(xr.Dataset(everything), margin=0.1)
        for name, plot in self._curves.items():
            plot.draw("points", points["lag"].values, points[name].values)
        self._show_noise(found.isel(arrival=found["kind"].values == "directional noise"))
        reflected = np.flatnonzero(np.isfinite(found["latitude"].values))
        return slider_values(found, 0) | {
            "lag": slider_values(found, reflected[0] if len(reflected) else 0)["lag"]
        }

    def frame(self, scene: Reflections, settings: dict[str, Any], progress: Progress) -> xr.Dataset:
        """The point nearest the lag, or none."""
        return scene.points.isel(point=np.argsort(np.abs(scene.points["lag"].values - settings["lag"]))[:1])

    def show(self, study: BeamStudy, scene: Reflections, frame: xr.Dataset) -> Shown:
        place, arrays = (frame["latitude"].values, frame["longitude"].values), study.arrays()
        self._map.show_places("current", *place)
        for name, plot in self._curves.items():
            plot.draw("current", frame["lag"].values, frame[name].values)
        slownesses = " and ".join(map(self.view.unit.text, scene.slownesses))
        if not frame.sizes["point"]:
            self._map.clear("rays")
            single = any(array.is_point for array in arrays.arrays)
            why = (
                "It takes a direction at both ends."
                if single
                else f"At {slownesses}, no strong beam's rays meet in time."
            )
            return Shown(scene.points, "No reflection point", why)
        ends = np.array([array.centre for array in arrays.arrays]).T
        self._map.show_paths("rays", (ends[0], ends[1]), place)
        point = {
            name: float(frame[name][0])
            for name in ("lag", "latitude", "longitude", "path_length", "group_velocity")
        }
        decimals = max(1, round(-np.log10(round_step(arrays.distance / 30 / geometry.KM_PER_DEGREE))))
        answer = (
            f"At {point['lag']:g} s the wave reflects at "
            f"{geometry.format_place(point['latitude'], point['longitude'], decimals)}"
        )
        detail = (
            f"Its path is {significant(point['path_length'], 3):g} km, "
            f"for a group velocity of {point['group_velocity']:.3g} km/s. "
        )
        detail += f"{checks.counted(scene.points.sizes['point'], 'point')} on straight rays, at {slownesses}."
        return Shown(scene.points, answer, detail, study.arrivals().attrs["warnings"].splitlines())

    def table(self, study: BeamStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.to_dataframe()

    def python(self, study: BeamStudy) -> tuple[list[str], list[str]]:
        slownesses = study["source_slowness"], study["receiver_slowness"]
        call = (
            f"reflection_points({study.array_arguments()}, {slownesses!r}, {study.band_option()}, "
            f"lags={study.former().window!r})"
        )
        return ["reflection_points"], [f"result = {call}"]

    def _go_to(self, lag: float) -> None:
        if len(lags := self._points["lag"].values):
            self.view.lag = float(lags[np.abs(lags - lag).argmin()])

    def _show_noise(self, noise: xr.Dataset) -> None:
        """A stroke into each array from the side that the noise comes from."""
        found, starts, ends, numbers = noise.attrs, [], [], []
        for role, name, turn in (("source", "source_azimuth", 180), ("receiver", "receiver_backazimuth", 0)):
            for number, azimuth in noise[name].dropna("arrival").to_series().items():
                starts.append(centre := checks.place(*found[f"{role}_centre"]))
                ends.append(geometry.destination(*centre, azimuth + turn, 0.3 * found["distance"]))
                numbers.append(str(number))
        first, second = (np.reshape(places, (-1, 2)).T for places in (starts, ends))
        self._map.show_paths("noise", (first[0], first[1]), (second[0], second[1]))
        self._map.show_places("numbers", second[0], second[1], text=numbers)

"""The step Arrays: choose them on the map, and see what each can resolve."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.models import LassoSelectTool

from ....analysis import checks, defaults
from ....analysis.beams.arrays import ArrayPair
from ....analysis.beams.response import response
from ....analysis.beams.units import SlownessUnit
from ....analysis.correlations import sample_interval
from ....analysis.rounding import significant
from ...layouts import beside, stacked
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, INK, line, marks
from ...plots.maps import MapPlot
from ..steps import Shown, Step
from .study import ARRAY_CONTROLS, ROLES, BeamStudy


def array_map(name: str, data: xr.Dataset, **over: Any) -> MapPlot:
    """All the stations, with layers for the two arrays and the path between them."""
    layers = {"source": marks("triangle", 7, ACCENT, ACCENT), "receiver": marks("triangle", 7, BLUE, BLUE)}
    under = {"path": line(INK, 1, line_dash="dashed")}
    plot = MapPlot(name, defaults.default_region(data), under=under, over=layers | over, station_size=6)
    plot.show_stations(data)
    plot.fit_to_stations(data)
    return plot


def show_arrays(plot: MapPlot, arrays: ArrayPair) -> None:
    for role, array in zip(ROLES, arrays.arrays, strict=True):
        stations = arrays.data[["latitude", "longitude"]].sel(station=array.ids)
        plot.show_places(role, stations["latitude"].values, stations["longitude"].values)
    plot.show_paths("path", arrays.source.centre, arrays.receiver.centre)


class Arrays(Step):
    """The map on which the arrays are chosen, and their responses."""

    label = "Array responses"
    live: ClassVar = {"lasso"}
    controls = ("lasso", "presets", *ARRAY_CONTROLS, "band", "max_slowness", "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._unit: SlownessUnit = view.unit
        self._map = array_map("map", view.state.data)
        self._map.set_title("Red sources, blue receivers; drag a lasso around stations")
        lasso = LassoSelectTool(renderers=[self._map.renderer("stations")])
        self._map.renderer("stations").nonselection_glyph = "auto"  # those outside the lasso fade
        stations = self._map.source("stations")
        self._map.figure.add_tools(lasso)
        self._map.figure.toolbar.update(active_drag=lasso, autohide=False)
        stations.selected.on_change("indices", lambda attr, old, new: self._lassoed(new))
        axes = f"East slowness ({self._unit.name})", f"North slowness ({self._unit.name})"
        self._responses = {
            role: ImagePlot(
                f"{role}_response", axes, "Power (0 to 1)", {"aliasing": line(INK, 1, line_dash="dashed")}
            )
            for role in ROLES
        }
        for plot in self._responses.values():
            plot.figure.match_aspect = True
        self.label_plots(self._map)
        self.layout = beside(
            beside(self._map.pane, share=3),
            stacked(*(plot.pane for plot in self._responses.values()), share=2),
        )

    def prepare(self, study: BeamStudy) -> dict[str, xr.DataArray]:
        arrays = study.arrays()
        settings = study["choice"].band, sample_interval(arrays.data), study["max_slowness"]
        return {
            role: response(array, *settings)
            for role, array in zip(ROLES, arrays.arrays, strict=True)
            if not array.is_point
        }

    def start(self, study: BeamStudy, scene: dict[str, xr.DataArray]) -> dict[str, Any]:
        show_arrays(self._map, study.arrays())
        around = np.linspace(0, 2 * np.pi, 73)
        for role, plot in self._responses.items():
            plot.clear("image", "aliasing")
            plot.set_title(
                f"Response of the {role}s; dashed: aliasing" if role in scene else f"One {role} station"
            )
            if role in scene:
                axis = scene[role]["east"].values * self._unit.scale
                limit = scene[role].aliasing_slowness * self._unit.scale
                plot.show(scene[role].values, axis, axis)
                plot.draw("aliasing", limit * np.cos(around), limit * np.sin(around))
        return {}

    def show(self, study: BeamStudy, scene: dict[str, xr.DataArray], frame: None) -> Shown:
        arrays, text = study.arrays(), self._unit.text
        sizes = [
            checks.counted(len(array.ids), role) for role, array in zip(ROLES, arrays.arrays, strict=True)
        ]
        answer = (
            f"{' and '.join(sizes)}, {arrays.distance:.4g} km apart, "
            f"with {checks.counted(arrays.data.sizes['pair'], 'pair')}"
        )
        detail = " ".join(
            f"The {role}s span {significant(found.aperture, 3):g} km, "
            f"resolve {text(found.resolution[0])} at best, "
            f"and alias from {text(found.aliasing_slowness)} at the top of the band."
            for role, found in scene.items()
        )
        warnings = [
            found.warnings.replace("This", f"The {role}", 1)
            for role, found in scene.items()
            if found.warnings
        ]
        result = xr.Dataset(
            {role: found.rename(east=f"{role}_east", north=f"{role}_north") for role, found in scene.items()}
        )
        return Shown(result, answer, detail, warnings)

    def table(self, study: BeamStudy, result: xr.Dataset) -> pd.DataFrame:
        arrays = study.arrays()
        stations = arrays.data[["latitude", "longitude"]].to_dataframe().reset_index()
        return stations.assign(array=np.where(stations["station"].isin(list(arrays.source.ids)), *ROLES))

    def python(self, study: BeamStudy) -> tuple[list[str], list[str]]:
        lines = ["import xarray", "result = xarray.Dataset()"]
        for role, array in zip(ROLES, study.arrays().arrays, strict=True):
            if not array.is_point:
                lines.append(
                    f"response = array_response(data, {' '.join(array.ids)!r}, band=band, "
                    f"max_slowness={study['max_slowness']!r})"
                )
                lines.append(f'result["{role}"] = response.rename(east="{role}_east", north="{role}_north")')
        return ["array_response"], lines

    def _lassoed(self, indices: list[int]) -> None:
        if indices:
            ids = self.view.state.data["station"].values[sorted(indices)]
            self._map.source("stations").selected.indices = []
            self.view.assign_stations(list(ids))

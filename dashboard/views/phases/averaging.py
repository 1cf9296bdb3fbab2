"""The step Averaging: why two phases add up."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.models import BoxAnnotation

from ....analysis import source_average
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.images import ImagePlot
from ...plots.live import GREEN, INK, LivePlot, align, line
from ..steps import Shown, Step
from .study import PhaseStudy

_VERDICTS = {
    "stationary": "builds a pulse at {pulse_lag:.1f} s, by stationary phase",
    "quasi-stationary": "builds a pulse at {pulse_lag:.1f} s, by quasi-stationary phase",
    "none": "builds no pulse: the sources cancel",
}


class Averaging(Step):
    label = "Matching"
    live: ClassVar = {"distance", "period"}
    controls = ("first", "second", "distance", "period", "model")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        axes = "Lag (s)", "Source's distance from the first array (°)"
        self._sources = ImagePlot(
            "sources", axes, "Correlation (peak = 1)", {"delay": line(INK, 1.2)}, signed=True
        )
        self._sources.set_title("Each source's correlation; green: the quasi-stationary region")
        self._shade = BoxAnnotation(fill_color=GREEN, fill_alpha=0.18, line_color=GREEN, line_alpha=0.8)
        self._sources.figure.add_layout(self._shade)
        layers = {"scale": line(alpha=0), "stack": line(INK, 1.5)}
        self._stack = LivePlot(
            "stack", layers, ("Lag (s)", "Sum (degrees of sources)"), tuple(layers), 0.1, show_grid=True
        )
        self._stack.set_title("Their sum")
        self._stack.figure.x_range = self._sources.figure.x_range
        align(self._sources, self._stack)
        for plot in (self._sources, self._stack):
            plot.mark_synthetic()
        self.layout = stacked(beside(self._sources.pane, share=2), beside(self._stack.pane))

    def prepare(self, study: PhaseStudy) -> tuple[tuple[str, str], float]:
        return study.pair(), study.distance()

    def start(self, study: PhaseStudy, scene: tuple[tuple[str, str], float]) -> dict[str, Any]:
        self._pair = scene[0]
        return {"distance": scene[1]}

    def frame(
        self, scene: tuple[tuple[str, str], float], settings: dict[str, Any], progress: Progress
    ) -> xr.Dataset:
        return source_average(*scene[0], settings["distance"], settings["period"], model=settings["model"])

    def show(self, study: PhaseStudy, scene: Any, frame: xr.Dataset) -> Shown:
        found, lag, source = frame.attrs, frame["lag"].values, frame["source_distance"].values
        self._sources.show(frame["correlogram"].values, lag, source)
        self._sources.draw("delay", frame["delay"].values, source)
        self._shade.update(
            bottom=found["region"][0], top=found["region"][1], visible=found["condition"] != "none"
        )
        self._stack.draw("stack", lag, frame["stack"].values)
        self._stack.draw(
            "scale", lag[:2], np.array([-0.3, 0.3]) * np.ptp(source)
        )  # so that nothing looks like nothing
        answer = ("{first}–{second} " + _VERDICTS[found["condition"]]).format(**found)
        detail = (
            f"Sources from {source[0]:.0f}° to {source[-1]:.0f}° give both phases, "
            f"and their sum equals {found['pulse_height']:.2g}° of them in phase."
        )
        if found["condition"] != "none":
            detail += " Those from {:.0f}° to {:.0f}° lie within half a period of each other.".format(
                *found["region"]
            )
        return Shown(frame, answer, detail)

    def table(self, study: PhaseStudy, result: xr.Dataset) -> pd.DataFrame:
        return result[["delay", "quasi_stationary"]].to_dataframe().reset_index()

    def python(self, study: PhaseStudy) -> tuple[list[str], list[str]]:
        call = (
            f"source_average(*{self._pair!r}, {study['distance']!r}, {study['period']!r}, "
            f"model={study['model']!r})"
        )
        return ["source_average"], [f"result = {call}"]

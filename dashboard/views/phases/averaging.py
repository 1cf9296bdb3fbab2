"""The steps Averaging and Section: why two phases add up, and at which distances."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from bokeh.models import BoxAnnotation

from ....analysis import source_average
from ....analysis.checks import InputError
from ....analysis.phases.sections import section
from ....analysis.threads import Progress
from ...plots.images import ImagePlot, thinned
from ...plots.live import GREEN, INK, LivePlot, align, line, marks
from ..base import beside, stacked
from ..steps import Shown, Step
from .study import PhaseStudy

_VERDICTS = {
    "stationary": "builds a pulse at {pulse_lag:.1f} s, by stationary phase",
    "quasi-stationary": "builds a pulse at {pulse_lag:.1f} s, by quasi-stationary phase",
    "none": "builds no pulse: the sources cancel",
}
_VISIBLE = 0.05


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


class Section(Step):
    label = "Averaging over sources"
    live: ClassVar = set()
    controls = ("first", "second", "sources", "waves", "period", "model")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        over = {"measured": marks("circle", 11, None, GREEN, line_width=2.5)}
        self._section = ImagePlot(
            "section",
            ("Lag (s)", "Distance between the stations (°)"),
            "Correlation (peak = 1)",
            over,
            signed=True,
        )
        self._height = LivePlot(
            "height",
            {"curve": line(INK, 1.5)},
            ("Peak envelope (0 to 1)", "Distance (°)"),
            ("curve",),
            show_grid=True,
        )
        self._height.figure.y_range = self._section.figure.y_range
        for plot in (self._section, self._height):
            plot.mark_synthetic()
        self.layout = beside(beside(self._section.pane, share=3), beside(self._height.pane))

    def prepare(self, study: PhaseStudy) -> xr.Dataset:
        records = self.view.state.event if study["waves"] == "seismograms" else None
        if study["waves"] == "seismograms" and records is None:
            raise InputError(
                "There are no seismograms. Serve the data with --event PATH, "
                "naming a folder of SAC synthetics."
            )
        return section(
            *study.pair(), None, study["period"], study["sources"], records, study["model"], study.progress
        )

    def start(self, study: PhaseStudy, scene: xr.Dataset) -> dict[str, Any]:
        visible = np.flatnonzero(scene["pulse_height"].values > _VISIBLE)
        seen, scene = (
            scene["pulse_lag"].values[visible],
            scene.isel(distance=slice(max(visible[0] - 3, 0), visible[-1] + 4)),
        )
        shown = scene["section"].sel(
            lag=slice(seen.min() - 10 * study["period"], seen.max() + 10 * study["period"])
        )
        self._section.show(*thinned(shown.values, shown["lag"].values), shown["distance"].values, 0.5)
        self._height.draw("curve", scene["pulse_height"].values, scene["distance"].values)
        known = study["delay"] is not None and study["distance"] is not None
        self._section.draw("measured", [study["delay"]] * known, [study["distance"]] * known)
        self._section.set_title(
            f"From {scene.attrs['method']}, with sources on the {study['sources']}" + "; ○ measured" * known
        )
        return {}

    def frame(self, scene: Any, settings: dict[str, Any], progress: Progress) -> None:
        """Nothing here moves."""

    def show(self, study: PhaseStudy, scene: xr.Dataset, frame: None) -> Shown:
        height = scene["pulse_height"]
        strong, peak = scene["distance"].values[height.values >= 0.25], scene.sel(distance=height.idxmax())
        answer = (
            "{first}–{second} is strongest at ".format(**scene.attrs)
            + f"{float(peak['distance']):g}° and {float(peak['pulse_lag']):.0f} s"
        )
        detail = f"It is over a quarter of that from {strong[0]:g}° to {strong[-1]:g}°."
        return Shown(
            scene,
            answer,
            detail
            + " Rays leave amplitudes out, and overstate that range." * (scene.attrs["method"] == "rays"),
        )

    def table(self, study: PhaseStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.drop_dims("lag").to_dataframe().reset_index()

    def python(self, study: PhaseStudy) -> tuple[list[str], list[str]]:
        records = ", seismograms=..." * (study["waves"] == "seismograms")
        options = (
            f"period={study['period']!r}, sources={study['sources']!r}, model={study['model']!r}{records}"
        )
        return ["phase_section"], [f"result = phase_section(*{study.pair()!r}, {options})"]

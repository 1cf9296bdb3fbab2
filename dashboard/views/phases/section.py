"""The step Section: the distances at which two phases add up."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.checks import InputError
from ....analysis.phases.sections import section
from ...layouts import beside
from ...plots.images import ImagePlot, thinned
from ...plots.live import GREEN, INK, LivePlot, line, marks
from ..steps import Shown, Step
from .study import PhaseStudy

_VISIBLE = 0.05


class Section(Step):
    label = "Averaging over sources"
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
        records = self.view.state.basis.event if study["waves"] == "seismograms" else None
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
        seen = scene["pulse_lag"].values[visible]
        scene = scene.isel(distance=slice(max(visible[0] - 3, 0), visible[-1] + 4))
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

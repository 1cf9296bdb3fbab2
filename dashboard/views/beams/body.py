"""The step Body waves: fast waves along the direct path, through time, against simpler stacks."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.beams.body import extraction
from ....analysis.beams.summary import BodyWaveSummary
from ....analysis.filtering import unit_peak
from ....analysis.rounding import round_step, significant
from ...layouts import stacked
from ...plots.images import ImagePlot, thinned
from ...plots.live import ACCENT, INK, LivePlot, align, line, marks
from ...plots.sections import wiggles
from ...plots.ticks import name_ticks
from ..steps import Shown, Step
from .study import ARRAY_CONTROLS, BeamStudy

_TRACES = {"single": "one pair", "binned": "binned", "beam": "beam"}


class BodyWaves(Step):
    """The fast beam beside simpler stacks, and the same beam of each sub-stack."""

    label = "Beams through time"
    controls = ("min_velocity", "band", *ARRAY_CONTROLS, "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        layers = {"traces": line(INK, 0.9), "arrival": marks("inverted_triangle", 10, ACCENT, ACCENT)}
        self._traces = LivePlot(
            "stacks", layers, ("Lag (s)", "Each to its own peak"), ("traces", "arrival"), 0.08
        )
        self._traces.figure.yaxis.update(
            ticker=[0, 2, 4], major_label_overrides=dict(zip((0, 2, 4), _TRACES.values(), strict=True))
        )
        self._image = ImagePlot(
            "substacks", ("Lag (s)", "Sub-stack (UTC)"), "Beam (the stack's peak = 1)", signed=True
        )
        self._image.set_title("The beam of each sub-stack")
        self._image.figure.x_range = self._traces.figure.x_range
        align(self._traces, self._image, left=135)
        self.label_plots(self._traces, self._image)
        self.layout = stacked(self._traces.pane, *[self._image.pane] * ("substack" in view.state.data))

    def prepare(self, study: BeamStudy) -> xr.Dataset:
        return extraction(study.arrays(), study["min_velocity"], study["choice"].band, None, study.progress)

    def start(self, study: BeamStudy, scene: xr.Dataset) -> dict[str, Any]:
        reach = 1.3 * max(
            scene.attrs["distance"] / scene.attrs["min_velocity"], abs(scene.attrs["arrival_lag"])
        )
        shown = (
            scene.sel(lag=slice(-reach, reach))
            if reach > 20 * float(scene["lag"][1] - scene["lag"][0])
            else scene
        )
        traces, lag = thinned(
            unit_peak(np.array([shown[name].values for name in _TRACES])), shown["lag"].values, 4000
        )
        self._traces.draw("traces", *wiggles(lag, 0.95 * traces + np.array([[0], [2], [4]])))
        self._traces.draw("arrival", [scene.attrs["arrival_lag"]], [5.2])
        self._traces.set_title("Positive lags run from the sources to the receivers")
        if "beams" in scene:
            values, lag = thinned(
                shown["beams"].values / np.abs(shown["beam"].values).max(), shown["lag"].values
            )
            self._image.show(values, lag, np.arange(len(values)))
            times = [
                str(time).replace("T", " ").removesuffix(" 00:00")
                for time in np.datetime_as_string(scene["time"].values, "m")
            ]
            name_ticks(self._image.figure.yaxis, dict(list(enumerate(times))[:: len(times) // 8 + 1]))
        velocity = scene.attrs["min_velocity"]
        step = round_step(velocity / 15)
        self.view.set_range("min_velocity", 4 * step, significant(max(4 * velocity, 6)), step)
        return {"min_velocity": velocity}

    def show(self, study: BeamStudy, scene: xr.Dataset, frame: None) -> Shown:
        summary = BodyWaveSummary(scene)
        details = summary.details
        if "beams" not in scene:
            details.append("This set has no sub-stacks to show through time.")
        return Shown(scene, summary.headline, " ".join(details), summary.warnings)

    def table(self, study: BeamStudy, result: xr.Dataset) -> pd.DataFrame:
        return result[list(_TRACES)].to_dataframe().reset_index()

    def python(self, study: BeamStudy) -> tuple[list[str], list[str]]:
        return ["body_waves"], [
            f"result = body_waves({study.array_arguments()}, {study['min_velocity']!r}, band=band)"
        ]

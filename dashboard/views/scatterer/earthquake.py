"""The step Earthquake: does the place scatter an earthquake's waves too?"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import confirm_scatterer, geometry
from ....analysis.checks import UnsuitableError
from ....analysis.filtering import unit_peak
from ....analysis.geometry import Place
from ....analysis.rounding import round_step, significant
from ....analysis.scatterer.earthquake import SIDES
from ....analysis.scatterer.observed import phase_velocity_words
from ....analysis.threads import Progress
from ....data_catalog import open_event
from ....data_catalog.entries import EXAMPLES
from ....data_catalog.summary import import_warnings, is_synthetic
from ...layouts import beside
from ...plots.live import ACCENT, BLUE, INK, LivePlot, joined, line, marks
from ...plots.sections import extremes, wiggles
from ...values import keywords
from ..steps import Shown, Step
from .plots import clipped
from .study import Study

_MOST_TRACES = 70
_RAW_COLUMNS = 600


@dataclass(frozen=True)
class Scene:
    event: xr.Dataset
    place: Place
    velocity: float
    period: float


class Earthquake(Step):
    label = "Locating"
    live: ClassVar = {"low_pass", "gain"}
    controls = ("low_pass", "gain", "point", "phase_velocity")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        axes = ("Time (s)", "Distance from the scatterer (km); negative towards the earthquake")
        self._raw = LivePlot("records", {"wiggles": line(INK, 0.6)}, axes, ("wiggles",), 0.02)
        layers = {"scattered": line(BLUE, 3, alpha=0.55), "wiggles": line(INK, 0.7)}
        self._filtered = LivePlot(
            "low_passed", layers | {"direct": marks("circle", 9, ACCENT)}, axes, ("wiggles",), 0.02
        )
        self._raw.set_title("Unfiltered, vertical")
        self._raw.figure.update(x_range=self._filtered.figure.x_range, y_range=self._filtered.figure.y_range)
        self._labelled = False
        self.layout = beside(self._raw.pane, self._filtered.pane)

    def prepare(self, study: Study) -> Scene:
        basis = self.view.state.basis
        example = EXAMPLES.get(basis.origin)
        if basis.event is None and not (example and example.event):
            raise UnsuitableError(
                "This set comes with no earthquake. Serve it with --event PATH, or give State an event."
            )
        observed = study.observed()
        event = open_event(basis.origin) if basis.event is None else basis.event
        velocity = study["phase_velocity"] or observed.phase_velocity
        return Scene(event, study.place(), velocity, significant(1.6 / observed.frequency))

    def start(self, study: Study, scene: Scene) -> dict[str, Any]:
        for plot in (self._raw, self._filtered):
            plot.mark_synthetic(is_synthetic(scene.event) and not self._labelled)
            plot.figure.xaxis.axis_label = (
                f"Time after the {scene.event.attrs.get('time_zero', 'first sample')} (s)"
            )
        self._labelled, self._raw_shown = True, False
        step = round_step(scene.period / 20)
        self.view.set_range("low_pass", 6 * step, 50 * step, step)
        return {"low_pass": scene.period}

    def frame(self, scene: Scene, settings: dict[str, Any], progress: Progress) -> tuple[xr.Dataset, float]:
        result = confirm_scatterer(
            scene.event, *scene.place, period=settings["low_pass"], velocity=scene.velocity
        )
        return result, settings["gain"]

    def show(self, study: Study, scene: Scene, frame: tuple[xr.Dataset, float]) -> Shown:
        result, gain = frame
        near = result.isel(station=np.sort(np.argsort(np.abs(result["offset"].values))[:_MOST_TRACES]))
        offset, found = near["offset"].values, result.attrs
        rows = offset[:, None] + clipped(near["section"].values, offset, gain)
        self._filtered.draw("wiggles", *wiggles(near["time"].values, rows))
        self._filtered.draw("direct", [found["direct_time"]], [0])
        self._filtered.set_title(
            f"Periods over {found['period']:g} s: blue scattered wave, red direct arrival"
        )
        moveouts = []
        for side, sign in SIDES.items():
            if (wave := result.sel(side=side))["seen"]:
                reach = np.array([0, (sign * offset).max()])
                times = float(wave["zero_offset_time"]) + reach / float(wave["velocity"])
                moveouts.append(np.column_stack([times, sign * reach]))
        self._filtered.draw("scattered", *joined(moveouts).T)
        if not self._raw_shown:
            self._show_raw(scene.event["record"].sel(station=near["station"].values), offset)
        place = geometry.format_place(*scene.place, study.observed().decimals)
        verb = "confirms" if found["confirmed"] else "does not confirm"
        answer = f"The earthquake {verb} a scatterer at {place}"
        expected = phase_velocity_words(*study.observed().resolve_phase_velocity(study["phase_velocity"]))
        detail = f"{found['statement']} Sought near the phase velocity of {expected}."
        return Shown(result, answer, detail, import_warnings(scene.event))

    def table(self, study: Study, result: xr.Dataset) -> pd.DataFrame:
        return result.drop_dims(["station", "time"]).to_dataframe().reset_index()

    def python(self, study: Study) -> tuple[list[str], list[str]]:
        basis = self.view.state.basis
        velocity = study["phase_velocity"] or study.observed().phase_velocity
        source = repr(basis.origin) if basis.event is None else "..."
        options = keywords({"period": study["low_pass"], "velocity": velocity})
        lines = [
            "from noisescope.data_catalog import open_event",
            f"result = confirm_scatterer(open_event({source}), *{study.place()!r}, {options})",
        ]
        return ["confirm_scatterer"], lines

    def _show_raw(self, records: xr.DataArray, offset: np.ndarray) -> None:
        time, traces = extremes(records["time"].values, (records - records.mean("time")).values, _RAW_COLUMNS)
        rows = offset[:, None] + clipped(unit_peak(np.nan_to_num(traces)), offset, 1)
        self._raw.draw("wiggles", *wiggles(time, rows))
        self._raw_shown = True

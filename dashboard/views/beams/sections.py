"""The step Sections: the binned section and the vespagram, for both signs of lag."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import signal

from ....analysis.beams.arrays import oriented
from ....analysis.beams.beamformer import Beam
from ....analysis.beams.vespagrams import slant_stack
from ....analysis.rounding import significant
from ....analysis.sections import for_sections
from ...layouts import stacked
from ...plots.images import ImagePlot, thinned
from ...plots.live import INK, align, marks
from ...plots.sections import SectionPlot, binned
from ..steps import Shown, Step
from .study import ARRAY_CONTROLS, BeamStudy


@dataclass(frozen=True)
class Stacks:
    """The pairs stacked by distance and by slowness."""

    section: xr.DataArray
    vespagram: xr.Dataset


class Sections(Step):
    """The binned section above the vespagram."""

    label = "Stacking"
    controls = (*ARRAY_CONTROLS, "band", "lags", "max_slowness", "envelope", "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._section = SectionPlot("section")
        self._section.set_position_label("Pair distance (km)")
        self._section.set_title("Binned section; positive lags run from the sources to the receivers")
        axes, peak = ("Lag (s)", f"Slowness ({view.unit.name})"), {"peak": marks("circle", 12, None, INK)}
        self._vespagram = ImagePlot("vespagram", axes, "Envelope (0 to 1)", peak)
        self._vespagram.set_title("Vespagram; tap to steer the beam there")
        self._vespagram.on_tap(self._tap)
        self._section.figure.x_range = self._vespagram.figure.x_range
        align(self._section, self._vespagram)
        self.label_plots(self._section, self._vespagram)
        self.layout = stacked(self._section.pane, self._vespagram.pane)

    def prepare(self, study: BeamStudy) -> Stacks:
        former, pairs = study.former(), oriented(study.arrays(), substacks=False)
        traces = for_sections(pairs, former.band, former.window, as_envelope=False, progress=study.progress)
        section = binned(traces, "distance", min(80, max(12, former.pairs // 12)))
        if study["envelope"]:
            section = section.copy(data=np.abs(signal.hilbert(section.values)))
        return Stacks(section, slant_stack(former, study.progress))

    def start(self, study: BeamStudy, scene: Stacks) -> dict[str, Any]:
        self._arrays, envelope = study.arrays(), scene.vespagram["envelope"]
        self._section.show_image(scene.section, is_envelope=study["envelope"])
        values, lag = thinned(envelope.values, envelope["lag"].values)
        self._vespagram.show(
            values, lag, envelope["slowness"].values * self.view.unit.scale, significant(1.05 * values.max())
        )
        return {}

    def show(self, study: BeamStudy, scene: Stacks, frame: None) -> Shown:
        envelope, unit = scene.vespagram["envelope"], self.view.unit
        sides = [
            envelope.isel(lag=side)
            for side in (envelope["lag"].values >= 0, envelope["lag"].values < 0)
            if side.any()
        ]
        peaks = sorted((side.isel(side.argmax(...)) for side in sides), key=lambda peak: -float(peak))
        lags, slownesses = ([float(peak[name]) for peak in peaks] for name in ("lag", "slowness"))
        self._vespagram.draw("peak", lags, np.multiply(slownesses, unit.scale))
        found = [
            f"{lag:.4g} s and {unit.text(slowness)}" for lag, slowness in zip(lags, slownesses, strict=True)
        ]
        detail = (
            f"On the other side it peaks at {found[1]}, {float(peaks[1] / peaks[0]):.0%} as high."
            if len(peaks) > 1
            else ""
        )
        return Shown(scene.vespagram, f"The vespagram peaks at {found[0]}", detail)

    def table(self, study: BeamStudy, result: xr.Dataset) -> pd.DataFrame:
        envelope = result["envelope"]
        columns = {
            "slowness": envelope.idxmax("slowness").values,
            "envelope": envelope.max("slowness").values,
        }
        return pd.DataFrame({"lag": result["lag"].values} | columns)

    def python(self, study: BeamStudy) -> tuple[list[str], list[str]]:
        lines = [
            f"section = binned_section(bandpass(between_arrays({study.array_arguments()}), band))",
            f"result = vespagram({study.array_arguments()}, {study.search_options()})",
        ]
        return ["bandpass", "between_arrays", "binned_section", "vespagram"], lines

    def _tap(self, lag: float, slowness: float) -> None:
        size, turn = significant(abs(slowness) / self.view.unit.scale, 4), 180 * (lag < 0)
        azimuths = (
            round((self._arrays.leaving + turn) % 360, 1),
            round((self._arrays.arriving + 180 + turn) % 360, 1),
        )
        beam = Beam(size, azimuths[0], size, azimuths[1])
        self.view.param.update(beam._asdict() | {"lag": significant(lag, 5), "step": "beams"})

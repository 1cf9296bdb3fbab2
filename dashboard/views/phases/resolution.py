"""The step Resolution: would the arrays tell these two slownesses apart?"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis.beams.plane_waves import resolution_test
from ....analysis.geometry import KM_PER_DEGREE
from ...layouts import beside, stacked
from ...plots.images import ImagePlot
from ...plots.live import INK, line, marks
from ..steps import Shown, Step
from .study import MEASURED, PhaseStudy

_CASES = {"equal": "One slowness", "measured": "Two slownesses"}


def _inputs(study: PhaseStudy) -> dict[str, tuple[float, float]]:
    first, second = (study.measurement()[name] / KM_PER_DEGREE for name in MEASURED[2:])
    return {"equal": ((first + second) / 2,) * 2, "measured": (first, second)}


class Resolution(Step):
    label = "Beaming plane waves"
    controls = (*MEASURED[2:], "period", "band", "first_array", "second_array")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._plots = {}
        for case in _CASES:
            for kind, what in (
                ("slowness", "Slowness at the {} array (s/°)"),
                ("azimuth", "Deviation at the {} array (°)"),
            ):
                over = {"equal": line(INK, 0.8, line_dash="dashed"), "input": marks("plus", 12, "white")}
                plot = ImagePlot(
                    f"{case}_{kind}", (what.format("second"), what.format("first")), "Power (0 to 1)", over
                )
                plot.mark_synthetic()
                self._plots[case, kind] = plot
        self.layout = stacked(
            *(beside(*(self._plots[case, kind].pane for case in _CASES)) for kind in ("slowness", "azimuth"))
        )

    def prepare(self, study: PhaseStudy) -> dict[str, xr.Dataset]:
        arrays, results = study.arrays(), {}
        for case, slownesses in _inputs(study).items():
            study.progress(len(results), len(_CASES))
            results[case] = resolution_test(arrays, slownesses, study["period"], study["choice"].band)
        return results

    def start(self, study: PhaseStudy, scene: dict[str, xr.Dataset]) -> dict[str, Any]:
        for case, result in scene.items():
            first, second = (
                result[f"{role}_slowness"].values * KM_PER_DEGREE for role in ("source", "receiver")
            )
            given, plot = result.attrs["input"] * KM_PER_DEGREE, self._plots[case, "slowness"]
            plot.show(result["by_slowness"].values, second, first)
            plot.draw("equal", first[[0, -1]], first[[0, -1]])
            plot.draw("input", given[1:], given[:1])
            plot.set_title(f"{_CASES[case]}: {given[0]:.3g} and {given[1]:.3g} s/°; dashed: equal")
            plot, deviation = self._plots[case, "azimuth"], result["source_deviation"].values
            plot.show(result["by_azimuth"].values, deviation, deviation)
            plot.draw("input", [0], [0])
            plot.set_title("Azimuth, clockwise from the great circle")
        return study.measurement()

    def show(self, study: PhaseStudy, scene: dict[str, xr.Dataset], frame: None) -> Shown:
        def both(case: str, name: str) -> str:
            return " and ".join(
                "nothing" if np.isnan(x) else f"{x:.3g}" for x in scene[case].attrs[name] * KM_PER_DEGREE
            )

        answer = (
            f"Plane waves of {both('measured', 'input')} s/° come back as {both('measured', 'recovered')}"
        )
        detail = (
            f"Equal ones come back as {both('equal', 'recovered')}. "
            f"The peak is {both('measured', 'resolution')} s/° wide at half power."
        )
        return Shown(scene["measured"], answer, f"{detail} These synthetic waves hold no noise.")

    def table(self, study: PhaseStudy, result: xr.Dataset) -> pd.DataFrame:
        return result["by_slowness"].to_dataframe().reset_index()

    def python(self, study: PhaseStudy) -> tuple[list[str], list[str]]:
        arrays = ", ".join(repr(" ".join(array.ids)) for array in study.arrays().arrays)
        call = (
            f"plane_wave_test(data, {arrays}, *{_inputs(study)['measured']!r}, "
            f"period={study['period']!r}, band=band)"
        )
        return ["plane_wave_test"], [f"result = {call}"]

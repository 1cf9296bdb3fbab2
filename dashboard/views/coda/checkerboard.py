"""The step Checkerboard: what can these paths resolve?"""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import coda_q_checkerboard
from ....analysis.coda.mapping import default_square
from ....analysis.rounding import round_step
from ....analysis.threads import Progress
from ...layouts import beside
from ..steps import Shown, Step
from .plots import QMap
from .study import BAND_CONTROLS, THRESHOLD_CONTROLS, CodaStudy


class Checkerboard(Step):
    label = "Measuring"
    live: ClassVar = {"square", "scatter"}
    controls = (BAND_CONTROLS[0], "square", "scatter", *THRESHOLD_CONTROLS)

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._maps = {name: QMap(name, view.state.data) for name in ("planted", "q")}
        for plot, title in zip(
            self._maps.values(), ("Planted, in the map's cells", "Recovered on these paths"), strict=True
        ):
            plot.set_title(title)
            plot.mark_synthetic()
        self.layout = beside(*(plot.pane for plot in self._maps.values()))

    def prepare(self, study: CodaStudy) -> xr.Dataset:
        return study.result()

    def start(self, study: CodaStudy, scene: xr.Dataset) -> dict[str, Any]:
        size = default_square(scene)
        self.view.set_range("square", step := round_step(size / 10), 4 * size, step)
        return {"square": size}

    def frame(self, scene: xr.Dataset, settings: dict[str, Any], progress: Progress) -> xr.Dataset:
        return coda_q_checkerboard(scene, settings["square"], noise=None if settings["scatter"] else 0)

    def show(self, study: CodaStudy, scene: xr.Dataset, frame: xr.Dataset) -> Shown:
        found, mean = frame.attrs, scene.attrs["mean_q"]
        for name, plot in self._maps.items():
            plot.set_scale("Coda-Q", mean / 1.4, mean * 1.4)
            plot.show_cells(frame, name, name)
        verdict = (
            f"come back with a correlation of {found['correlation']:.2f}"
            if np.isfinite(found["correlation"])
            else "cannot be told apart in so few cells"
        )
        detail = (
            f"Q differs by a factor of {found['contrast']:g}, "
            f"and each trace has an error of {found['noise']:.2f} in log10. "
        )
        return Shown(
            frame,
            f"Squares of {found['size']:g} km {verdict}",
            detail + "A real coda samples more than its path, so this is the best case.",
        )

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.drop_dims(["edge", "corner"]).to_dataframe()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        names, lines = study.script("coda_q_checkerboard")
        return names, [
            *lines,
            "result = coda_q_checkerboard(selected, "
            f"{study['square']!r}{'' if study['scatter'] else ', noise=0'})",
        ]

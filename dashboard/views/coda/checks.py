"""The step Checks: does Q depend on azimuth or distance, and does the model suit the decays?"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import coda_q_trends
from ....analysis.coda.decays import density
from ...layouts import beside, stacked
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line, stairs, uprights
from ...plots.sections import wiggles
from ...plots.ticks import ONE_TWO_FIVE, powers_of_ten
from ..steps import Shown, Step
from .plots import AzimuthPlot
from .study import BAND_CONTROLS, THRESHOLD_CONTROLS, CodaStudy, banner_words

_AREA = 75.0  # km about a tapped point


def _area(study: CodaStudy) -> tuple[float, float, float] | None:
    return (*study["point"], _AREA) if study["point"] and study["local"] else None


class Checks(Step):
    label = "Measuring"
    controls = (BAND_CONTROLS[0], "estimate", *THRESHOLD_CONTROLS, "local", BAND_CONTROLS[1], "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._histogram = LivePlot(
            "histogram",
            {"bars": line(BLUE, 1.5)},
            ("Q of a trace", "Traces"),
            ("bars",),
            0.05,
            show_grid=True,
        )
        self._histogram.set_title("Accepted traces")
        powers_of_ten(self._histogram.figure.xaxis, np.outer(10.0 ** np.arange(6), [1, 3]).ravel())
        self._azimuth = AzimuthPlot("azimuth")
        layers = {"range": line(GREEN, 1.5), "spread": line(BLUE, 1), "mean": line(ACCENT, 2)}
        self._distance = LivePlot(
            "distance", layers, ("Distance (km)", "The paper's Q"), ("spread", "mean"), 0.15, show_grid=True
        )
        self._distance.set_title("Mean ± deviation; green: the range")
        powers_of_ten(self._distance.figure.yaxis, ONE_TWO_FIVE)
        self._raw = ImagePlot(
            "raw", ("Lag (s)", "Energy (noise = 1)"), "Traces", {"noise": line(INK, 1, line_dash="dashed")}
        )
        powers_of_ten(self._raw.figure.yaxis, 10.0 ** np.arange(-2, 12))
        axes = "Lag after the direct wave (s)", "Energy × t^α (each mean = 1)"  # noqa: RUF001
        self._corrected = ImagePlot("corrected", axes, "Traces", {"slope": line("#00c070", 2)})
        self._corrected.set_title("Without the spreading term; green: their mean Q")
        powers_of_ten(self._corrected.figure.yaxis, ONE_TWO_FIVE)
        top = self._histogram, self._azimuth, self._distance
        self.label_plots(*top, self._raw, self._corrected)
        self.layout = stacked(
            beside(*(plot.pane for plot in top)), beside(self._raw.pane, self._corrected.pane)
        )

    def prepare(self, study: CodaStudy) -> tuple[xr.Dataset, xr.Dataset, xr.Dataset]:
        result = study.result()
        return result, coda_q_trends(result), density(study.data(), result, _area(study), 600, study.progress)

    def start(self, study: CodaStudy, scene: tuple[xr.Dataset, ...]) -> dict[str, Any]:
        result, trends, crowd = scene
        self._histogram.draw("bars", *stairs(np.log10(trends["q"].values), trends["histogram"].values))
        self._azimuth.show(trends, 3, result.attrs["mean_q"])
        self._azimuth.set_title(
            "Blue {}, green to {}, red to {}".format(
                *(name if n == 0 else name.split()[2] for n, name in enumerate(trends["range"].values))
            )
        )
        distance = trends["distance"].values
        mean = np.log10(trends["distance_q"].values)
        spread = trends["distance_spread"].values
        self._distance.draw("mean", distance, mean)
        self._distance.draw("spread", *wiggles(distance, mean + spread * np.array([[-1], [1]])))
        self._distance.draw("range", *uprights(result.attrs["distances"], np.log10(result.attrs["q_range"])))
        for plot, name in ((self._raw, "raw"), (self._corrected, "corrected")):
            counts = crowd[name]
            y, x = (counts[dim].values for dim in counts.dims)
            plot.show(counts.values, x, y, max(1.0, round(float(counts.quantile(0.985)))))
        self._raw.draw("noise", crowd["lag"].values[[0, -1]], [0, 0])
        self._raw.set_title(
            f"Smoothed energy of {crowd.attrs['traces']:,} traces"
            + f" within {_AREA:g} km of the tap" * bool(_area(study))
        )
        self._corrected.draw("slope", crowd["delay"].values, crowd["slope"].values)
        return {}

    def show(self, study: CodaStudy, scene: tuple[xr.Dataset, ...], frame: None) -> Shown:
        return Shown(scene[1], *banner_words(scene[0]))

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.drop_dims(["q", "distance"]).to_dataframe().reset_index()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        names, lines = study.script("coda_density", "coda_q_trends")
        return names, [
            *lines,
            f"density = coda_density(data, selected, near={_area(study)!r})",
            "result = coda_q_trends(selected)",
        ]

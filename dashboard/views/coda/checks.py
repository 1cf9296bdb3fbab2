"""The steps Checks and Section: does Q depend on azimuth or distance, and does the model suit the decays?"""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import coda_q_trends, orient_pairs
from ....analysis.coda.decays import density
from ....analysis.coda.orientation import noise_azimuth
from ....analysis.defaults import lag_reach
from ....analysis.sections import for_sections
from ....analysis.threads import Progress
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, line
from ...plots.sections import SectionPlot, binned, wiggles
from ..base import beside, stacked
from ..steps import Shown, Step
from .plots import ONE_TWO_FIVE, AzimuthPlot, powers_of_ten
from .study import BAND_CONTROLS, THRESHOLD_CONTROLS, CodaStudy, summary

_AREA = 75.0  # km about a tapped point
_SECTION_PAIRS = 3000


def _area(study: CodaStudy) -> tuple[float, float, float] | None:
    return (*study["point"], _AREA) if study["point"] and study["local"] else None


class Checks(Step):
    label = "Measuring"
    live: ClassVar = set()
    controls = (BAND_CONTROLS[0], *THRESHOLD_CONTROLS, "local", BAND_CONTROLS[1], "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._histogram = LivePlot(
            "histogram", {"bars": line(BLUE, 1.5)}, ("Coda-Q", "Traces"), ("bars",), 0.05, show_grid=True
        )
        self._histogram.set_title("Accepted traces")
        powers_of_ten(self._histogram.figure.xaxis, np.outer(10.0 ** np.arange(6), [1, 3]).ravel())
        self._azimuth = AzimuthPlot("azimuth")
        layers = {"range": line(GREEN, 1.5), "spread": line(BLUE, 1), "mean": line(ACCENT, 2)}
        self._distance = LivePlot(
            "distance", layers, ("Distance (km)", "Coda-Q"), ("spread", "mean"), 0.15, show_grid=True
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
        level = np.log10(trends["q"].values)
        self._histogram.draw(
            "bars",
            (level[:, None] + np.array([-0.5, 0.5]) * (level[1] - level[0])).ravel(),
            np.repeat(trends["histogram"].values, 2),
        )
        self._azimuth.show(trends, 3, result.attrs["mean_q"])
        self._azimuth.set_title(
            "Blue {}, green to {}, red to {}".format(
                *(name if n == 0 else name.split()[2] for n, name in enumerate(trends["range"].values))
            )
        )
        distance, mean, spread = (
            trends["distance"].values,
            np.log10(trends["distance_q"].values),
            trends["distance_spread"].values,
        )
        self._distance.draw("mean", distance, mean)
        self._distance.draw("spread", *wiggles(distance, mean + spread * np.array([[-1], [1]])))
        self._distance.draw(
            "range",
            *wiggles(
                np.log10(result.attrs["q_range"]), np.repeat(np.c_[list(result.attrs["distances"])], 2, 1)
            )[::-1],
        )
        for plot, name in ((self._raw, "raw"), (self._corrected, "corrected")):
            counts = crowd[name]
            y, x = (counts[dim].values for dim in counts.dims)
            plot.show(
                counts.values,
                x,
                y,
                max(1.0, round(float(counts.quantile(0.985)))),
            )
        self._raw.draw("noise", crowd["lag"].values[[0, -1]], [0, 0])
        self._raw.set_title(
            f"Smoothed energy of {crowd.attrs['traces']:,} traces"
            + f" within {_AREA:g} km of the tap" * bool(_area(study))
        )
        self._corrected.draw("slope", crowd["delay"].values, crowd["slope"].values)
        return {}

    def frame(self, scene: Any, settings: dict[str, Any], progress: Progress) -> None:
        """Nothing here moves."""

    def show(self, study: CodaStudy, scene: tuple[xr.Dataset, ...], frame: None) -> Shown:
        return Shown(scene[1], *summary(scene[0]))

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        return result.drop_dims(["q", "distance"]).to_dataframe().reset_index()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        names, lines = study.script("coda_density", "coda_q_trends")
        return names, [
            *lines,
            f"density = coda_density(data, selected, near={_area(study)!r})",
            "result = coda_q_trends(selected)",
        ]


class Section(Step):
    label = "Filtering"
    live: ClassVar = {"noise_azimuth"}
    controls = (BAND_CONTROLS[0], "noise_azimuth", BAND_CONTROLS[1], "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._section = SectionPlot("section")
        self._section.set_position_label("Pair distance (km)")
        self.label_plots(self._section)
        self.layout = beside(self._section.pane)

    def prepare(self, study: CodaStudy) -> tuple[xr.Dataset, float]:
        data, band = study.data().drop_dims("time", errors="ignore"), study.recipe().band
        # Evenly in distance, so that the few long pairs stay.
        order = np.argsort(data["distance"].values)
        wanted = np.searchsorted(
            data["distance"].values[order], np.linspace(0, float(data["distance"].max()), 2 * _SECTION_PAIRS)
        )
        some = (
            data
            if len(order) <= _SECTION_PAIRS
            else data.isel(pair=np.unique(order[wanted.clip(0, len(order) - 1)]))
        )
        orient_pairs(some.isel(pair=[0]), 0)
        reach = lag_reach(data, band, 1.4 * study["velocities"][0])
        return for_sections(some, band, reach, as_envelope=False, progress=study.progress), noise_azimuth(
            study.measured()
        )

    def start(self, study: CodaStudy, scene: tuple[xr.Dataset, float]) -> dict[str, Any]:
        return {"noise_azimuth": scene[1]}

    def frame(
        self, scene: tuple[xr.Dataset, float], settings: dict[str, Any], progress: Progress
    ) -> xr.DataArray:
        section = binned(
            orient_pairs(scene[0], settings["noise_azimuth"]),
            "distance",
            200 if scene[0].sizes["pair"] > 600 else None,
        )
        return section.assign_attrs(
            noise_azimuth=settings["noise_azimuth"], synthetic=scene[0].attrs["synthetic"]
        )

    def show(self, study: CodaStudy, scene: tuple[xr.Dataset, float], frame: xr.DataArray) -> Shown:
        self._section.show_image(frame, is_envelope=False)
        energy, away = np.nansum(frame.values**2, axis=0), f"away from {frame.attrs['noise_azimuth']:g}°"
        self._section.set_title(f"Positive lags travel {away}")
        ratio = energy[frame["lag"].values > 0].sum() / max(energy[frame["lag"].values < 0].sum(), 1e-30)
        detail = (
            f"The direct waves are strongest from {scene[1]:g}°. "
            f"The section holds {scene[0].sizes['pair']:,} pairs, accepted or not."
        )
        return Shown(
            frame.to_dataset(promote_attrs=True),
            f"Waves {away} have {ratio:.1f} times the energy of those towards it",
            detail,
        )

    def table(self, study: CodaStudy, result: xr.Dataset) -> pd.DataFrame:
        return result["count"].to_dataframe().loc[:, ["count"]].reset_index()

    def python(self, study: CodaStudy) -> tuple[list[str], list[str]]:
        turned = f'orient_pairs(data.drop_dims("time", errors="ignore"), {study["noise_azimuth"]!r})'
        call = (
            f"result = binned_section(bandpass({turned}, "
            f"{study.recipe().band!r}))  # of every pair, at all lags"
        )
        return ["bandpass", "binned_section", "orient_pairs"], [call]

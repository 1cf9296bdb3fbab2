"""The step Section: the pairs turned away from the noise."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import orient_pairs
from ....analysis.coda.orientation import noise_azimuth
from ....analysis.defaults import lag_reach
from ....analysis.sections import for_sections
from ....analysis.threads import Progress
from ...layouts import beside
from ...plots.sections import SectionPlot, binned
from ..steps import Shown, Step
from .study import BAND_CONTROLS, CodaStudy

_SECTION_PAIRS = 3000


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

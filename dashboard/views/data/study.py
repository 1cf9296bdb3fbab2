"""The work that the Data tab does off the event loop."""

from dataclasses import dataclass

import xarray as xr

from .... import analysis
from ....analysis import bandpass, defaults, sections, snr
from ...basis import Choice
from ..steps import Stages, stage


@dataclass(frozen=True)
class Scene:
    choice: Choice
    traces: xr.Dataset
    snr: xr.DataArray
    warnings: list[str]


class DataStudy(Stages):
    @stage("choice", "max_lag", "envelope")
    def scene(self) -> Scene:
        choice = self["choice"]
        data, band = choice.selected, choice.band
        reach = self["max_lag"] or choice.basis.lag_reach(data, band)
        traces = sections.for_sections(
            data, band, reach, as_envelope=self["envelope"], progress=self.progress
        )
        sample = analysis.envelope(bandpass(defaults.sample_pairs(data, 20), band))
        warnings = defaults.taper_warnings(sample["ccf"].values, sample["lag"].values)
        return Scene(choice, traces, snr(data, band=band), warnings)

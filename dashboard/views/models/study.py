"""The calls that the Source models tab makes off the event loop."""

from dataclasses import dataclass
from typing import Any

import xarray as xr

from .... import analysis
from ....analysis import defaults, sections
from ....analysis.migration.migrator import Setup
from ....analysis.migration.search import SourceSearch
from ....analysis.velocities import velocity_range
from ....data_catalog import coastlines
from ...values import keywords
from ..steps import Stages, stage


@dataclass(frozen=True)
class Recipe:
    """A call that makes a layout, kept as data so that the script and the view cannot disagree."""

    function: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]

    def sources(self) -> xr.Dataset:
        arguments = self.arguments
        if self.function == "coast_sources":
            arguments = (coastlines(arguments[0]), *arguments[1:])
        return getattr(analysis, self.function)(*arguments, **self.options)

    def python(self) -> str:
        words = [repr(argument) for argument in self.arguments]
        if self.function == "coast_sources":
            words[0] = f"coastlines({words[0]})"
        return f"{self.function}({', '.join(filter(None, [*words, keywords(self.options)]))})"


@dataclass(frozen=True)
class Comparison:
    sources: xr.Dataset
    result: xr.Dataset
    observed: xr.Dataset
    modelled: xr.Dataset
    is_envelope: bool


class ModelsStudy(Stages):
    """Its settings also hold the `region`, the `sweep`, the `recipe`, the `physics` and `max_lag`."""

    @stage("choice")
    def first_guess(self) -> xr.DataArray:
        sample = defaults.sample_pairs(self["choice"].selected, 1000)
        setup = Setup.resolve(sample, self["choice"].band, self["region"])
        search = SourceSearch(sample, setup, velocity_range(*self["sweep"]), progress=self.progress)
        return search.best_map(self.progress)

    @stage("choice", "envelope")
    def observed(self) -> xr.Dataset:
        return self._for_sections(self._data())

    def compare(self) -> Comparison:
        data, sources = self._data(), self["recipe"].sources()
        synthetic = analysis.model_correlations(
            data, sources, self["velocity"], progress=self.progress, **self["physics"]
        )
        fit = analysis.model_fit(data, synthetic, band=self["choice"].band, max_lag=self["max_lag"])
        result = synthetic.assign(fit).assign_attrs(
            {key: fit.attrs[key] for key in ("waveform_fit", "envelope_fit")}
        )
        return Comparison(sources, result, self.observed(), self._for_sections(synthetic), self["envelope"])

    def _data(self) -> xr.Dataset:
        return self["choice"].selected.sel(lag=slice(-2 * self["max_lag"], 2 * self["max_lag"]))

    def _for_sections(self, data: xr.Dataset) -> xr.Dataset:
        return sections.for_sections(data, self["choice"].band, self["max_lag"], as_envelope=self["envelope"])

"""The calls that the Source models tab makes off the event loop."""

from dataclasses import dataclass
from typing import Any

import xarray as xr

from .... import analysis
from ....analysis import defaults, sections
from ....analysis.migration import maps
from ....analysis.migration.migrator import Setup
from ....analysis.threads import Progress
from ....data_catalog import coastlines
from ...basis import Choice
from ...state import keywords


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


def first_guess(
    choice: Choice, region: Any, sweep: tuple[float, float, float], progress: Progress
) -> xr.DataArray:
    setup, velocities = Setup.resolve(choice.selected, choice.band, region), maps.velocity_range(*sweep)
    return maps.best_map(defaults.sample_pairs(choice.selected, 1000), setup, velocities, progress)[0]


def compare(
    choice: Choice,
    recipe: Recipe,
    velocity: float,
    physics: dict[str, Any],
    max_lag: float,
    envelope: bool,
    progress: Progress,
) -> Comparison:
    data, sources = choice.selected.sel(lag=slice(-2 * max_lag, 2 * max_lag)), recipe.sources()
    synthetic = analysis.model_correlations(data, sources, velocity, progress=progress, **physics)
    fit = analysis.model_fit(data, synthetic, band=choice.band, max_lag=max_lag)
    result = synthetic.assign(fit).assign_attrs(
        {key: fit.attrs[key] for key in ("waveform_fit", "envelope_fit")}
    )
    observed, modelled = (
        sections.for_sections(x, choice.band, max_lag, as_envelope=envelope) for x in (data, synthetic)
    )
    return Comparison(sources, result, observed, modelled, envelope)

"""The work that the Sources tab does off the event loop."""

from dataclasses import dataclass

import xarray as xr

from ....analysis import defaults, sections
from ....analysis.migration.migrator import Setup
from ....analysis.migration.resolution import point_response
from ....analysis.migration.search import SourceSearch
from ....analysis.threads import Progress
from ....analysis.velocities import velocity_range
from ...plots.sections import bins_for
from ..steps import Stages, stage

OPTIONS = ("region", "spacing", "stack", "anchor", "plain")
_SETUP = ("choice", *OPTIONS, "velocities", "beyond_sweep")


@dataclass(frozen=True)
class Scene:
    """All that a move of the velocity slider can reuse."""

    search: SourceSearch
    traces: xr.Dataset


@dataclass(frozen=True)
class Frame:
    """What one velocity gives."""

    observed: xr.DataArray
    response: xr.DataArray | None
    section: xr.DataArray
    point: tuple[float, float] | None

    @property
    def shown(self) -> xr.DataArray:
        return self.observed if self.response is None else self.response


class SourcesStudy(Stages):
    """The setting `beyond_sweep` is the velocity if it lies outside the sweep, and otherwise None."""

    @stage(*_SETUP)
    def scene(self) -> Scene:
        selected = self["choice"].selected
        setup = Setup.resolve(selected, self["choice"].band, **{name: self[name] for name in OPTIONS})
        velocities = velocity_range(*self["velocities"])
        search = SourceSearch(selected, setup, velocities, self["beyond_sweep"], self.progress)
        migrator = search.migrator
        reach = defaults.lag_reach(migrator.data, setup.band, 1.3 * migrator.slowest)
        traces = sections.for_sections(
            migrator.data, setup.band, reach, as_envelope=setup.stack == "envelope"
        )
        return Scene(search, traces)

    @stage(*_SETUP)
    def sweep(self) -> xr.Dataset:
        return self.scene().search.sweep(self.progress)

    @stage(*_SETUP, "velocity")
    def track(self) -> xr.Dataset:
        return self.scene().search.track(self["velocity"], self.progress)


def frame_at(
    scene: Scene, velocity: float, point: tuple[float, float] | None, resolution: bool, _: Progress
) -> Frame:
    search = scene.search
    observed = search.map(velocity)
    peak = observed.attrs["peak_latitude"], observed.attrs["peak_longitude"]
    response = point_response(search.data, search.setup, peak, velocity) if resolution else None
    bins = bins_for(search.migrator.pairs)
    section = sections.section_from_place(scene.traces, point or peak, search.setup.anchor, bins)
    return Frame(observed, response, section, point)

"""The work that the Sources tab does off the event loop."""

from dataclasses import dataclass

import xarray as xr

from ....analysis import defaults, sections
from ....analysis.migration import maps
from ....analysis.migration.migrator import Migrator, Setup
from ....analysis.migration.resolution import point_response
from ....analysis.threads import Progress
from ....analysis.velocities import velocity_range
from ...plots.sections import bins_for
from ..steps import Stages, stage

OPTIONS = ("region", "spacing", "stack", "anchor")
_SETUP = ("choice", *OPTIONS)


@dataclass(frozen=True)
class Scene:
    """All that a move of the velocity slider can reuse."""

    selected: xr.Dataset
    migrator: Migrator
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
    @stage(*_SETUP, "slowest")
    def scene(self) -> Scene:
        selected, slowest = self["choice"].selected, self["slowest"]
        setup = Setup.resolve(selected, self["choice"].band, **{name: self[name] for name in OPTIONS})
        migrator = Migrator(selected, setup, slowest, self.progress)
        reach = defaults.lag_reach(migrator.data, setup.band, 1.3 * slowest)
        traces = sections.for_sections(
            migrator.data, setup.band, reach, as_envelope=setup.stack == "envelope"
        )
        return Scene(selected, migrator, traces)

    @stage(*_SETUP, "slowest", "velocities")
    def sweep(self) -> xr.Dataset:
        return maps.sweep(self.scene().migrator, velocity_range(*self["velocities"]), self.progress)

    @stage(*_SETUP, "slowest", "velocity")
    def track(self) -> xr.Dataset:
        return maps.track(self.scene().selected, self.scene().migrator.setup, self["velocity"], self.progress)


def frame_at(
    scene: Scene, velocity: float, point: tuple[float, float] | None, resolution: bool, _: Progress
) -> Frame:
    setup, observed = scene.migrator.setup, scene.migrator.map(velocity)
    peak = observed.attrs["peak_latitude"], observed.attrs["peak_longitude"]
    response = point_response(scene.selected, setup, peak, velocity) if resolution else None
    section = sections.section_from_place(
        scene.traces, point or peak, setup.anchor, bins_for(scene.migrator.pairs)
    )
    return Frame(observed, response, section, point)

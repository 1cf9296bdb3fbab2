"""The Sources tab: where does the noise come from?"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import param
import xarray as xr

from ....analysis import checks, defaults
from ....analysis.grid import GLOBE, make_grid
from ....analysis.migration import maps
from ....analysis.migration.migrator import STACKS
from ....data_catalog.entries import DEFAULT_EXAMPLE
from ... import controls
from ...values import fill_when_empty, keywords, open_choice, open_number, open_place, open_region, open_sweep
from ..base import View
from .display import SourcesDisplay, describe
from .study import OPTIONS, Frame, Scene, SourcesStudy, frame_at

T = TypeVar("T")

_SETUP = {*OPTIONS, "velocities"}
_PREPARING, _MAPPING, _SWEEPING, _TRACKING = "Filtering", "Mapping", "Velocity sweep", "Track through time"


class SourcesView(View):
    """Migrates correlations to a map of their sources. `result` is the map, as `migrate` gives it."""

    key = "sources"
    title = "Sources"
    _table_help = "Download the velocity sweep, followed by the track through time if that is on"

    velocity = open_number(
        "Velocity (km/s)",
        "Group velocity for the envelope stack, phase velocity for the coherent one. "
        "Starts at the sweep's best.",
        checks.VELOCITIES,
    )
    stack = param.Selector(
        default="envelope",
        objects=list(STACKS),
        doc="Envelope is robust. Coherent keeps the phase: sharper, but only in a narrow band.",
    )
    anchor = open_choice("Anchor station", "Map only the pairs with this station. The verdict uses all.")
    plain = param.Boolean(
        default=False,
        label="The paper's plain map",
        doc="Leave the direct waves in. The map then peaks even in diffuse noise. The verdict is unchanged.",
    )
    beside = param.Selector(
        default="auto",
        objects=["auto", "section", "directions"],
        label="Beside the map",
        doc="The sweep and a record section, or the noise's strength by direction and slowness. "
        "Auto follows the verdict.",
    )
    region = open_region()
    spacing = open_number("Spacing (°)", "Empty gives about 250 × 250 cells.", (1e-7, 90))
    velocities = open_sweep("The velocities of the sweep, and the reach of the slider.")
    point = open_place("Section from (lat, lon)", "Tap the map to set it. Empty follows the peak.")
    resolution = param.Boolean(
        default=False,
        label="Array's resolution",
        doc="Show instead the map that a perfect point source at the peak would give.",
    )
    track = param.Boolean(
        default=False, label="Track through time", doc="Locate the source in each sub-stack."
    )

    def check(self) -> None:
        data = self.state.data
        make_grid(self.region, self.spacing, data.sizes["station"])
        if self.track:
            maps.check_substacks(data)

    def _fit_to_data(self) -> None:
        self.param["anchor"].objects = [None, *self.state.data["station"].values]
        fill_when_empty(
            self, region=defaults.default_region(self.state.data), velocities=self.state.basis.velocities
        )
        self._scene: Scene | None = None
        self._frame: Frame | None = None
        self._sweep: xr.Dataset | None = None
        self._track: xr.Dataset | None = None

    @property
    def sweep(self) -> xr.Dataset | None:
        """The sweep that the view shows, as `velocity_sweep` gives it."""
        self._wake()
        return self._sweep

    def _build(self) -> list[Any]:
        self._display = SourcesDisplay(self._plots, self.state.data, self._tap_map, self._tap_sweep)
        self._slider = controls.slider(self, "velocity", *self._sweep_range, initial=self._first_try)
        self._extent = controls.toggle_group(
            "extent", "Search", "Around the array, or the whole Earth.", {"Regional": False, "Global": True}
        )
        self._extent.value = self.region == GLOBE
        self._extent.param.watch(self._choose_extent, "value")
        track = controls.switch(self, "track")
        if "substack" not in self.state.data:
            track.param.update(
                disabled=True, description=f"This set has no sub-stacks. {DEFAULT_EXAMPLE} has."
            )
        self._follow_peak = controls.button(
            "Section from the peak", "Forget the tapped point.", lambda: setattr(self, "point", None)
        )
        return [
            self._slider,
            *controls.band_controls(self.state),
            controls.menu(self, "anchor", none="All pairs"),
            controls.toggles(self, "stack"),
            self._extent,
            controls.button(
                "Search the visible area", "Lay the grid over what you have zoomed to.", self._search_visible
            ),
            controls.toggles(self, "beside"),
            controls.switch(self, "plain"),
            controls.switch(self, "resolution"),
            track,
            self._follow_peak,
            controls.selection_controls(self.state),
            controls.folded(
                "Grid and sweep",
                controls.field(self, "region"),
                controls.field(self, "spacing", "automatic"),
                controls.field(self, "velocities"),
                controls.field(self, "point", "the peak"),
            ),
        ]

    @property
    def _sweep_range(self) -> tuple[float, float, float]:
        return self.velocities or self.state.basis.velocities

    @property
    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OPTIONS}

    @property
    def _first_try(self) -> float:
        """The velocity to show until the sweep has found the best."""
        first, last, _ = self._sweep_range
        measured = self._scene and self._scene.search.measured_velocity
        return measured or min(max(self.state.basis.rough_velocity, first), last)

    @property
    def _beyond_sweep(self) -> float | None:
        first, last, _ = self._sweep_range
        return None if self.velocity is None or first <= self.velocity <= last else self.velocity

    def _choose_extent(self, event: Any) -> None:
        if event.new != (self.region == GLOBE):
            self.param.update(region=GLOBE if event.new else None, spacing=None)

    def _search_visible(self) -> None:
        if (region := self._display.visible_region()) and region[2] < region[3]:
            self.param.update(region=region, spacing=None)

    def _tap_map(self, latitude: float, longitude: float) -> None:
        self.point = latitude, longitude

    def _tap_sweep(self, velocity: float) -> None:
        self.velocity = velocity

    def _update(self, changed: set[str] | None) -> None:
        self._follow_peak.visible = self.point is not None
        if changed is None or changed & _SETUP or (self._scene and self._is_outdated):
            self._prepare()
        elif self._scene:
            self._display.arrange(self.beside)
            self._draw(self._scene)
            if changed & {"velocity", "track"}:
                self._follow()

    def _prepare(self) -> None:
        self._jobs.cancel()
        self._scene = self._frame = self._sweep = self._track = None
        self._exports.enable(False)
        first, last, step = self._sweep_range
        self._slider.param.update(start=first, end=max(last, first + step), step=step / 5)
        self._extent.value = self.region == GLOBE
        self._given = self._settings() | {"velocities": self._sweep_range, "beyond_sweep": self._beyond_sweep}
        self._run_stage(_PREPARING, SourcesStudy.scene, self._prepared)

    @property
    def _is_outdated(self) -> bool:
        """A velocity beyond the sweep widens the search."""
        return self._given["beyond_sweep"] != self._beyond_sweep

    def _run_stage(self, label: str, work: Callable[[SourcesStudy], T], finish: Callable[[T], None]) -> None:
        self._work(label, SourcesStudy, self._given | {"velocity": self.velocity}, work, finish)

    def _prepared(self, scene: Scene) -> None:
        if self._is_outdated:
            return self._prepare()
        self._scene = scene
        self._display.start(scene.search)
        self._display.arrange(self.beside)
        self._draw(scene)
        self._follow()
        if not self._error:
            self._run_stage(_SWEEPING, SourcesStudy.sweep, self._swept)

    def _swept(self, sweep: xr.Dataset) -> None:
        self._sweep = sweep
        self._display.show_sweep(sweep)
        if self.velocity is None:
            self.velocity = sweep.attrs["best_velocity"]
        else:
            self._explain()

    def _draw(self, scene: Scene) -> None:
        if self.velocity is None and self._sweep is not None:
            self.velocity = self._sweep.attrs["best_velocity"]
        else:
            work = partial(frame_at, scene, self.velocity or self._first_try, self.point, self.resolution)
            self._jobs.run(_MAPPING, work, self._drawn)

    def _drawn(self, frame: Frame) -> None:
        self._frame = frame
        self._display.show_frame(frame)
        self._succeed(frame.shown)
        self._explain()

    def _follow(self) -> None:
        self._jobs.cancel(_TRACKING)
        if self.track and self.velocity is not None:
            self._run_stage(_TRACKING, SourcesStudy.track, self._tracked)
        else:
            self._tracked(None)

    def _tracked(self, track: xr.Dataset | None) -> None:
        self._track = track
        self._display.show_track(track)

    def _explain(self) -> None:
        if self._frame and self._scene:
            self._banner.show(*describe(self._scene.search, self._frame, self._sweep))

    def _cancel(self, label: str) -> None:
        if label == _TRACKING:
            self.track = False
        elif label == _SWEEPING:
            self._jobs.cancel(label)
            self.velocity = self.velocity or self._first_try
        else:
            super()._cancel(label)

    def _table(self) -> pd.DataFrame:
        tables = [self._sweep] if self._sweep is not None else []
        if self._track is not None:
            tables.append(self._track.assign(velocity=self._track.attrs["velocity"]))
        frames = [table.to_dataframe().reset_index() for table in tables]
        return pd.concat(frames or [pd.DataFrame(columns=["velocity", "amplitude", "latitude", "longitude"])])

    def _python(self) -> str:
        velocities = "numpy.arange({0!r}, {1!r} + {2!r} / 2, {2!r})".format(*self._sweep_range)
        extras = ["array_resolution"] * self.resolution + ["source_track"] * self.track
        lines = [
            "import numpy",
            self.state.script_head("locate_sources", "migrate", "velocity_sweep", *extras),
            f"options = dict(band=band, {keywords(self._options)})",
            f"sweep = velocity_sweep(data, {velocities}, **options)",
            f"result = migrate(data, {self.velocity or self._first_try!r}, **options)",
            "evidence = locate_sources(data, result.velocity, **options)",
        ]
        if self.resolution:
            lines.append(
                "result = array_resolution(data, result.peak_latitude, result.peak_longitude, "
                "result.velocity, **options)"
            )
        if self.track:
            lines.append("track = source_track(data, result.velocity, **options)")
        return "\n".join(lines)

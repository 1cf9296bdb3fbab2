"""The stages of the Processing tab's answer, each kept until a setting that it depends on changes."""

from typing import Any

import xarray as xr

from ....analysis.correlating.recipes import RECIPES
from ....data_catalog.raw import inspecting
from ....data_catalog.raw.planning import make_plan
from ....data_catalog.raw.plans import Plan
from ....data_catalog.raw.station_days import StationDay
from ....data_catalog.raw.times import timestamp
from ..steps import Stages, stage

_PLAN = ("recipe", "corners", "window", "normalisation", "whitening", "kurtosis_step")
_DAY = (*_PLAN, "station", "day")
_FOLLOWING_THE_BAND = ("rate", "running_window", "smoothing", "comb_periods")


def steps_of(settings: dict[str, Any]) -> dict[str, Any]:
    """The tab's own parameters for these settings of a run, or of a recipe."""
    return {
        "normalisation": settings.get("normalisation", "none"),
        "whitening": "none"
        if not settings.get("whiten")
        else "full"
        if settings.get("smoothing") == 0
        else "smoothed",
        # With no threshold to answer to, it is measured where a spike still shows.
        "kurtosis_step": settings.get("kurtosis_step", "whitened")
        if settings.get("max_kurtosis")
        else "filtered",
        "clip": float(settings.get("clip", 0)),
        "max_kurtosis": float(settings.get("max_kurtosis", 0)),
    }


class ProcessingStudy(Stages):
    """Its settings hold the `records`, and those of the `run` that made the dataset."""

    def arguments(self) -> dict[str, Any]:
        """For `correlate_records`: the run's settings, less those that a changed control has outdated."""
        run = {
            name: tuple(value) if isinstance(value, list) else value for name, value in self["run"].items()
        }
        stale = ["substack", "stack", "stack_power"]
        stale += _FOLLOWING_THE_BAND * (self["corners"] != run.get("band"))
        stale += ["max_lag", "smoothing"] * (self["window"] != run.get("window"))
        stale += ["equal_windows"] * (self["recipe"] != run.get("recipe"))
        kept = {name: value for name, value in run.items() if name not in stale}
        own = {
            name: self[name]
            for name in ("recipe", "window", "normalisation", "clip", "max_kurtosis", "kurtosis_step")
        }
        smoothing = 0.0 if self["whitening"] == "full" else kept.get("smoothing") or None
        if smoothing is None and "smoothing" in RECIPES[self["recipe"]]:
            own["recipe"] = "bensen"  # the same steps, but with the default smoothing
        own |= {"band": self["corners"], "whiten": self["whitening"] != "none", "smoothing": smoothing}
        return {
            name: value for name, value in (self["records"].choices | kept | own).items() if value is not None
        }

    @stage(*_PLAN)
    def plan(self) -> Plan:
        return make_plan(self["records"].archive(self.progress), self.arguments())

    @stage(*_PLAN)
    def availability(self) -> xr.DataArray:
        return inspecting.availability(self.plan())

    @stage(*_DAY)
    def recorded_day(self) -> StationDay:
        moment = timestamp(self["day"], "The day") if self["day"] else None
        return inspecting.nearest_day(self.plan(), inspecting.end_named(self.plan(), self["station"]), moment)

    def station_day(self) -> StationDay:
        live = {name: float(self[name]) for name in ("clip", "max_kurtosis")}
        return inspecting.with_recipe(self.recorded_day(), **live)

    @stage(*_DAY, "measured_clip")
    def whole_day(self) -> xr.Dataset:
        return inspecting.whole_day(self.station_day(), self.progress)

    def place(self) -> int:
        return min(self["number"], len(self.recorded_day().windows)) - 1

    @stage(*_DAY, "number", "clip")
    def one_window(self) -> xr.Dataset:
        return inspecting.one_window(self.station_day(), self.place())

    def result(self) -> xr.Dataset:
        parts = self.one_window(), self.whole_day(), self.availability()
        return inspecting.combined(*parts, self.station_day().recipe)

"""The measurement that the Coda-Q tab's steps share, and its selection."""

from typing import Any

import xarray as xr

from ....analysis import coda_q
from ....analysis.coda.defaults import resolve_recipe
from ....analysis.coda.measuring import measure
from ....analysis.coda.summary import CodaSummary
from ....analysis.coda.windows import PRESETS, Recipe
from ...values import keywords
from ..steps import Stages, stage

SELECTION = {"estimate", "alpha", "distance_range", "strict", "q_range", "least_snr", "stability", "min_days"}
BAND_CONTROLS = ("preset", ("Band and windows", "band", "window", "delay", "velocities"))
THRESHOLD_CONTROLS = (
    "strict",
    "least_snr",
    "alpha",
    "distance_range",
    ("More thresholds", "stability", "min_days", "q_range"),
)


class CodaStudy(Stages):
    def data(self) -> xr.Dataset:
        return self["choice"].selected

    def recipe(self) -> Recipe:
        band = PRESETS[self["preset"]].band if self["preset"] in PRESETS else self["choice"].band
        return resolve_recipe(self["choice"].data, band, self["window"], self["delay"])

    @stage("choice", "preset", "window", "delay", "velocities")
    def measured(self) -> xr.Dataset:
        return measure(self.data(), self.recipe(), self["velocities"], progress=self.progress)

    def result(self) -> xr.Dataset:
        return coda_q(self.measured(), **selection(self.settings))

    def script(self, *names: str) -> tuple[list[str], list[str]]:
        """The imports, and the lines that leave `selected`."""
        recipe = self.recipe()
        options = keywords(
            {"band": recipe.band, "window": recipe.window}
            | {name: self[name] for name in ("delay", "velocities")}
        )
        lines = [
            f"measured = measure_coda(data, {options})",
            f"selected = coda_q(measured, {keywords(selection(self.settings))})",
        ]
        return ["coda_q", "measure_coda", *names], lines


def selection(settings: dict[str, Any]) -> dict[str, Any]:
    renamed = {"distance_range": "distances", "least_snr": "min_snr"}
    return {renamed.get(name, name): settings[name] for name in sorted(SELECTION)}


def banner_words(result: xr.Dataset) -> tuple[str, str, list[str]]:
    summary = CodaSummary(result)
    return summary.headline, " ".join(summary.details), summary.warnings

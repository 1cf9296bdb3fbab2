"""The measurement that the Coda-Q tab's steps share, and its selection."""

import math
from typing import Any

import xarray as xr

from ....analysis import coda_q
from ....analysis.coda.measuring import measure
from ....analysis.coda.selecting import rejected
from ....analysis.coda.windows import PRESETS, Recipe, coda_band, recipe_for
from ...values import keywords
from ..steps import Stages, stage

SELECTION = {"alpha", "distance_range", "strict", "q_range", "least_snr", "stability", "min_days"}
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
        return recipe_for(coda_band(self["choice"].data, band), self["window"], self["delay"])

    @stage("choice", "preset", "window", "delay", "velocities")
    def measured(self) -> xr.Dataset:
        return measure(self.data(), self.recipe(), self["velocities"], progress=self.progress)

    def result(self) -> xr.Dataset:
        return coda_q(self.measured(), **selection(self.settings))

    def script(self, *names: str) -> tuple[list[str], list[str]]:
        """The imports, and the lines that leave `selected`."""
        recipe = self.recipe()
        options = keywords(
            {"band": recipe.band} | {name: self[name] for name in ("window", "delay", "velocities")}
        )
        lines = [
            f"measured = measure_coda(data, {options})",
            f"selected = coda_q(measured, {keywords(selection(self.settings))})",
        ]
        return ["coda_q", "measure_coda", *names], lines


def selection(settings: dict[str, Any]) -> dict[str, Any]:
    renamed = {"distance_range": "distances", "least_snr": "min_snr"}
    return {renamed.get(name, name): settings[name] for name in sorted(SELECTION)}


def with_error(value: float, error: float) -> str:
    return "unknown" if math.isnan(value) else f"{value:.0f}" + f" ± {error:.0f}" * math.isfinite(error)


def summary(result: xr.Dataset) -> tuple[str, str, list[str]]:
    found, counts = result.attrs, rejected(result)
    answer = (
        f"Coda-Q {with_error(found['mean_q'], found['mean_q_error'])} at {1 / found['band'][1]:.3g} to "
        f"{1 / found['band'][0]:.3g} s"
    )
    answer += f"; {with_error(found['averaged_q'], found['averaged_q_error'])} from the averaged decay"
    listed = ", ".join(f"{name} {count:,}" for name, count in counts.items() if count) or "none"
    total = result.sizes["trace"]
    return (
        answer,
        f"{total - sum(counts.values()):,} of {total:,} traces accepted. Rejected: {listed}.",
        found["warnings"].splitlines(),
    )

"""The slow stages that the Scatterer tab's steps share, each redone only when its own settings change."""

from typing import Any

import numpy as np
import xarray as xr

from ....analysis.checks import UnsuitableError
from ....analysis.geometry import Place
from ....analysis.scatterer import bootstrap, fitting, locating, noise
from ....analysis.scatterer.bodies import Body
from ....analysis.scatterer.observed import Observed
from ....analysis.scatterer.profiles import Line, clearest_pair, line_through
from ....analysis.scatterer.ring import Ring, SeriesModel
from ....analysis.scatterer.search import Search, search_sweep
from ....analysis.scatterer.synthetics import observed_waves, pair_ends, ring_for
from ....analysis.threads import Progress
from ....analysis.velocities import velocity_range
from ..steps import Memory, Stages, stage

_OBSERVED = ("choice", "group_velocity")
_SEARCH = (*_OBSERVED, "region", "spacing")
_SWEEP = (*_SEARCH, "velocities")
_PLACE = (*_SWEEP, "point")
_FIT = (*_PLACE, "phase_velocity", "fitted_pair")
_SLIDER_REACH = 1.3  # times the fit's largest sigma


class Study(Stages):
    def __init__(self, settings: dict[str, Any], memory: Memory, progress: Progress) -> None:
        pair = (settings["station"], settings["partner"]) if settings["fit_to"] == "this pair" else None
        super().__init__(settings | {"fitted_pair": pair}, memory, progress)

    @stage(*_OBSERVED)
    def observed(self) -> Observed:
        return Observed(self["choice"].selected, self["choice"].band, self["group_velocity"], self.progress)

    @stage(*_SEARCH)
    def search(self) -> Search:
        return Search(self.observed(), self["region"], self["spacing"])

    def sweep_range(self) -> tuple[float, float, float]:
        return self["velocities"] or search_sweep(self.observed().velocity)

    @stage(*_SWEEP)
    def sweep(self) -> xr.Dataset:
        return self.search().sweep(velocity_range(*self.sweep_range()), self.progress)

    @stage(*_SWEEP)
    def located(self) -> xr.Dataset:
        return locating.location(self.search(), self.sweep().attrs["best_velocity"])

    @stage(*_SWEEP, "draws")
    def probability(self) -> xr.DataArray:
        velocities = bootstrap.velocities_around(self.located().attrs["velocity"])
        return bootstrap.bootstrap(self.search(), velocities, self["draws"], progress=self.progress)

    def place(self) -> Place:
        if not self["point"] and (found := self.located().attrs)["verdict"] != "scatterer":
            raise UnsuitableError(
                f"No scatterer was found. {found['statement']} To go on regardless, tap the map under Locate."
            )
        return self["point"] or locating.peak_of(self.located())

    @stage(*_PLACE, "station", "partner")
    def pair(self) -> tuple[str, str]:
        """The chosen pair, or the nearest thing to it that the data hold."""
        observed, station, partner = self.observed(), self["station"], self["partner"]
        place = self["point"] or locating.peak_of(self.located())
        if station not in observed.data["station"].values:
            return clearest_pair(observed, place, observed.velocity)
        if partner in line_through(observed.data, station, along_line=False).others:
            return station, partner
        return clearest_pair(observed, place, observed.velocity, station)

    def line(self, most: int = 100) -> Line:
        line = line_through(self.observed().data, self.pair()[0], self["along_line"])
        return line.only(np.unique(np.linspace(0, len(line.rows) - 1, most).round().astype(int)))

    @stage(*_FIT)
    def fit(self) -> xr.Dataset:
        return fitting.fit(
            self.observed(),
            self.place(),
            relocate=not self["point"],
            pairs=self["fitted_pair"] and [self.pair()],
            phase_velocity=self["phase_velocity"],
            progress=self.progress,
        )

    def fitted_place(self) -> Place:
        return self.fit().attrs["latitude"], self.fit().attrs["longitude"]

    def body(self) -> Body:
        """The sliders' body, which starts as the best one."""
        best = self.fit().attrs
        return Body(
            *(best[f"best_{key}"] if self[key] is None else self[key] for key in ("sigma", "contrast"))
        )

    def xi(self) -> float:
        return self.fit().attrs["best_xi"] if self["xi"] == "best" else float(self["xi"])

    @stage(*_FIT, "xi")
    def strength(self) -> xr.Dataset:
        return noise.corrected(noise.measure_strength(self.observed(), self.fitted_place()), self.xi())

    def ring(self, others: Any, size: float = 0.0) -> tuple[Ring, np.ndarray]:
        """For the virtual source with each of `others`, and its sources' weights."""
        observed = self.observed()
        ends = pair_ends(observed.data, [(self.pair()[0], other) for other in others])
        waves = observed_waves(observed, self["phase_velocity"])
        ring = ring_for(observed.data, self.fitted_place(), ends, waves, size=size)
        return ring, noise.ring_weights(
            self.strength() if self["noise"] == "measured" else None, ring.azimuth
        )

    def slider_end(self) -> float:
        return _SLIDER_REACH * float(self.fit()["sigma"].max())

    def largest_sigma(self) -> float:
        return max(1.1 * self.slider_end(), self.body().sigma)

    def model(self, others: Any) -> SeriesModel:
        return SeriesModel(*self.ring(others), self.largest_sigma())

"""The measurement that the Phases tab explains, and its best matches."""

from typing import Any

import xarray as xr

from ....analysis import match_phases
from ....analysis.beams.arrays import ArrayPair
from ....analysis.beams.arrivals import arrivals
from ....analysis.beams.beamformer import Beamformer
from ....analysis.beams.paths import TELESEISMIC
from ....analysis.checks import InputError, UnsuitableError
from ..beams.study import BeamStudy, measured, slider_values
from ..steps import Stages, stage

MEASURED = ("distance", "delay", "first_slowness", "second_slowness")
_BY_HAND = "To explain an arrival from elsewhere, enter its distance, delay and slownesses."
_ARRAYS = ("choice", "first_array", "second_array")


class PhaseStudy(Stages):
    def _beams(self) -> BeamStudy:
        names = {"source_array": self["first_array"], "receiver_array": self["second_array"]}
        return BeamStudy({"choice": self["choice"]} | names, self.memory, self.progress)

    def far_arrays(self) -> ArrayPair:
        try:
            arrays = self._beams().arrays()
        except UnsuitableError as error:
            raise UnsuitableError(f"{error} {_BY_HAND}") from error
        if arrays.distance < TELESEISMIC:
            raise UnsuitableError(
                f"These arrays are {arrays.distance:.3g} km apart, "
                f"and deep phases need {TELESEISMIC:,.0f} km or more. {_BY_HAND}"
            )
        return arrays

    @stage(*_ARRAYS)
    def strongest(self) -> dict[str, Any]:
        """The settings for the data's strongest beam."""
        found = arrivals(Beamformer(self.far_arrays(), self["choice"].band), 1, self.progress)
        return measured(self._beams(), slider_values(found, 0))

    def measurement(self) -> dict[str, Any]:
        given = {name: self[name] for name in (*MEASURED, "first_array", "second_array")}
        if all(given[name] is not None for name in MEASURED):
            return given
        return {
            name: self.strongest()[name] if value is None or "array" in name else value
            for name, value in given.items()
        }

    def arrays(self) -> ArrayPair:
        """The first array and the second."""
        names = self.measurement()
        return PhaseStudy(self.settings | names, self.memory, self.progress).far_arrays()

    def places(self) -> list[tuple[float, float]] | None:
        """The arrays' centres, where the data have two arrays that far apart."""
        try:
            return [array.centre for array in self.arrays().arrays]
        except InputError:
            if self["first_array"] or self["second_array"]:
                raise
            return None

    def pair(self) -> tuple[str, str]:
        """The phases that are typed in, or else those of the chosen match."""
        if self["first"] and self["second"]:
            return self["first"], self["second"]
        match = chosen_match(matches_of(self.settings | self.measurement(), None), self["match"])
        return self["first"] or match["first"].item(), self["second"] or match["second"].item()

    def distance(self) -> float:
        return self["distance"] or self.measurement()["distance"]


def matches_of(settings: dict[str, Any], places: list[tuple[float, float]] | None) -> xr.Dataset:
    distance, delay, *slowness = (settings[name] for name in MEASURED)
    return match_phases(
        distance, delay, slowness, phases=settings["phases"] or None, model=settings["model"], arrays=places
    )


def chosen_match(matches: xr.Dataset, number: int) -> xr.Dataset:
    return matches.isel(match=min(number, matches.sizes["match"]) - 1)

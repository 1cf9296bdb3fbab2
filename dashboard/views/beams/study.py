"""The slow stages that the Beams tab's steps share, and how their numbers are shown."""

import math
from typing import Any

import numpy as np
import xarray as xr

from ....analysis import geometry
from ....analysis.beams.arrays import ArrayPair
from ....analysis.beams.arrivals import arrivals
from ....analysis.beams.beamformer import Beam, Beamformer
from ....analysis.beams.choosing import short_name
from ....analysis.beams.reflections import ReflectedField, only_reflected
from ....analysis.beams.units import SlownessUnit
from ....analysis.rounding import significant
from ...values import keywords
from ..steps import Stages, stage

ROLES = ("source", "receiver")
ARRAYS = ("choice", "source_array", "receiver_array")
_FORMER = (*ARRAYS, "lags", "max_slowness")
ARRAY_CONTROLS = ("source_array", "receiver_array", "swap")
SEARCH_CONTROLS = ("Arrays and search", "source_array", "receiver_array", "lags", "max_slowness", "count")


def unit_of(data: xr.Dataset) -> SlownessUnit:
    """For the sliders and axes, which are made before the arrays are chosen."""
    return SlownessUnit.at(float(np.median(data["distance"].values)))


class BeamStudy(Stages):
    """The arrays, their beamformer and its arrivals, for the settings of one moment."""

    @stage(*ARRAYS)
    def arrays(self) -> ArrayPair:
        return ArrayPair(
            self["choice"].selected, self["source_array"] or None, self["receiver_array"] or None
        )

    @stage(*_FORMER)
    def former(self) -> Beamformer:
        return Beamformer(
            self.arrays(), self["choice"].band, self["lags"], self["max_slowness"], True, self.progress
        )

    @stage(*_FORMER, "count")
    def arrivals(self) -> xr.Dataset:
        return arrivals(self.former(), self["count"], self.progress)

    @stage(*_FORMER)
    def reflected(self) -> ReflectedField:
        return only_reflected(self.former(), self.progress)

    def names(self) -> list[str]:
        """The two arrays as they were chosen, or else in few words."""
        chosen = zip(ROLES, self.arrays().arrays, strict=True)
        return [self[f"{role}_array"] or short_name(self["choice"].data, array.ids) for role, array in chosen]

    def array_arguments(self) -> str:
        return "data, {!r}, {!r}".format(*self.names())

    def search_options(self) -> str:
        limits = {"lags": self.former().window, "max_slowness": self.former().max_slowness}
        return f"{self.band_option()}, {keywords(limits)}"

    def band_option(self) -> str:
        """The search may have lowered a default band."""
        searched = self.former().band
        return "band=band" if searched == tuple(self["choice"].band) else f"band={searched!r}"


def slider_values(found: xr.Dataset, row: int) -> dict[str, Any]:
    """The settings that steer to one arrival. What an array cannot tell is set along the direct path."""
    direct = Beam(0.0, found.attrs["direct_azimuth"], 0.0, found.attrs["direct_backazimuth"])
    values = {"lag": significant(float(found["lag"][row]), 5)}
    for name, otherwise in zip(Beam._fields, direct, strict=True):
        value = otherwise if math.isnan(value := float(found[name][row])) else value
        values[name] = significant(value, 4) if name.endswith("slowness") else round(value, 1)
    return values


def beam_of(settings: dict[str, Any]) -> Beam:
    return Beam(*(settings[name] for name in Beam._fields))


def measured(study: BeamStudy, beam: dict[str, Any]) -> dict[str, Any]:
    """A beam as the Phases tab's settings: from the array that the wave reaches first."""
    arrays, order = study.arrays(), slice(None, None, 1 if beam["lag"] >= 0 else -1)
    slownesses = [round(beam[name] * geometry.KM_PER_DEGREE, 2) for name in Beam._fields[::2]]
    known = [value for value, array in zip(slownesses, arrays.arrays, strict=True) if not array.is_point]
    values = {
        "distance": round(arrays.degrees, 2),
        "delay": round(abs(beam["lag"]), 1),
        "match": 1,
        "step": "track",
    }
    values |= dict(zip(("first_slowness", "second_slowness"), (known * 2)[:2][order], strict=True))
    return (
        values
        | dict(zip(("first_array", "second_array"), study.names()[order], strict=True))
        | {"first": "", "second": ""}
    )

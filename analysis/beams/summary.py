"""The answers of `find_arrivals` and `body_waves` in words and as JSON, for the command and the page."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import xarray as xr

from .. import checks, geometry
from ..rounding import significant
from .beamformer import Beam
from .body import CLEAR_SNR
from .paths import NO_ARRIVAL, TELESEISMIC

_ROLES = ("source", "receiver")
_BEAM_KEYS = (*Beam._fields, *(f"{name}_error" for name in Beam._fields))
_BODY_KEYS = (
    *("arrival_lag", "arrival_slowness", "min_velocity", "band"),
    *("snr_beam", "snr_binned", "snr_single", "gain_over_binned", "gain_over_single"),
)


@dataclass(frozen=True)
class SlownessUnit:
    """The unit in which slowness is shown, and how many of it make 1 s/km."""

    name: str
    scale: float

    @classmethod
    def at(cls, distance: float) -> "SlownessUnit":
        """For arrays so many km apart."""
        return cls("s/degree", geometry.KM_PER_DEGREE) if distance > TELESEISMIC else cls("s/km", 1.0)

    def text(self, slowness: float, error: float | None = None) -> str:
        """From s/km. The error sets the decimals, and is rounded up."""
        if error is None:
            return f"{slowness * self.scale:.3g} {self.name}"
        size = slowness * self.scale
        error = max(error * self.scale, 1e-3 * size, 1e-6)
        decimals = max(0, -math.floor(math.log10(error / 2)))
        rounded_up = math.ceil(error * 10**decimals) / 10**decimals
        return f"{size:.{decimals}f} ± {rounded_up:.{decimals}f} {self.name}"


@dataclass(frozen=True)
class ArrivalsSummary:
    """A result of `find_arrivals`, told. A `row` counts the arrivals from 0."""

    result: xr.Dataset

    @property
    def headline(self) -> str:
        return self.headline_of(0)

    @property
    def details(self) -> list[str]:
        """Sentences on the strongest arrival and on what was searched."""
        return [self.detail_of(0), self.searched]

    @property
    def warnings(self) -> list[str]:
        return self.result.attrs["warnings"].splitlines()

    @property
    def searched(self) -> str:
        found = self.result.attrs
        apart = f"{significant(found['distance'], 4):g} km"
        if found["distance"] > TELESEISMIC:
            apart += f" ({found['distance_degrees']:.1f}°)"
        band = "{:.4g} to {:.4g} Hz".format(*found["band"])
        sentence = f"From {checks.counted(found['pairs'], 'pair')}, {apart} apart, at {band}"
        if self._is_synthetic:
            sentence += " (synthetic data)"
        if any(row[f"{role}_slowness_error"] is not None for row in self.rows for role in _ROLES):
            sentence += "; errors are 95%"
        return f"{sentence}."

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Plain values, with None for NaN."""
        frame = self.result.to_dataframe().reset_index()
        return frame.astype(object).where(frame.notna(), None).to_dict("records")  # type: ignore[return-value]

    def headline_of(self, row: int) -> str:
        arrival = self.rows[row]
        if arrival["kind"] == NO_ARRIVAL:
            return "No arrival stands clear of the noise"
        leaves, arrives = self.directions(row)
        course = [f"{verb} at {words}" for verb, words in (("leaves", leaves), ("arrives", arrives)) if words]
        return f"{self.name_of(row)} at {arrival['lag']:.4g} s: {', '.join(course)}"

    def name_of(self, row: int) -> str:
        kind = self.rows[row]["kind"]
        return "Noise" if kind == NO_ARRIVAL else kind.capitalize()

    def detail_of(self, row: int) -> str:
        arrival = self.rows[row]
        return f"{arrival['reason']} Amplitude {arrival['amplitude']:.2f}, SNR {arrival['snr']:.0f}."

    def directions(self, row: int) -> tuple[str, str]:
        """The slowness and azimuth at the source array and at the receiver array. Empty for one station."""
        return (
            self._direction(row, "source_slowness", "towards", "source_azimuth"),
            self._direction(row, "receiver_slowness", "from", "receiver_backazimuth"),
        )

    def lines(self) -> list[str]:
        """The whole answer as text."""
        lines = [self.headline, f"  {self.detail_of(0)}"]
        for row in range(1, len(self.rows)):
            lines += [self.headline_of(row), f"  {self.detail_of(row)}"]
        lines += ["", self.searched]
        return lines + [f"{role + ' array':<16}{checks.some_of(self._stations(role), 3)}" for role in _ROLES]

    def as_json(self) -> dict[str, Any]:
        """Slownesses are in s/km. What an array cannot tell is None."""
        found = self.result.attrs
        strongest = (*_BEAM_KEYS, "lag", "amplitude", "kind", "reason")
        searched = ("distance", "distance_degrees", "band", "lags", "max_slowness", "pairs")
        stations = self._stations("source") + self._stations("receiver")
        delays = dict(zip(stations, map(float, found["station_delays"]), strict=True))
        return {
            "statement": self.headline,
            **{key: self.rows[0][key] for key in strongest},
            **{key: found[key] for key in searched},
            **{f"{role}_array": self._stations(role) for role in _ROLES},
            "arrivals": self.rows,
            "flipped": found["flipped"].split(),
            "delayed": {station: delays[station] for station in found["delayed"].split()},
            "warnings": self.warnings,
            "synthetic": self._is_synthetic,
        }

    @property
    def _is_synthetic(self) -> bool:
        return str(self.result.attrs.get("synthetic", 0)).lower() in ("1", "true")

    def _stations(self, role: str) -> list[str]:
        return self.result.attrs[f"{role}_array"].split()

    def _direction(self, row: int, slowness: str, preposition: str, azimuth: str) -> str:
        arrival = self.rows[row]
        if arrival[slowness] is None:
            return ""
        unit = SlownessUnit.at(self.result.attrs["distance"])
        words = unit.text(arrival[slowness], arrival[f"{slowness}_error"])
        if arrival[azimuth] is not None:
            words += f" {preposition} {arrival[azimuth]:.0f}°"
        if (error := arrival[f"{azimuth}_error"]) is not None:
            words += f" ± {max(math.ceil(error), 1)}°"
        return words


@dataclass(frozen=True)
class BodyWaveSummary:
    """A result of `body_waves`, told."""

    result: xr.Dataset

    @property
    def headline(self) -> str:
        found = self.result.attrs
        if found["snr_beam"] < CLEAR_SNR:
            return f"No wave over {found['min_velocity']:g} km/s stands clear of the noise"
        slowness = SlownessUnit.at(found["distance"]).text(found["arrival_slowness"])
        when = f"at {found['arrival_lag']:.4g} s, with {slowness}"
        return f"Strongest wave over {found['min_velocity']:g} km/s: {when}"

    @property
    def details(self) -> list[str]:
        found = self.result.attrs
        pairs = checks.counted(found["binned_pairs"], "pair")
        return [
            f"The beam's SNR is {found['snr_beam']:.0f}: {found['gain_over_single']:.1f} times one pair's, "
            f"and {found['gain_over_binned']:.1f} times that of a {found['bin_width']:g} km bin of {pairs}."
        ]

    @property
    def warnings(self) -> list[str]:
        return self.result.attrs["warnings"].splitlines()

    def lines(self) -> list[str]:
        return [self.headline, *(f"  {sentence}" for sentence in self.details)]

    def as_json(self) -> dict[str, Any]:
        return {"statement": self.headline} | {key: self.result.attrs[key] for key in _BODY_KEYS}

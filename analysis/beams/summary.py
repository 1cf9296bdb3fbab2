"""The answers of `find_arrivals` and `body_waves` in words and as JSON, for the command and the page."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import xarray as xr

from .. import checks
from ..rounding import significant
from .beamformer import Beam
from .body import CLEAR_SNR
from .paths import NO_ARRIVAL, TELESEISMIC
from .units import SlownessUnit, azimuth_digits

_VAGUE = 45.0  # degrees of error, from which a headline gives no direction
_ROLES = ("source", "receiver")
_BEAM_KEYS = (*Beam._fields, *(f"{name}_error" for name in Beam._fields))
_BODY_KEYS = (
    *("arrival_lag", "arrival_slowness", "min_velocity", "band"),
    *("snr_beam", "snr_binned", "snr_single", "gain_over_binned", "gain_over_single"),
)


@dataclass(frozen=True)
class _Crossing:
    """An arrival at one array, in digits. Each list is empty, or a value, or a value and its error."""

    role: str
    slowness: list[str]
    azimuth: list[str]
    is_vague: bool

    def brief(self, unit: str) -> str:
        return self._phrase(self.slowness[:1], unit, [] if self.is_vague else self.azimuth[:1])

    def full(self, unit: str) -> str:
        return self._phrase(self.slowness, unit, self.azimuth)

    def errors(self, unit: str) -> str:
        both = [f"±{self.slowness[1]} {unit}", *(f"±{error}" for error in self.azimuth[1:])]
        return f"{' and '.join(both)} at the {self.role}s"

    def cell(self, unit: str) -> str:
        slowness = f"{'±'.join(self.slowness)} {unit}"
        return f"{slowness}, {'±'.join(self.azimuth)}" if self.azimuth else slowness

    def _phrase(self, slowness: list[str], unit: str, azimuth: list[str]) -> str:
        verb, preposition = ("leaves", "towards") if self.role == "source" else ("arrives", "from")
        phrase = f"{verb} at {' ± '.join(slowness)} {unit}"
        return f"{phrase} {preposition} {' ± '.join(azimuth)}" if azimuth else phrase


@dataclass(frozen=True)
class ArrivalsSummary:
    """A result of `find_arrivals`, told. A `row` counts the arrivals from 0."""

    result: xr.Dataset

    @property
    def headline(self) -> str:
        return self.headline_of(0)

    @property
    def details(self) -> list[str]:
        return self.details_of(0)

    @property
    def warnings(self) -> list[str]:
        return self.result.attrs["warnings"].splitlines()

    @property
    def unit(self) -> SlownessUnit:
        return SlownessUnit.at(self.result.attrs["distance"])

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Plain values, with None for NaN."""
        frame = self.result.to_dataframe().reset_index()
        return frame.astype(object).where(frame.notna(), None).to_dict("records")  # type: ignore[return-value]

    def name_of(self, row: int) -> str:
        kind = self.rows[row]["kind"]
        return "Noise" if kind == NO_ARRIVAL else kind.capitalize()

    def headline_of(self, row: int) -> str:
        return self._sentence(row, [crossing.brief(self.unit.name) for crossing in self._crossings(row)])

    def details_of(self, row: int) -> list[str]:
        """Sentences: the errors, the reason for its kind, and its strength."""
        errors = [one.errors(self.unit.name) for one in self._crossings(row) if len(one.slowness) > 1]
        pairs = checks.counted(self.result.attrs["pairs"], "pair")
        sentences = [self.rows[row]["reason"], f"{self._strength(row)}, from {pairs}."]
        return [f"95% errors: {', '.join(errors)}.", *sentences] if errors else sentences

    def cells(self, row: int) -> list[str]:
        """The slowness and the azimuth at each array, for a table. Empty for a single station."""
        cells = {crossing.role: crossing.cell(self.unit.name) for crossing in self._crossings(row)}
        return [cells.get(role, "") for role in _ROLES]

    def lines(self) -> list[str]:
        """The whole answer as text."""
        lines = []
        for row, arrival in enumerate(self.rows):
            lines.append(
                self._sentence(row, [one.full(self.unit.spelled_out) for one in self._crossings(row)])
            )
            lines.append(f"  {arrival['reason']} {self._strength(row)}.")
        found = self.result.attrs
        apart = f"{significant(found['distance'], 4):g} km"
        if found["distance"] > TELESEISMIC:
            apart += f" ({found['distance_degrees']:.1f}°)"
        apart += f", {checks.counted(found['pairs'], 'pair')}"
        if self._is_synthetic:
            apart += ", synthetic"
        facts = {f"{role} array": checks.some_of(self._stations(role), 3) for role in _ROLES}
        facts |= {"apart": apart, "band": "{:.4g} to {:.4g} Hz".format(*found["band"])}
        if any("±" in line for line in lines):
            facts["errors"] = "half-widths of 95% intervals"
        return [*lines, "", *(f"{name:<16}{fact}" for name, fact in facts.items())]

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

    def _sentence(self, row: int, course: list[str]) -> str:
        arrival = self.rows[row]
        if arrival["kind"] == NO_ARRIVAL:
            return "No arrival stands clear of the noise"
        return f"{self.name_of(row)} at {arrival['lag']:.4g} s: {', '.join(course)}"

    def _strength(self, row: int) -> str:
        return "Amplitude {amplitude:.2f}, SNR {snr:.0f}".format(**self.rows[row])

    def _crossings(self, row: int) -> list[_Crossing]:
        """A single station has none."""
        arrival = self.rows[row]
        crossings = []
        for role, slowness, azimuth in zip(_ROLES, Beam._fields[::2], Beam._fields[1::2], strict=True):
            if arrival[slowness] is None:
                continue
            size = self.unit.digits(arrival[slowness], arrival[f"{slowness}_error"])
            error = arrival[f"{azimuth}_error"]
            direction = [] if arrival[azimuth] is None else azimuth_digits(arrival[azimuth], error)
            crossings.append(_Crossing(role, size, direction, error is not None and error > _VAGUE))
        return crossings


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

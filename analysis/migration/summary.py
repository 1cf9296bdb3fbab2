"""The verdict and its map in words, in attributes and as JSON."""

from typing import Any

import numpy as np
import xarray as xr

from .. import geometry
from ..checks import counted
from ..direct_wave import FASTEST_SURFACE_WAVE
from ..labels import described, labels
from .findings import BodyWave, Findings, Source
from .migrator import Migrator
from .peaks import shape_warnings

_SOURCE_COLUMNS = {
    "latitude": labels("latitude"),
    "longitude": labels("longitude"),
    "error": described("radius that holds the 95% region", "km"),
    "azimuth": described("azimuth from the array's centre", "degrees"),
    "azimuth_error": described("half-width of the azimuth's 95% interval", "degrees"),
    "velocity": described("group velocity", "km/s"),
    "velocity_error": described("half-width of the velocity's 95% interval", "km/s"),
    "significance": described("standard deviations above diffuse noise"),
    "pairs": described("pairs that can tell the source from the direct waves"),
}
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class SourceSummary:
    """`source_map` is one of the `migrator`'s, and `sweep` the one that chose its velocity, if any did."""

    def __init__(
        self,
        findings: Findings,
        migrator: Migrator,
        source_map: xr.DataArray | None,
        sweep: xr.Dataset | None,
    ) -> None:
        self._findings = findings
        self._migrator = migrator
        self._setup = migrator.setup
        self._source_map = source_map
        self._sweep = sweep
        # Whoever maps a small region asks about the source within it.
        self.sources = sorted(findings.sources, key=lambda source: not self._is_mapped(source))

    @property
    def _map(self) -> xr.DataArray:
        assert self._source_map is not None
        return self._source_map

    @property
    def headline(self) -> str:
        if self.sources:
            return f"A source at {_place(self.sources[0])}"
        if direction := self._findings.direction:
            side = _COMPASS[round(direction.azimuth / 45) % 8]
            return (
                f"A direction only: noise from the {side}, at {_azimuth(direction.azimuth, direction.error)}"
            )
        return "No source and no direction can be told from these data"

    @property
    def details(self) -> list[str]:
        """Sentences: the evidence, what else is there, and what the map is."""
        found = self._map.attrs
        what = "The paper's plain map" if self._setup.plain else "Map"
        muted = f", without their {self._setup.muting.muted}" if self._setup.muting else ""
        return [
            *self._evidence(),
            *map(_body_wave, self._findings.body_waves[:1]),
            f"{what} for {found['velocity']:g} km/s from {counted(found['pairs'], 'pair')}{muted}.",
        ]

    @property
    def peak(self) -> str:
        """The map's highest point in words. It gets a place only beside a source, or on the plain map."""
        found = self._map.attrs
        words = f"amplitude {found['peak_amplitude']:.3f} in the {self._setup.stack} stack"
        if self._setup.plain or self.sources:
            place = geometry.format_place(
                found["peak_latitude"], found["peak_longitude"], self._setup.grid.decimals
            )
            size = geometry.format_size(found["peak_length"], found["peak_width"])
            words += f" at {place}, with a top of {size}"
        return words

    def _evidence(self) -> list[str]:
        findings = self._findings
        if self.sources:
            first, *others = self.sources
            return [
                f"Its waves travel at {_velocity(first)}, and stand {first.significance:.0f} standard "
                "deviations above diffuse noise.",
                *(f"Another source at {_place(source)}." for source in others),
            ]
        if findings.obstacle:
            sentences = [f"No source can be placed: {findings.obstacle}."]
        else:
            sentences = ["No place stands out from diffuse noise."]
        if findings.direction:
            sentences.insert(0, f"Measured on {findings.direction.evidence}.")
        if findings.direct.is_surface_wave:
            sentences.append(f"The direct waves travel at {findings.direct.velocity:g} km/s.")
        return sentences

    @property
    def warnings(self) -> list[str]:
        findings = self._findings
        warnings = self._about_the_peak() + findings.warnings
        if not findings.body_waves and not findings.sources:
            warnings += findings.direct.warnings
            if not findings.direct.clear and findings.direct.strongest_velocity > FASTEST_SURFACE_WAVE:
                warnings.append(
                    "No direct surface wave stands out. The strongest arrivals seem to travel at "
                    f"{findings.direct.strongest_velocity:.2g} km/s or faster, as body waves do."
                )
        warnings += self._migrator.warnings(self._map.attrs["velocity"])
        if self._sweep is not None:
            warnings += self._sweep.attrs["warnings"].splitlines()
        return warnings

    def _about_the_peak(self) -> list[str]:
        if not self.sources:
            warnings = ["With no dominant source in reach, the map's highest point need not be a source."]
            if self._findings.direction and not self._setup.muting:
                warnings += shape_warnings(self._map, self._setup.grid, self._migrator.data)
            return warnings
        if not self._is_mapped(self.sources[0]):
            return ["The source lies beyond the edge of the grid. Widen the region to see it."]
        cell = 2 * self._setup.grid.latitude_step * geometry.KM_PER_DEGREE
        if any(self._from_peak(source) <= source.error + cell for source in self.sources):
            return []
        gap = _length(self._from_peak(self.sources[0]))
        return [f"This map's highest point is not the source, but {gap} from it."]

    def _is_mapped(self, source: Source) -> bool:
        return self._setup.grid.contains(source.latitude, source.longitude)

    def _from_peak(self, source: Source) -> float:
        peak = self._map.attrs["peak_latitude"], self._map.attrs["peak_longitude"]
        return float(geometry.distance_azimuth(*peak, source.latitude, source.longitude)[0])

    @property
    def attrs(self) -> dict[str, Any]:
        """For the map. What the verdict does not support is absent."""
        attrs = {
            "verdict": self._findings.verdict,
            "statement": self.headline,
            "warnings": "\n".join(self.warnings),
        }
        if self.sources:
            attrs |= {f"source_{name}": getattr(self.sources[0], name) for name in _SOURCE_COLUMNS}
        if direction := self._findings.direction:
            attrs |= {"noise_azimuth": direction.azimuth, "noise_azimuth_error": direction.error}
        return attrs

    @property
    def variables(self) -> xr.Dataset:
        """The sources with their 95% regions, the noise's strength by azimuth, and the array's beam."""
        result = self._findings.azimuthal.copy(deep=True)
        if not self.sources:
            return result
        for name, attrs in _SOURCE_COLUMNS.items():
            result[f"source_{name}"] = ("source", [getattr(source, name) for source in self.sources], attrs)
        for index, name in enumerate(("latitude", "longitude")):
            outlines = [source.outline[index] for source in self.sources]
            result[f"outline_{name}"] = (("source", "vertex"), outlines, labels(name))
        return result

    def answer(self, of_the_map: bool) -> dict[str, Any]:
        """As JSON. The place is the source's own, unless there is none or that `of_the_map` is asked for."""
        found, findings = self._map.attrs, self._findings
        direction = findings.direction
        answer = {"verdict": findings.verdict, "statement": self.headline}
        answer |= {
            key: found[f"peak_{key}"]
            for key in ("latitude", "longitude", "amplitude", "azimuth", "length", "width")
        }
        answer |= {key: found[key] for key in ("velocity", "band", "region", "spacing", "stack", "pairs")}
        answer |= self._with_errors(of_the_map or self._setup.plain or bool(self._setup.anchor))
        return answer | {
            "anchor": found["anchor"] or None,
            "plain": self._setup.plain,
            "sources": [
                {name: getattr(source, name) for name in _SOURCE_COLUMNS}
                | {"outline": source.outline.T.tolist()}
                for source in self.sources
            ],
            "direction": direction and {"azimuth": direction.azimuth, "azimuth_error": direction.error},
            "body_waves": [
                {"slowness": 1 / wave.velocity, "azimuth": wave.azimuth if wave.has_azimuth else None}
                for wave in findings.body_waves
            ],
            "group_velocity": findings.direct.velocity if findings.direct.is_surface_wave else None,
            "warnings": self.warnings,
        }

    def _with_errors(self, of_the_map: bool) -> dict[str, Any]:
        """An error about a value of the map's is widened to hold the same interval."""
        found = self._map.attrs
        values: dict[str, Any] = dict.fromkeys(("error", "azimuth_error", "velocity_error"))
        if self.sources:
            source = self.sources[0]
            values |= {name: getattr(source, name) for name in ("error", "azimuth_error")}
            if self._setup.stack == "envelope":
                values["velocity_error"] = source.velocity_error + abs(source.velocity - found["velocity"])
            if not of_the_map:
                return values | {name: getattr(source, name) for name in ("latitude", "longitude", "azimuth")}
            values["error"] = geometry.farthest(
                (found["peak_latitude"], found["peak_longitude"]), *source.outline
            )
            values["azimuth_error"] = self._about_peak_azimuth(source.azimuth, source.azimuth_error)
        elif direction := self._findings.direction:
            if not self._setup.plain:
                return values | {"azimuth": direction.azimuth, "azimuth_error": direction.error}
            values["azimuth_error"] = self._about_peak_azimuth(direction.azimuth, direction.error)
        return values

    def _about_peak_azimuth(self, azimuth: float, error: float) -> float:
        return min(error + abs((azimuth - self._map.attrs["peak_azimuth"] + 180) % 360 - 180), 180)


def _place(source: Source) -> str:
    decimals = max(1, int(np.ceil(-np.log10(source.error / 5 / geometry.KM_PER_DEGREE))))
    place = geometry.format_place(source.latitude, source.longitude, decimals)
    return f"{place}, within {_length(source.error)}"


def _length(distance: float) -> str:
    return (
        f"{geometry.format_km(1000 * distance)} m" if distance < 1 else f"{geometry.format_km(distance)} km"
    )


def _azimuth(azimuth: float, error: float) -> str:
    return f"{round(azimuth) % 360}° ± {error:.0f}°"


def _velocity(source: Source) -> str:
    decimals = max(0, 1 - int(np.floor(np.log10(source.velocity_error))))
    return f"{source.velocity:.{decimals}f} ± {source.velocity_error:.{decimals}f} km/s"


def _body_wave(wave: BodyWave) -> str:
    kind = "Body waves" if wave.velocity > FASTEST_SURFACE_WAVE else "Faster waves, probably body waves,"
    if not wave.has_azimuth:
        return f"{kind} arrive near zero lag."
    return f"{kind} cross the array at about {wave.velocity:.2g} km/s, from {wave.azimuth:.0f}°."

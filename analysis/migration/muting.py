"""Taking the direct waves, their codas and body waves out of the traces before they are migrated."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from .. import geometry
from ..correlations import station_indices
from ..direct_wave import DirectWave
from .findings import BodyWave, Findings


@dataclass(frozen=True)
class Muting:
    """All from the `direct` wave on, if there is one, and a few `width`s in s about each body wave."""

    direct: DirectWave | None
    body_waves: tuple[BodyWave, ...]
    centre: geometry.Place
    width: float

    @classmethod
    def for_findings(cls, findings: Findings) -> "Muting | None":
        """None if there is nothing to take out, or it is too weak to move the map's peak."""
        outshone = any(source.dominant for source in findings.sources)
        in_the_way = findings.direct.is_surface_wave and findings.resolved and not outshone
        if not (in_the_way or findings.body_waves):
            return None
        direct = findings.direct if in_the_way else None
        return cls(direct, tuple(findings.body_waves), findings.centre, findings.width)

    @property
    def muted(self) -> str:
        """In words."""
        parts = {"direct waves": self.direct, "body waves": self.body_waves}
        return " and ".join(name for name, present in parts.items() if present)

    def gain(self, data: xr.Dataset, rows: slice, lag: np.ndarray) -> np.ndarray:
        """From 0 to 1 on (pair, lag), for some `rows` of the data."""
        distance = data["distance"].values[rows]
        clearance = np.full((len(distance), len(lag)), np.inf)
        if self.direct:
            clearance = self.direct.window(distance)[0][:, None] - np.abs(lag)
        position = geometry.east_north(self.centre, data["latitude"].values, data["longitude"].values)
        source, receiver = (ends[rows] for ends in station_indices(data))
        for wave in self.body_waves:
            arrival = np.array([wave.east, wave.north]) @ (position[:, source] - position[:, receiver])
            offset = lag - arrival[:, None] if wave.has_azimuth else np.abs(lag) - np.abs(arrival)[:, None]
            clearance = np.minimum(clearance, np.abs(offset) - 2 * self.width)
        return np.sin(np.pi / 2 * np.clip(clearance / self.width, 0, 1)) ** 2

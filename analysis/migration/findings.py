"""What a search for sources can find."""

import math
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from .. import geometry
from ..direct_wave import DirectWave
from .distant_noise import Direction


@dataclass(frozen=True)
class Source:
    """A place in degrees. Its `error` in km, and the others, hold 95% of the chance."""

    latitude: float
    longitude: float
    error: float
    outline: np.ndarray
    """The latitudes and longitudes of the 95% region's edge."""
    azimuth: float
    """From the array's centre."""
    azimuth_error: float
    velocity: float
    velocity_error: float
    significance: float
    """Standard deviations above diffuse noise."""
    pairs: int
    """That can tell its arrival from the direct waves."""
    height: float
    """Of its arrival in the median pair, as a share of the trace's highest."""
    dominant: bool
    """So much stronger than the direct waves that they cannot move it."""


@dataclass(frozen=True)
class BodyWave:
    """A plane wave far faster than surface waves. Its slowness, in s/km, points to where it comes from."""

    east: float
    north: float
    has_azimuth: bool
    """False if it reaches all stations at once, or comes from all sides."""

    @property
    def velocity(self) -> float:
        return 1 / max(math.hypot(self.east, self.north), 1e-9)

    @property
    def azimuth(self) -> float:
        return math.degrees(math.atan2(self.east, self.north)) % 360


@dataclass
class Findings:
    """All that the search found, strongest first."""

    direct: DirectWave
    centre: geometry.Place
    """Of the stations that were used."""
    width: float
    """Of an arrival, as in `Precursors`."""
    resolved: bool
    """Whether most pairs have room for an arrival between their two direct waves."""
    sources: list[Source] = field(default_factory=list)
    body_waves: list[BodyWave] = field(default_factory=list)
    direction: Direction | None = None
    obstacle: str = ""
    """Why these data could show no source, if there is such a reason."""
    warnings: list[str] = field(default_factory=list)
    azimuthal: xr.Dataset = field(default_factory=xr.Dataset)
    """The noise's `strength` by azimuth, and the array's `beam` by slowness."""

    @property
    def verdict(self) -> str:
        if self.sources:
            return "source"
        return "direction" if self.direction else "none"

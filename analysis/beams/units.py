"""How a slowness and an azimuth are written, with their errors."""

import math
from dataclasses import dataclass

from .. import geometry
from .paths import TELESEISMIC


@dataclass(frozen=True)
class SlownessUnit:
    """The unit in which slowness is shown, and how many of it make 1 s/km. Arguments are in s/km."""

    name: str
    scale: float

    @classmethod
    def at(cls, distance: float) -> "SlownessUnit":
        """For arrays so many km apart."""
        return cls("s/°", geometry.KM_PER_DEGREE) if distance > TELESEISMIC else cls("s/km", 1.0)

    @property
    def spelled_out(self) -> str:
        return self.name.replace("°", "degree")

    def text(self, slowness: float) -> str:
        return f"{slowness * self.scale:.3g} {self.name}"

    def digits(self, slowness: float, error: float | None) -> list[str]:
        """The value, and its error if it has one. The error sets the decimals, and is rounded up."""
        size = slowness * self.scale
        if error is None:
            return [f"{size:.3g}"]
        error = max(error * self.scale, 1e-3 * size, 1e-6)
        decimals = max(0, -math.floor(math.log10(error / 2)))
        rounded_up = math.ceil(error * 10**decimals) / 10**decimals
        return [f"{size:.{decimals}f}", f"{rounded_up:.{decimals}f}"]


def azimuth_digits(azimuth: float, error: float | None) -> list[str]:
    """The value, and its error if it has one, in whole degrees."""
    if error is None:
        return [f"{azimuth:.0f}°"]
    return [f"{azimuth:.0f}°", f"{max(math.ceil(error), 1)}°"]

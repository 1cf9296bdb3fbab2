"""One station in a table."""

import math
from dataclasses import dataclass

from ...analysis import geometry

Position = tuple[float, float, float]
"""Latitude and longitude in degrees, and elevation in metres or NaN."""


@dataclass(frozen=True)
class TableRow:
    network: str
    """Empty where the table has none."""
    code: str
    position: Position
    location: str = ""
    """Empty in a row that stands for the whole station."""


def apart(first: Position | None, second: Position | None) -> float:
    """In km, and infinite if either is unknown."""
    if first is None or second is None:
        return math.inf
    return 0.0 if first[:2] == second[:2] else float(geometry.distance_azimuth(*first[:2], *second[:2])[0])

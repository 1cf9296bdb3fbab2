"""One station in a table."""

from dataclasses import dataclass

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

"""The `long_name` and `units` that every variable carries."""

from typing import Any

STANDARD = {
    "ccf": ("correlation", "1"),
    "substack": ("correlation sub-stack", "1"),
    "lag": ("lag", "s"),
    "distance": ("distance between the stations", "km"),
    "azimuth": ("azimuth from source to receiver", "degrees"),
    "windows": ("windows stacked", "1"),
    "days": ("days stacked", "1"),
    "latitude": ("latitude", "degrees_north"),
    "longitude": ("longitude", "degrees_east"),
    "elevation": ("elevation", "m"),
    "velocity": ("velocity", "km/s"),
    "frequency": ("frequency", "Hz"),
}


def described(what: str, units: str = "1") -> dict[str, Any]:
    return {"long_name": what, "units": units}


def labels(name: str) -> dict[str, str]:
    """The `long_name` and `units` of a standard variable."""
    return described(*STANDARD[name])

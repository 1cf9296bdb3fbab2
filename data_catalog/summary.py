"""What a dataset holds, as plain values."""

import json
from typing import Any

import xarray as xr

from ..analysis.correlations import is_one_sided, sample_interval
from ..analysis.correlations import is_synthetic as is_synthetic


def summarise(data: xr.Dataset) -> dict[str, Any]:
    """Everything here can be written as JSON, and none of it needs the traces."""
    return {
        "format_version": int(data.attrs["format_version"]),
        "synthetic": is_synthetic(data),
        "component": str(data.attrs["component"]),
        "stations": data.sizes["station"],
        "pairs": data.sizes["pair"],
        "substacks": data.sizes["time"] if "substack" in data else 0,
        "sampling_rate": float(f"{1 / sample_interval(data):.9g}"),
        "lags": [float(data["lag"][0]), float(data["lag"][-1])],
        "one_sided": is_one_sided(data),
        "distances": [float(data["distance"].min()), float(data["distance"].max())],
        "credit": str(data.attrs["credit"]),
        "history": str(data.attrs["history"]).splitlines(),
        "warnings": import_warnings(data),
    }


def import_warnings(data: xr.Dataset) -> list[str]:
    return str(data.attrs.get("import_warnings", "")).splitlines()


def true_answer(data: xr.Dataset) -> str:
    """What was planted in a synthetic set, in words. For labels only: no analysis may read it."""
    return str(data.attrs.get("true_answer", ""))


def planted_places(data: xr.Dataset) -> list[tuple[float, float]]:
    """Latitude and longitude of whatever was planted. For labels only, like `true_answer`."""
    return [(latitude, longitude) for latitude, longitude in json.loads(data.attrs.get("true_places", "[]"))]

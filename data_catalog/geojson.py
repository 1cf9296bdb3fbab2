"""Cells as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import xarray as xr
from shapely import affinity

from ..analysis.checks import InputError
from ..analysis.geometry import from_east_north
from .drafts import write_atomically
from .outputs import check_not_input
from .paths import PathLike
from .storage import check_not_imported

_SUFFIXES = (".geojson", ".json")


def save_geojson(cells: xr.Dataset, path: PathLike) -> None:
    """Write the result of `coda_q_cells`, atomically, as polygons with its variables as properties."""
    path = check_geojson_output(path)
    check_not_imported(path)
    write_atomically(path, to_geojson(cells))


def check_geojson_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> Path:
    path = Path(path).expanduser()
    if path.suffix.lower() not in _SUFFIXES or not path.parent.is_dir() or path.is_dir():
        raise InputError(f"Cannot write {path}: give a name that ends in .geojson, in a folder that exists.")
    check_not_input(path, inputs)
    return path


def to_geojson(cells: xr.Dataset) -> bytes:
    if "bounds" not in cells.coords:
        raise InputError("GeoJSON takes the result of coda_q_cells.")
    frame = cells.drop_dims(["edge", "corner"]).to_dataframe()
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    features = [
        {"type": "Feature", "geometry": _outline(cells.attrs["centre"], bounds), "properties": row}
        for bounds, row in zip(cells["bounds"].values, rows, strict=True)
    ]
    about = {key: np.asarray(value).tolist() for key, value in cells.attrs.items() if key != "correlation"}
    return json.dumps(
        {"type": "FeatureCollection", "noisescope": about, "features": features}, allow_nan=False
    ).encode()


def _outline(centre: tuple[float, float], bounds: np.ndarray) -> dict[str, Any]:
    """Cut at 180 degrees, and closed over a pole that lies inside."""
    west, east, south, north = bounds
    ring = shapely.box(west, south, east, north).segmentize(max(25, (east - west) / 16)).exterior  # type: ignore[attr-defined]
    latitude, longitude = from_east_north(centre, *np.array(ring.coords).T)
    points = np.column_stack([np.unwrap(longitude, period=360), latitude])
    if abs(points[-1, 0] - points[0, 0]) > 180:
        pole = np.copysign(90, latitude[0])
        points = np.vstack([points, [points[-1, 0], pole], [points[0, 0], pole]])
    whole = shapely.make_valid(shapely.Polygon(points))
    turns = [
        shapely.clip_by_rect(affinity.translate(whole, shift), -180, -90, 180, 90) for shift in (-360, 0, 360)
    ]
    parts = [
        shapely.orient_polygons(part)
        for part in shapely.get_parts(shapely.union_all(turns, grid_size=1e-7))
        if part.area > 0
    ]
    rings = [[np.round(part.exterior.coords, 7).tolist()] for part in parts]  # type: ignore[attr-defined]
    return (
        {"type": "Polygon", "coordinates": rings[0]}
        if len(rings) == 1
        else {"type": "MultiPolygon", "coordinates": rings}
    )

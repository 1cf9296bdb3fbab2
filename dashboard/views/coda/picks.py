"""The path, station or cell that a tap on the map means."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ....analysis import geometry
from ....analysis.checks import counted
from ....analysis.coda.quadtree import in_cell
from ....analysis.coda.wording import with_error
from .plots import ray_count


@dataclass(frozen=True)
class Pick:
    """What was tapped: its traces, and its place or outline."""

    title: str
    traces: np.ndarray
    latitude: np.ndarray
    longitude: np.ndarray


def nearest_mean(result: xr.Dataset, table: xr.Dataset, point: tuple | None) -> Pick:
    """The station or cell at the tap. Before any tap, the well-sampled one of lowest Q."""
    dim = "cell" if "cell" in table.dims else "station"
    if point is None:
        count = ray_count(table).values
        q = np.nan_to_num(table["coda_q"].values, nan=1e30)
        row = np.where(count >= np.median(count), q, np.inf).argmin()
    elif dim == "cell":
        (east, north), bounds = geometry.east_north(table.attrs["centre"], *point), table["bounds"].values.T
        row = np.max(
            [bounds[0] - east, east - bounds[1], bounds[2] - north, north - bounds[3]], axis=0
        ).argmin()
    else:
        row = geometry.distance_azimuth(
            point[0], point[1], table["latitude"].values, table["longitude"].values
        )[0].argmin()
    one = table.isel({dim: row})
    if dim == "cell":
        name = "Cell"
        mask = in_cell(result, one)
        places = [one[f"corner_{x}"].values[[0, 1, 2, 3, 0]] for x in ("latitude", "longitude")]
    else:
        name = one["station"].item()
        places = [np.atleast_1d(one[x].values) for x in ("latitude", "longitude")]
        mask = (result["ends"].values == list(result["station"].values).index(name)).any(axis=0)
    value = with_error(float(one["coda_q"]), float(one["coda_q_error"]))
    title = f"{name}: Q {value}, {counted(int(ray_count(one)), 'ray')}"
    return Pick(title, np.flatnonzero(mask & result["eligible"].values), places[0], places[1])


def nearest_path(
    frame: Any, stations: np.ndarray, result: xr.Dataset, accepted: np.ndarray, point: tuple | None
) -> Pick:
    """`stations` are in the map's x and y. Before any tap, the path with the clearest direct wave."""
    ends, scale = result["ends"].values, np.array([[frame.x_scale], [1]])
    if point is None:
        trace = accepted[result["snr"].values[accepted].argmax()]
    else:
        tap = np.reshape(frame.to_plot(*point), (2, 1))
        start, end = ((stations[:, end[accepted]] - tap) * scale for end in ends)
        share = np.clip(
            -np.sum(start * (end - start), 0) / np.maximum(np.sum((end - start) ** 2, 0), 1e-30), 0, 1
        )
        trace = accepted[np.hypot(*(start + share * (end - start))).argmin()]
    sides = np.flatnonzero(result["pair"].values == result["pair"].values[trace])
    sides = sides[np.argsort(sides != trace)]
    q, error, reason = (result[name].values for name in ("q", "q_error", "reason"))
    values = " and ".join(
        str(reason[side]) or with_error(float(q[side]), float(error[side])) for side in sides
    )
    places = (result[name].values[ends[:, trace]] for name in ("latitude", "longitude"))
    return Pick(
        f"Path's two sides: {values}" if len(sides) > 1 else f"Path: {values}",
        sides,
        next(places),
        next(places),
    )

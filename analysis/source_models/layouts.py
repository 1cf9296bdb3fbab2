"""Layouts of point sources. Each is a Dataset of `latitude`, `longitude` and `strength` on `point`."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .. import checks, geometry
from ..checks import InputError
from ..grid import check_region, longitude_span
from ..labels import described, labels

MAX_SOURCES = 10_000


def point_sources(latitude: ArrayLike, longitude: ArrayLike, strength: ArrayLike = 1.0) -> xr.Dataset:
    """One source or several at the given places, in degrees. `strength` is a relative amplitude."""
    try:
        columns = np.array(np.broadcast_arrays(latitude, longitude, strength), float).reshape(3, -1)
    except ValueError:
        raise InputError("Give one latitude, longitude and strength for each source, as numbers.") from None
    _check_count(columns.shape[1])
    for place in columns[:2].T:
        checks.place(*place)
    if not (np.isfinite(columns[2]).all() and columns[2].min() >= 0 and columns[2].max() > 0):
        raise InputError("Source strengths must be 0 or more, and at least one must be above 0.")
    variables = {
        "latitude": ("point", columns[0], labels("latitude")),
        "longitude": ("point", geometry.wrap_longitude(columns[1]), labels("longitude")),
        "strength": ("point", columns[2], described("relative amplitude")),
    }
    return xr.Dataset(variables, attrs={"layout": "points"})


def grid_sources(region: Sequence[float], count: int = 400) -> xr.Dataset:
    """A square grid over (west, east, south, north), of the square number nearest to `count`."""
    region = check_region(region)
    side = round(math.sqrt(_check_count(count)))
    fractions = (np.arange(side) + 0.5) / side
    latitude = region[2] + fractions[:, None] * (region[3] - region[2])
    longitude = geometry.wrap_longitude(region[0] + fractions * longitude_span(region))
    return point_sources(latitude, longitude).assign_attrs(layout="grid")


def random_sources(region: Sequence[float], count: int = 100, *, seed: int = 0) -> xr.Dataset:
    """Sources at random over (west, east, south, north), evenly by area."""
    region = check_region(region)
    random, count = np.random.default_rng(seed), _check_count(count)
    lowest, highest = np.sin(np.radians(region[2:]))
    latitude = np.degrees(np.arcsin(random.uniform(lowest, highest, count)))
    longitude = geometry.wrap_longitude(region[0] + random.uniform(0, longitude_span(region), count))
    return point_sources(latitude, longitude).assign_attrs(layout="random", seed=seed)


def arc_sources(
    latitude: float,
    longitude: float,
    radius: float,
    count: int = 100,
    *,
    azimuths: Sequence[float] = (0, 360),
) -> xr.Dataset:
    """Sources `radius` km from a centre, evenly from the first of `azimuths` clockwise to the second."""
    first, last = checks.numbers("azimuths", azimuths, "FROM TO")
    azimuth = first + ((last - first) % 360 or 360) * (np.arange(_check_count(count)) + 0.5) / count
    places = geometry.destination(
        *checks.place(latitude, longitude), azimuth, checks.positive("radius", radius, "km")
    )
    return point_sources(*places).assign_attrs(layout="arc")


def cluster_sources(
    latitude: float, longitude: float, radius: float, count: int = 20, *, seed: int = 0
) -> xr.Dataset:
    """Sources at random within `radius` km of a centre."""
    random, count = np.random.default_rng(seed), _check_count(count)
    distance = checks.positive("radius", radius, "km") * np.sqrt(random.random(count))
    places = geometry.destination(*checks.place(latitude, longitude), random.uniform(0, 360, count), distance)
    return point_sources(*places).assign_attrs(layout="cluster", seed=seed)


def coast_sources(coasts: Sequence[np.ndarray], count: int = 100) -> xr.Dataset:
    """Sources evenly along lines of (longitude, latitude) rows, such as `data_catalog.coastlines` gives."""
    segments = [np.hstack([line[:-1], line[1:]]) for line in map(np.asarray, coasts) if len(line) > 1]
    if not segments:
        raise InputError("There is no coast in this region. Choose a wider region or another layout.")
    longitude, latitude, to_longitude, to_latitude = np.vstack(segments).T
    length, azimuth = geometry.distance_azimuth(latitude, longitude, to_latitude, to_longitude)
    ends = np.cumsum(length)
    along = ends[-1] * (np.arange(_check_count(count)) + 0.5) / count
    on = np.searchsorted(ends, along)
    places = geometry.destination(latitude[on], longitude[on], azimuth[on], along - ends[on] + length[on])
    return point_sources(*places).assign_attrs(layout="coast")


def _check_count(count: int) -> int:
    return checks.whole("number of sources", count, (1, MAX_SOURCES))

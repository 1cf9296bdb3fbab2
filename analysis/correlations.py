"""The correlation dataset in memory: how to build one, and what every method asks of it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from . import checks, geometry
from .checks import InputError
from .labels import STANDARD, labels

FORMAT_VERSION = 1

_CHUNK_SAMPLES = 1_000_000


def build(
    ccf: ArrayLike,
    lag: ArrayLike,
    pairs: Sequence[tuple[str, str]],
    stations: Mapping[str, Sequence[float]],
    **attrs: Any,
) -> xr.Dataset:
    """`stations` maps each id to its latitude, longitude and, if known, elevation."""
    latitude, longitude, elevation = np.array([(*row, np.nan)[:3] for row in stations.values()], float).T
    data = xr.Dataset(
        {"ccf": (("pair", "lag"), np.asarray(ccf, np.float32))},
        {
            "lag": np.asarray(lag, float),
            "source": ("pair", np.array([source for source, _ in pairs], object)),
            "receiver": ("pair", np.array([receiver for _, receiver in pairs], object)),
            "station": np.array(list(stations), object),
            "latitude": ("station", latitude),
            "longitude": ("station", longitude),
            "elevation": ("station", elevation),
        },
        attrs,
    )
    return completed(data)


def completed(data: xr.Dataset) -> xr.Dataset:
    """Work out distance and azimuth from the coordinates, and fill in labels and missing attributes."""
    latitude, longitude = data["latitude"].values, geometry.wrap_longitude(data["longitude"].values)
    source, receiver = station_indices(data)
    distance, azimuth = geometry.distance_azimuth(
        latitude[source], longitude[source], latitude[receiver], longitude[receiver]
    )
    data = data.assign_coords(
        longitude=("station", longitude), distance=("pair", distance), azimuth=("pair", azimuth)
    ).copy()
    for name in STANDARD.keys() & data.variables.keys():
        data[name].attrs = labels(name) | data[name].attrs
    defaults = {"component": "ZZ", "synthetic": 0, "credit": "", "history": ""}
    data.attrs = {"format_version": FORMAT_VERSION} | defaults | data.attrs
    return data


def with_history(data: xr.Dataset, step: str) -> xr.Dataset:
    return data.assign_attrs(history=f"{data.attrs.get('history', '')}\n{step}".strip())


def provenance(data: xr.Dataset) -> dict[str, Any]:
    """The attributes that every result inherits from its data."""
    return {key: data.attrs[key] for key in ("synthetic", "credit", "component") if key in data.attrs}


def is_synthetic(data: xr.Dataset) -> bool:
    return str(data.attrs.get("synthetic", 0)).lower() in ("1", "true")


def station_indices(data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """For each pair, the positions of its source and receiver along `station`."""
    stations = pd.Index(data["station"].values)
    return stations.get_indexer(data["source"].values), stations.get_indexer(data["receiver"].values)


def station_index(data: xr.Dataset, station: str) -> int:
    ids = list(data["station"].values)
    if station not in ids:
        raise InputError(f"There is no station {station!r}. The ids are {checks.some_of(ids)}.")
    return ids.index(station)


def take_pairs(data: xr.Dataset, keep: np.ndarray) -> xr.Dataset:
    """The pairs that a mask keeps, with only the stations that they use."""
    return without_idle_stations(data if keep.all() else data.isel(pair=np.flatnonzero(keep)))


def without_idle_stations(data: xr.Dataset) -> xr.Dataset:
    return data.isel(station=np.unique(station_indices(data)))


def with_traces(data: xr.Dataset, traces: np.ndarray, lag: np.ndarray) -> xr.Dataset:
    """The same pairs with other traces on other lags, and no sub-stacks."""
    frame = data.drop_dims(["lag", "time"], errors="ignore").assign_coords(lag=("lag", lag, labels("lag")))
    return frame.assign(ccf=(("pair", "lag"), traces, labels("ccf")))


def turned_round(data: xr.Dataset, turned: np.ndarray) -> xr.Dataset:
    """The same waves, with the pairs of a mask stored the other way. The lags are cut to be symmetric."""
    data = data.copy()
    if turned.any() and not is_one_sided(data):
        lag = data["lag"].values
        data = data.isel(lag=np.abs(lag) < min(-lag[0], lag[-1]) + sample_interval(data) / 2)
        for name in {"ccf", "substack"} & set(data.data_vars):
            values = data[name].transpose(..., "pair", "lag")
            data[name] = values.copy(data=np.where(turned[:, None], values.values[..., ::-1], values.values))
    ends = data["source"].values, data["receiver"].values
    source, receiver = np.where(turned, ends[::-1], ends)
    return completed(data.assign_coords(source=("pair", source), receiver=("pair", receiver)))


def station_ranges(data: xr.Dataset, latitude: float, longitude: float) -> tuple[np.ndarray, np.ndarray]:
    """For each pair, the km from a place to its source and to its receiver."""
    place = checks.place(latitude, longitude)
    distance = geometry.distance_azimuth(*place, data["latitude"].values, data["longitude"].values)[0]
    source, receiver = station_indices(data)
    return distance[source], distance[receiver]


def sample_interval(data: xr.Dataset) -> float:
    lag = data["lag"].values
    return float((lag[-1] - lag[0]) / (len(lag) - 1))


def is_one_sided(data: xr.Dataset) -> bool:
    return bool(abs(data["lag"].values[0]) < sample_interval(data) / 2)


def trace_chunks(traces: xr.DataArray) -> Iterator[tuple[slice, np.ndarray]]:
    """Rows of a (pair, lag) array a few megabytes at a time, so that a lazy set is never loaded whole."""
    step = max(1, _CHUNK_SAMPLES // traces.sizes["lag"])
    for start in range(0, traces.sizes["pair"], step):
        rows = slice(start, start + step)
        yield rows, read_traces(traces.variable.isel(pair=rows))


def read_traces(traces: xr.Variable) -> np.ndarray:
    """As a (pair, lag) array. Damage in a lazily opened set shows only now."""
    try:
        return traces.transpose("pair", "lag").values
    except (OSError, RuntimeError) as error:
        origin = traces.encoding.get("source", "The dataset")
        raise InputError(f"{origin} is damaged or gone ({error}). Copy or import it again.") from error


def has_signal(traces: np.ndarray) -> np.ndarray:
    """False for each trace that is constant or holds a NaN or an infinity."""
    return np.isfinite(traces).all(axis=-1) & (traces != traces[..., :1]).any(axis=-1)

"""The checks that a correlation dataset passes before it is opened or saved."""

import numpy as np
import pandas as pd
import xarray as xr

from ..analysis.checks import InputError, some_of
from ..analysis.correlations import FORMAT_VERSION, completed
from ..analysis.repeats import each_pair_once
from .summary import import_warnings

MIN_LAGS = 8

_REQUIRED = {
    "ccf": ("pair", "lag"),
    "lag": ("lag",),
    "source": ("pair",),
    "receiver": ("pair",),
    "station": ("station",),
    "latitude": ("station",),
    "longitude": ("station",),
}
_OPTIONAL = {
    "elevation": ("station",),
    "windows": ("pair",),
    "days": ("pair",),
    "substack": ("time", "pair", "lag"),
}
_IDS = ("source", "receiver", "station")


def validated(data: xr.Dataset, origin: str) -> xr.Dataset:
    """The dataset in its standard form, without reading the traces. Errors begin with `origin`."""
    try:
        _check_version(data)
        _check_layout(data)
        data = _standardised(data)
        _check_lags(data["lag"].values)
        _check_stations(data)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return completed(data)


def without_repeats(data: xr.Dataset) -> xr.Dataset:
    """Each pair once, with a notice among the `import_warnings` if any was listed twice."""
    data, notices = each_pair_once(data)
    return data.assign_attrs(import_warnings="\n".join(import_warnings(data) + notices)) if notices else data


def _check_version(data: xr.Dataset) -> None:
    version = data.attrs.get("format_version")
    if version is None:
        raise InputError(
            "not a noisescope correlation dataset (it has no format_version). "
            "Make one with `noisescope import`."
        )
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(f"format_version must be a whole number from 1, not {version!r}.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {version} comes from a later noisescope; this one reads up to "
            f"{FORMAT_VERSION}. Upgrade noisescope to open it."
        )


def _check_layout(data: xr.Dataset) -> None:
    if missing := [name for name in _REQUIRED if name not in data.variables]:
        raise InputError(f"a correlation dataset needs {', '.join(missing)}, which this one lacks.")
    for name, dims in (_REQUIRED | _OPTIONAL).items():
        if name not in data.variables:
            continue
        if sorted(map(str, data[name].dims)) != sorted(dims):
            raise InputError(f"{name} must lie on ({', '.join(dims)}), not on {data[name].dims}.")
        if name not in _IDS and data[name].dtype.kind not in "fiu":
            raise InputError(f"{name} must hold real numbers, not {data[name].dtype}.")
    if not data.sizes["pair"]:
        raise InputError("the dataset holds no pairs.")
    if "substack" in data and (data["time"].dtype.kind != "M" or not data.sizes["time"]):
        raise InputError("sub-stacks need a time coordinate with at least one date.")


def _standardised(data: xr.Dataset) -> xr.Dataset:
    ids = {name: (data[name].dims, np.array(data[name].values.tolist(), str).astype(object)) for name in _IDS}
    data = data.assign_coords(ids).transpose("time", "pair", "lag", ..., missing_dims="ignore")
    if "elevation" not in data.variables:
        data["elevation"] = ("station", np.full(data.sizes["station"], np.nan))
    if data["ccf"].dtype != np.float32:
        data["ccf"] = data["ccf"].astype(np.float32)
    data = data.set_coords(["latitude", "longitude", "elevation"])
    return data.assign_coords(
        {name: data[name].variable.load() for name in data.coords if name not in data.dims}
    )


def _check_lags(lag: np.ndarray) -> None:
    if len(lag) < MIN_LAGS:
        raise InputError(f"a trace needs at least {MIN_LAGS} lags, not {len(lag)}.")
    even = np.linspace(lag[0], lag[-1], len(lag))
    interval = even[1] - even[0]
    if not (interval > 0 and np.abs(lag - even).max() < 0.02 * interval):
        raise InputError("lag must rise in even steps. Resample the traces.")
    if not lag[0] - interval / 2 < 0 < lag[-1]:
        raise InputError(
            f"lag must include zero and some positive lags, but runs from {lag[0]:g} to {lag[-1]:g} s."
        )


def _check_stations(data: xr.Dataset) -> None:
    ids = pd.Index(data["station"].values)
    if ids.has_duplicates:
        raise InputError(f"station lists {some_of(list(ids[ids.duplicated()]))} more than once.")
    if unknown := sorted({*data["source"].values, *data["receiver"].values} - set(ids)):
        raise InputError(f"pairs name {some_of(unknown)}, which station does not list.")
    on_earth = (np.abs(data["latitude"].values) <= 90) & (np.abs(data["longitude"].values) <= 360)
    if not on_earth.all():
        raise InputError(
            f"the latitude or longitude of {some_of(list(ids[~on_earth]))} is missing or not in degrees."
        )

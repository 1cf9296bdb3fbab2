"""What an array can resolve, and where it aliases."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import defaults, filtering
from ..checks import InputError
from ..correlations import provenance, sample_interval
from ..rounding import significant
from .arrays import Array
from .beamformer import Beamformer
from .choosing import members
from .defaults import check_max_slowness
from .slices import beam_labels
from .units import SlownessUnit

_LINE = 0.1  # of its length, in width
_HALF_POWER = 1.67  # radians over the array, across the main lobe
_FREQUENCIES = 24


def array_response(
    data: xr.Dataset,
    array: str | Sequence[str],
    *,
    band: Sequence[float] | None = None,
    max_slowness: float | None = None,
) -> xr.DataArray:
    """One array's beam power for a wave from straight below, averaged over `band`, on (north, east) in s/km.

    The attribute `resolution` is the main lobe's width at half power in s/km, along the array's long and
    short axis. `aliasing` is the slowness × frequency, per km, from which the stations' usual `spacing`
    aliases, and `aliasing_slowness` that slowness at the top of the band. `warnings` says what the array
    cannot resolve.
    """
    stations = Array.of(data.isel(station=members(data, array)))
    if stations.is_point:
        raise InputError("A single station has no array response. Choose several.")
    if max_slowness is not None:
        check_max_slowness(max_slowness)
    corners = defaults.resolve_band(data, band)
    return response(stations, corners, sample_interval(data), max_slowness).assign_attrs(provenance(data))


def response(array: Array, band: filtering.Band, interval: float, max_slowness: float | None) -> xr.DataArray:
    aliasing, centre = 0.5 / array.spacing, float(np.mean(band))
    axis = np.linspace(-1, 1, 161) * (max_slowness or significant(2.4 * aliasing / centre))
    frequency = np.linspace(*band, _FREQUENCIES)
    weight, power = filtering.gain(frequency, band, interval) ** 2, np.zeros((len(axis), len(axis)))
    for share, one in zip(weight / weight.sum(), frequency, strict=True):
        east, north = np.exp(2j * np.pi * one * axis[:, None] * array.offsets[:, None])
        power += share * np.abs(north @ east.T / len(array.ids)) ** 2
    spread = array.axes[0]
    attrs = {"long_name": "array response", "units": "1", "band": band, "stations": " ".join(array.ids)}
    attrs |= {
        "resolution": tuple(
            _HALF_POWER / (2 * np.pi * centre * x) if x > 1e-4 * spread[0] else math.inf for x in spread
        ),
        "spacing": array.spacing,
        "aperture": 2 * array.radius,
        "aliasing": aliasing,
        "aliasing_slowness": aliasing / band[1],
        "warnings": "\n".join(_line_warning(array, "This")),
    }
    coords = {name: (name, axis, beam_labels(name)) for name in ("north", "east")}
    return xr.DataArray(power, coords, ("north", "east"), "response", attrs)


def array_warnings(former: Beamformer, slowest: np.ndarray) -> list[str]:
    """`slowest` is the greatest slowness of interest at each array."""
    arrays, warnings, aliased = former.arrays, [], []
    for array, role, slowness in zip(arrays.arrays, ("source", "receiver"), slowest, strict=True):
        if array.is_point:
            continue
        warnings += _line_warning(array, f"The {role}")
        if slowness * former.band[1] > 0.5 / array.spacing or _has_twin(array, former, slowness):
            onset = SlownessUnit.at(arrays.distance).text(0.5 / array.spacing / former.band[1])
            aliased.append(f"{onset} at the {role} array")
        if array.phase_spread(array.axes[1][:, 0] * former.max_slowness, former.centre) < 1:
            warnings.append(
                f"The {role} array is too small beside these wavelengths to resolve slowness well."
            )
    if aliased:
        warnings.append(
            f"The search reaches into spatial aliasing, which at {former.band[1]:.4g} Hz starts from "
            f"{' and '.join(aliased)}."
        )
    if arrays.are_close:
        warnings.append(
            "The arrays are so close that waves are not plane: "
            "weak arrivals may be remainders of strong ones, and errors too small."
        )
    return warnings


def _has_twin(array: Array, former: Beamformer, slowness: float) -> bool:
    """Whether, at the top of the band, a wave this slow has a false peak within the search."""
    spread, directions = array.axes
    reach = 2 * np.pi * former.band[1] * (former.max_slowness + slowness)
    along = np.linspace(-reach, reach, 201)
    across = np.linspace(-reach, reach, 201) * (spread[1] > _LINE * spread[0])
    x, y = directions.T @ array.offsets
    power = np.abs(np.exp(1j * along[:, None] * x) @ np.exp(1j * y[:, None] * across) / len(x)) ** 2
    beside = np.hypot(along[:, None] * spread[0], across * spread[1]) > 2
    return bool((power[beside & (np.hypot(along[:, None], across) <= reach)] > 0.8).any())


def _line_warning(array: Array, subject: str) -> list[str]:
    spread, directions = array.axes
    if spread[1] > _LINE * spread[0]:
        return []
    strike = math.degrees(math.atan2(*directions[:, 0])) % 180
    return [
        f"{subject} array is nearly a straight line along {strike:.0f}°. It resolves only the slowness along "
        "that line: not the part across it, and so not the azimuth or the side that a wave comes from."
    ]

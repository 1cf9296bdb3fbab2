"""The geometry of two arrays, and the pairs between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from .. import checks, defaults, geometry
from ..checks import InputError, UnsuitableError
from ..correlations import is_one_sided, station_indices, take_pairs, turned_round, with_history
from ..filtering import Band
from ..repeats import each_pair_once
from ..traces import usable_pairs
from .choosing import Choice, both_arrays, joining


@dataclass(frozen=True, eq=False)
class Array:
    """The stations on one side of the beam."""

    ids: np.ndarray
    centre: tuple[float, float]
    offsets: np.ndarray
    """Km east and north of the centre, on (2, station)."""

    @classmethod
    def of(cls, stations: xr.Dataset) -> "Array":
        places = stations["latitude"].values, stations["longitude"].values
        centre = geometry.centre(*places)
        offsets = geometry.east_north(centre, *places)
        return cls(stations["station"].values, centre, offsets - offsets.mean(axis=1, keepdims=True))

    @cached_property
    def radius(self) -> float:
        return float(np.hypot(*self.offsets).max())

    @property
    def is_point(self) -> bool:
        return self.radius < 1e-6

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.offsets @ self.offsets.T / len(self.ids)

    @cached_property
    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """The stations' spread in km along their long and short axis, and those axes as columns."""
        variance, directions = np.linalg.eigh(self.covariance)
        return np.sqrt(np.maximum(variance[::-1], 0)), directions[:, ::-1]

    @cached_property
    def spacing(self) -> float:
        """The usual km to the nearest neighbour."""
        sites = np.unique(self.offsets.T.round(6), axis=0)
        return float(np.median(KDTree(sites).query(sites, 2)[0][:, 1]))  # type: ignore[index]

    def phase_spread(self, slowness: np.ndarray, frequency: float) -> float:
        """The radians, root mean square over the stations, by which this slowness differs from none."""
        return float(2 * np.pi * frequency * np.sqrt(max(slowness @ self.covariance @ slowness, 0)))


class ArrayPair:
    """Two arrays and `data`, their usable pairs as stored. Those that run the other way are `turned`.

    `ends` holds each pair's position in the source array and in the receiver array. `leaving` and `arriving`
    are the azimuths of travel along the direct path at the two centres, which are `distance` km apart.
    """

    def __init__(self, data: xr.Dataset, source: Choice = None, receiver: Choice = None) -> None:
        self._whole_set = data
        self._is_named = source is not None or receiver is not None
        data, self.repeats = each_pair_once(data)
        first, second = both_arrays(data, source, receiver)
        if (shared := first & second).any():
            raise InputError(
                f"The arrays overlap: {checks.some_of(list(data['station'].values[shared]))} would be in "
                "both. Choose arrays with no station in common."
            )
        if not (keep := joining(first, second, station_indices(data))).any():
            raise InputError("No pair joins the two arrays. Choose arrays whose stations were correlated.")
        in_source, data = set(data["station"].values[first]), take_pairs(data, keep)
        if not (usable := usable_pairs(data)).any():
            raise UnsuitableError("Every trace between the arrays is flat or holds NaN.")
        self.left_out, self.data = int((~usable).sum()), take_pairs(data, usable)
        is_source = np.array([name in in_source for name in self.data["station"].values])
        start, end = station_indices(self.data)
        self.turned = ~is_source[start]
        position = np.where(is_source, is_source.cumsum(), (~is_source).cumsum()) - 1
        self.ends = position[np.where(self.turned, [end, start], [start, end])]
        self.source, self.receiver = (
            Array.of(self.data.isel(station=mask)) for mask in (is_source, ~is_source)
        )
        self.arrays = self.source, self.receiver
        self.distance, self.leaving = map(
            float, geometry.distance_azimuth(*self.source.centre, *self.receiver.centre)
        )
        self.arriving = (
            float(geometry.distance_azimuth(*self.receiver.centre, *self.source.centre)[1] + 180) % 360
        )

    @cached_property
    def band_of_the_set(self) -> Band:
        return defaults.resolve_band(self._whole_set, None)

    def resolve_band(self, band: Sequence[float] | None) -> Band:
        """By default the whole set's, as in every method. Arrays that were named get that of their pairs."""
        if band is None and not self._is_named:
            return self.band_of_the_set
        return defaults.resolve_band(self.data, band)

    @property
    def are_close(self) -> bool:
        """Whether the arrays are so close that the waves between them are not plane."""
        return self.distance < 1.5 * (self.source.radius + self.receiver.radius)

    @property
    def degrees(self) -> float:
        return float(geometry.arc_degrees(*self.source.centre, *self.receiver.centre))

    @property
    def lag_limits(self) -> tuple[float, float]:
        """Of the lags that every pair has once it is turned."""
        first, last = self.data["lag"].values[[0, -1]]
        if is_one_sided(self.data):
            return -float(last), float(last)
        limits = np.array([(-last, -first) if turned else (first, last) for turned in set(self.turned)])
        return float(limits[:, 0].max()), float(limits[:, 1].min())


def between_arrays(
    data: xr.Dataset, source_array: Choice = None, receiver_array: Choice = None
) -> xr.Dataset:
    """The pairs that join two arrays, each turned to run from the source array. `binned_section` bins them.

    An array is a list of ids or globs, one string of them such as `"SY.A* !SY.A11"`, or a name from
    `find_arrays`. One that is left out is the cluster that has most pairs with the other.
    """
    return oriented(ArrayPair(data, source_array, receiver_array))


def oriented(arrays: ArrayPair, substacks: bool = True) -> xr.Dataset:
    data = arrays.data if substacks else arrays.data.drop_dims("time", errors="ignore")
    return with_history(turned_round(data, arrays.turned), "kept the pairs between two arrays")

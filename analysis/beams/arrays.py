"""Choosing two arrays, and the pairs between them."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy.cluster import hierarchy
from scipy.spatial import KDTree

from .. import checks, defaults, geometry
from ..checks import InputError, UnsuitableError
from ..correlations import (
    is_one_sided,
    station_indices,
    take_pairs,
    turned_round,
    with_history,
)
from ..selection import matching, split_globs
from ..traces import usable_pairs

Choice = str | Sequence[str] | None

MAX_CLUSTERED = 5000

_CLUSTER = re.compile(r"cluster:(\d{1,6})")
_GAP = 2.5


def find_arrays(data: xr.Dataset) -> dict[str, list[str]]:
    """The stations in clusters, largest first, under the names `cluster:1`, `cluster:2` and so on.

    Clusters part at the most marked jump in the distance to the nearest neighbour. Where there is no jump of
    2.5 times, the stations are split into two compact halves. Any argument for an array takes these names.
    """
    ids = data["station"].values
    if len(ids) > MAX_CLUSTERED:
        raise InputError(f"Clustering takes {MAX_CLUSTERED:,} stations, not {len(ids):,}. Name both arrays.")
    if len(ids) < 3:
        return {f"cluster:{number + 1}": [name] for number, name in enumerate(ids)}
    points = geometry.unit_vector(data["latitude"].values, data["longitude"].values).T
    tree = hierarchy.linkage(points, "single")
    links = tree[(len(tree) - 1) // 2 :, 2]
    jump = links[1:] / np.maximum(links[:-1], 1e-3 * links[-1] / len(ids) + 1e-15)
    if jump.max() >= _GAP:
        label = hierarchy.fcluster(tree, links[jump.argmax()], "distance")
    else:
        label = hierarchy.fcluster(hierarchy.linkage(points, "ward"), 2, "maxclust")
    groups = sorted((sorted(ids[label == one]) for one in np.unique(label)), key=lambda ids: (-len(ids), ids))
    return {f"cluster:{number + 1}": group for number, group in enumerate(groups)}


def members(data: xr.Dataset, choice: str | Sequence[str], role: str = "") -> np.ndarray:
    """A mask on `station`, from ids, globs and cluster names."""
    ids, globs = list(data["station"].values), []
    for word in split_globs(choice):
        if _CLUSTER.fullmatch(word) and word not in ids:
            if word not in (clusters := find_arrays(data)):
                raise InputError(
                    f"There is no {word}: the stations form {checks.counted(len(clusters), 'cluster')}."
                )
            globs += clusters[word]
        else:
            globs.append(word)
    if not globs or not (chosen := matching(ids, globs)).any():
        raise InputError(
            f"The {role}array is empty: {' '.join(globs)[:60]!r} matches no station. "
            "A glob matches whole ids, "
            f"such as {checks.some_of(ids, 3)}; a network is written NET.*."
        )
    return chosen


def short_name(data: xr.Dataset, ids: Sequence[str] | np.ndarray) -> str:
    """One glob for just these stations where there is one, and otherwise their ids."""
    start, everyone = os.path.commonprefix(list(ids)), list(data["station"].values)  # noqa: RUF071
    if (
        len(ids) > 1
        and matching(everyone, [f"{start}*"]).sum() == len(ids)
        and re.fullmatch(r"[\w.-]+", start)
    ):
        return f"{start}*"
    return " ".join(ids)


@dataclass(frozen=True, eq=False)
class Array:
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
        first, second = _both(data, source, receiver)
        if (shared := first & second).any():
            raise InputError(
                f"The arrays overlap: {checks.some_of(list(data['station'].values[shared]))} would "
                "be in both. "
                "Choose arrays with no station in common."
            )
        start, end = station_indices(data)
        if not (keep := (first[start] & second[end]) | (second[start] & first[end])).any():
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


def _both(data: xr.Dataset, source: Choice, receiver: Choice) -> tuple[np.ndarray, np.ndarray]:
    given = [
        None if choice is None else members(data, choice, role)
        for choice, role in ((source, "source "), (receiver, "receiver "))
    ]
    if given[0] is not None and given[1] is not None:
        return given[0], given[1]
    ids, (start, end) = data["station"].values, station_indices(data)
    clusters = [np.isin(ids, group) for group in list(find_arrays(data).values())[:30]]
    places = data["latitude"].values, data["longitude"].values

    def merit(masks: tuple[np.ndarray, np.ndarray]) -> tuple[int, float]:
        first, second = masks
        if not (pairs := int(((first[start] & second[end]) | (second[start] & first[end])).sum())):
            return 0, 0.0
        centres = [geometry.centre(*(values[mask] for values in places)) for mask in masks]
        return pairs, -round(float(geometry.distance_azimuth(*centres[0], *centres[1])[0]), 6)

    if given[0] is not None:
        return max(((given[0], other & ~given[0]) for other in clusters), key=merit)
    if given[1] is not None:
        return max(((other & ~given[1], given[1]) for other in clusters), key=merit)
    options = [(first, second) for number, first in enumerate(clusters) for second in clusters[number + 1 :]]
    if not options or merit(best := max(options, key=merit))[0] < 2:
        raise UnsuitableError("Beams need correlations between two groups of stations, and these form none.")
    return best if _leads(data, *best) else (best[1], best[0])


def _leads(data: xr.Dataset, first: np.ndarray, second: np.ndarray) -> bool:
    """Whether more energy goes from the first to the second than back."""
    start, end = station_indices(data)
    sample = defaults.sample_pairs(
        take_pairs(data, (first[start] & second[end]) | (second[start] & first[end])), 400
    )
    energy, lag = sample["ccf"].values.astype(float) ** 4, sample["lag"].values
    both_sides = np.sign(lag) * (np.abs(lag) <= min(-lag[0], lag[-1]))
    sense = np.where(np.isin(sample["source"].values, data["station"].values[first]), 1, -1)
    return bool(sense @ (energy @ both_sides / energy.sum(axis=1)) >= 0)

"""Which stations make an array: clusters, globs, and the default two."""

import os
import re
from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy.cluster import hierarchy

from .. import checks, defaults, geometry
from ..checks import InputError, UnsuitableError
from ..correlations import station_indices, take_pairs
from ..directions import asymmetry
from ..selection import matching, split_globs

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


def largest_clusters(data: xr.Dataset) -> list[np.ndarray]:
    """Masks on `station`, largest first."""
    return [np.isin(data["station"].values, group) for group in list(find_arrays(data).values())[:30]]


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
            f"The {role}array is empty: {' '.join(globs)[:60]!r} matches no station. A glob matches whole "
            f"ids, such as {checks.some_of(ids, 3)}; a network is written NET.*."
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


def joining(first: np.ndarray, second: np.ndarray, ends: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """The mask of the pairs between two masks of stations, in either order."""
    start, end = ends
    return (first[start] & second[end]) | (second[start] & first[end])


def both_arrays(data: xr.Dataset, source: Choice, receiver: Choice) -> tuple[np.ndarray, np.ndarray]:
    given = [
        None if choice is None else members(data, choice, role)
        for choice, role in ((source, "source "), (receiver, "receiver "))
    ]
    if given[0] is not None and given[1] is not None:
        return given[0], given[1]
    clusters, ends = largest_clusters(data), station_indices(data)
    places = data["latitude"].values, data["longitude"].values

    def merit(masks: tuple[np.ndarray, np.ndarray]) -> tuple[int, float]:
        if not (pairs := int(joining(*masks, ends).sum())):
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
    sample = defaults.sample_pairs(take_pairs(data, joining(first, second, station_indices(data))), 400)
    excess = asymmetry(sample["ccf"].values.astype(float) ** 4, sample["lag"].values)
    sense = np.where(np.isin(sample["source"].values, data["station"].values[first]), 1, -1)
    return bool(sense @ excess >= 0)

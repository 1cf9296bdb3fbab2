"""Choosing pairs."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd
import xarray as xr

from . import checks, geometry
from .checks import InputError, UnsuitableError
from .correlations import (
    read_traces,
    station_index,
    station_indices,
    take_pairs,
    with_history,
    without_idle_stations,
)
from .repeats import is_repeat
from .traces import snr, usable_pairs


def select(
    data: xr.Dataset,
    *,
    min_snr: float | None = None,
    distances: Sequence[float] | None = None,
    stations: str | Sequence[str] | None = None,
    band: Sequence[float] | None = None,
) -> xr.Dataset:
    """Keep the pairs that pass every given test. An empty selection is an error that names the test.

    Parameters
    ----------
    min_snr
        Lowest `snr` to keep, measured within `band` (Hz).
    distances
        Least and greatest distance between the two stations, in km.
    stations
        Globs that match whole ids, as a list or separated by spaces or commas: `"TA.* BK.WDC"`. Both stations
        of a pair must match. A glob that starts with `!` leaves stations out.
    """
    if stations:
        data = _by_station(data, split_globs(stations))
    if distances is not None:
        data = _by_distance(data, distances)
    if min_snr:
        data = _by_snr(data, checks.positive("minimum SNR", min_snr), band)
    return data


def between_stations(data: xr.Dataset, anchor: str | None = None) -> xr.Dataset:
    """Leave out repeats, pairs without the anchor, and autocorrelations, which say nothing of direction."""
    source, receiver = station_indices(data)
    keep = (source != receiver) & ~is_repeat(data)
    if anchor:
        index = station_index(data, anchor)
        keep &= (source == index) | (receiver == index)
    if not keep.any():
        raise UnsuitableError(
            f"No pair joins {anchor or 'one station'} to another station. "
            "Autocorrelations alone cannot locate a source."
        )
    return take_pairs(data, keep)


def well_spread(data: xr.Dataset, most_pairs: int, most_stations: int) -> xr.Dataset:
    """Pairs with a signal, in memory: all those among stations that lie far apart, up to the limits.

    The choice rests on where the stations are, and not on their names or order.
    """
    usable = np.flatnonzero(usable_pairs(data))
    ranks = np.sort(_farthest_first(data)[np.array(station_indices(data))[:, usable]], axis=0)
    order = np.lexsort(ranks)[:most_pairs]
    newcomers = ~pd.Index(ranks[:, order].T.ravel()).duplicated()
    order = order[np.cumsum(newcomers)[1::2] <= most_stations]
    sample = without_idle_stations(data.isel(pair=np.sort(usable[order])))
    return sample.assign(ccf=(("pair", "lag"), read_traces(sample["ccf"].variable)))


def _farthest_first(data: xr.Dataset) -> np.ndarray:
    """Each station's turn, if the next is always the farthest from those before it."""
    by_place = np.lexsort((data["latitude"].values, data["longitude"].values))
    vectors = geometry.unit_vector(data["latitude"].values[by_place], data["longitude"].values[by_place]).T
    gaps = np.linalg.norm(vectors - vectors.mean(axis=0), axis=1)
    ranks = np.empty(len(vectors), int)
    for turn in range(len(vectors)):
        chosen = gaps.argmax()
        ranks[by_place[chosen]] = turn
        gaps = np.minimum(gaps if turn else np.inf, np.linalg.norm(vectors - vectors[chosen], axis=1))
        gaps[chosen] = -1
    return ranks


def split_globs(globs: str | Sequence[str]) -> list[str]:
    return globs.replace(",", " ").split() if isinstance(globs, str) else [str(glob) for glob in globs]


def matching(ids: Sequence[str], globs: Sequence[str]) -> np.ndarray:
    wanted = [glob for glob in globs if not glob.startswith("!")] or ["*"]
    unwanted = [glob[1:] for glob in globs if glob.startswith("!")]
    return np.array([_matches(name, wanted) and not _matches(name, unwanted) for name in ids])


def _by_station(data: xr.Dataset, globs: Sequence[str]) -> xr.Dataset:
    ids = list(data["station"].values)
    chosen = matching(ids, globs)
    source, receiver = station_indices(data)
    keep = chosen[source] & chosen[receiver]
    if not keep.any():
        raise InputError(
            f"No pair has both stations in {' '.join(globs)!r}, which matches {chosen.sum()} of {len(ids)} "
            f"stations. A glob matches whole ids, such as {checks.some_of(ids, 3)}."
        )
    return with_history(take_pairs(data, keep), f"selected stations {' '.join(globs)}")


def _matches(name: str, globs: Sequence[str]) -> bool:
    return any(name == glob or fnmatchcase(name, glob) for glob in globs)


def within_distances(lengths: np.ndarray, distances: Sequence[float], name: str) -> np.ndarray:
    """A mask that keeps some. `name` is what the user knows the distances as."""
    least, most = checks.numbers("distances", distances, "MIN MAX")
    keep = (lengths >= least) & (lengths <= most)
    if not keep.any():
        raise InputError(
            f"No pair is {least:g} to {most:g} km long. "
            f"Widen {name}: the pairs run from {lengths.min():.4g} to {lengths.max():.4g} km."
        )
    return keep


def _by_distance(data: xr.Dataset, distances: Sequence[float]) -> xr.Dataset:
    keep = within_distances(data["distance"].values, distances, "the distances")
    step = "selected distances {:g} to {:g} km".format(*map(float, distances))
    return with_history(take_pairs(data, keep), step)


def _by_snr(data: xr.Dataset, least: float, band: Sequence[float] | None) -> xr.Dataset:
    ratio = snr(data, band=band).values
    if ratio.max() < least:
        raise InputError(
            f"No pair has an SNR of {least:g}. Lower the minimum: the best is {ratio.max():.3g}."
        )
    return with_history(take_pairs(data, ratio >= least), f"selected SNR of {least:g} or more")

"""The error of a value made from pairs, when all the pairs of a station may err together."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

Z_95 = 1.96
_MOST_SHARE = 0.9  # keeps the shift finite for a station that is in every pair


@dataclass(frozen=True)
class Jackknife:
    """What leaving out each station does to each group's value, to first order."""

    variance: np.ndarray
    shift: sparse.csr_array
    """On (group, station), in size only."""
    share: sparse.csr_array
    """Of the group's signal that lies in the station's pairs."""


def by_station(pull: sparse.csr_array, share: sparse.csr_array, ends: np.ndarray, stations: int) -> Jackknife:
    """From each pair's `pull` on a group's value and its `share` of the signal, both on (group, pair).

    The variance is widened by Student's t, so that 1.96 errors hold 95% however few the stations are.
    """
    pairs = np.tile(np.arange(ends.shape[1]), 2)
    # An autocorrelation has its station at both ends, and counts once.
    once = np.where(ends[0] == ends[1], 0.5, 1.0)[pairs]
    has_station = sparse.csr_array((once, (pairs, ends.ravel())), (ends.shape[1], stations))
    station_share = share @ has_station
    shift = _shift(pull @ has_station, station_share)
    freedom = np.maximum(np.diff(station_share.indptr) - 1, 2)
    of_stations = shift.power(2).sum(axis=1) * freedom / (freedom + 1)
    of_pairs = _shift(pull, share).power(2).sum(axis=1)
    # A pair's own scatter has been counted at both of its stations.
    variance = np.maximum(of_stations - of_pairs, of_pairs)
    return Jackknife(variance * (special.stdtrit(freedom, 0.975) / Z_95) ** 2, abs(shift), station_share)


def _shift(pull: sparse.csr_array, share: sparse.csr_array) -> sparse.csr_array:
    """pull / (1 - share), written so that it stays sparse."""
    odds = share.copy()
    clipped = np.clip(share.data, 0, _MOST_SHARE)
    odds.data = clipped / (1 - clipped)
    return pull + pull.multiply(odds)

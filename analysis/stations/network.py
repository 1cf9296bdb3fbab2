"""Station terms from differences between the two ends of each pair."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..correlations import station_indices

_RIDGE = 1e-9  # of the mean weight; holds the constant that differences leave open
_OUTLIER = 2.5  # standard deviations at which a pair's weight halves
_MOST_INVERTED = 2000  # stations


@dataclass(frozen=True)
class Network:
    """Which of `size` stations each pair joins."""

    source: np.ndarray
    receiver: np.ndarray
    size: int

    @classmethod
    def of(cls, pairs: xr.Dataset, data: xr.Dataset) -> "Network":
        """Some `pairs` of `data`, with the stations numbered as they are there."""
        numbers = data.indexes["station"].get_indexer(pairs["station"].values)
        source, receiver = station_indices(pairs)
        return cls(numbers[source], numbers[receiver], data.sizes["station"])

    def differences(self, terms: np.ndarray) -> np.ndarray:
        return terms[self.receiver] - terms[self.source]

    def totals(self, values: np.ndarray, *, signed: bool = False) -> np.ndarray:
        """The sum over each station's pairs. If `signed`, a value counts against the pair's source."""
        at_source = np.bincount(self.source, values, self.size)
        at_receiver = np.bincount(self.receiver, values, self.size)
        return at_receiver - at_source if signed else at_receiver + at_source

    def within(self, stations: np.ndarray) -> np.ndarray:
        """The pairs whose two stations are both in a mask."""
        return stations[self.source] & stations[self.receiver]

    def pairs_by_station(self) -> list[np.ndarray]:
        ends = np.append(self.source, self.receiver)
        pairs = np.argsort(ends, kind="stable") % len(self.source)
        return np.split(pairs, np.cumsum(np.bincount(ends, minlength=self.size))[:-1])

    def groups(self, used: np.ndarray) -> np.ndarray:
        """A number for each station, shared by those that the `used` pairs connect."""
        return csgraph.connected_components(self._links(used.astype(float)), directed=False)[1]

    def is_bipartite(self) -> bool:
        """Whether every pair runs between two sets of stations, and none within either."""
        links = self._links(np.ones(len(self.source)))
        parts = csgraph.connected_components(links, directed=False)[0]
        doubled = sparse.block_array([[None, links], [links, None]])
        return csgraph.connected_components(doubled, directed=False)[0] == 2 * parts

    def fit(self, differences: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The least-squares terms, up to a constant in each group."""
        if not weights.any():
            return np.zeros(self.size)
        weights = weights / weights.mean()
        diagonal = self.totals(weights) + _RIDGE
        matrix = sparse.diags_array(diagonal) - self._links(weights)
        right = self.totals(weights * differences, signed=True)
        return linalg.cg(matrix, right, rtol=1e-6, maxiter=2000, M=sparse.diags_array(1 / diagonal))[0]

    def robust_fit(self, differences: np.ndarray, errors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The terms and the pairs' final weights. A pair with an infinite error plays no part."""
        weights = errors**-2.0
        terms = self.fit(differences, weights)
        # Least absolute misfit comes first, since it has one minimum only.
        for power in (1, 1, 1, 1, 2, 2):
            misfit = np.abs(differences - self.differences(terms)) / errors
            weights = errors**-2.0 / (1 + (misfit / _OUTLIER) ** 2) ** (power / 2)
            terms = self.fit(differences, weights)
        return terms, weights

    def variances(self, weights: np.ndarray, reference: np.ndarray) -> np.ndarray:
        """Of each term less the mean of its group's `reference` stations. Infinite without a pair."""
        totals = self.totals(weights)
        groups = self.groups(weights > 0)
        links = self._links(weights)
        variances = np.divide(1, totals, out=np.full(self.size, np.inf), where=totals > 0)
        for group in np.unique(groups[totals > 0]):
            members = np.flatnonzero(groups == group)
            if len(members) > _MOST_INVERTED:
                continue
            share = reference[members] * 1.0
            if not share.any():
                share = np.minimum(totals[members], np.median(totals[members]))
            share /= share.sum()
            scale = totals[members].mean()
            laplacian = np.diag(totals[members]) - links[members][:, members].toarray()
            inverse = np.linalg.inv(laplacian + scale * np.outer(share, share))
            variances[members] = np.maximum(np.diag(inverse) - 1 / scale, 0)
        return variances

    def _links(self, weights: np.ndarray) -> sparse.csr_array:
        used = weights > 0
        rows = np.append(self.source[used], self.receiver[used])
        columns = np.append(self.receiver[used], self.source[used])
        return sparse.csr_array((np.tile(weights[used], 2), (rows, columns)), (self.size, self.size))


def referred(terms: np.ndarray, groups: np.ndarray, reference: np.ndarray | None = None) -> np.ndarray:
    """Less each group's median, or the mean of its `reference` stations where it has any."""
    terms = terms.copy()
    alone = np.bincount(groups)[groups] == 1
    terms[alone] = 0
    for group in np.unique(groups[~alone]):
        members = groups == group
        if reference is not None and reference[members].any():
            terms[members] -= terms[members & reference].mean()
        else:
            terms[members] -= np.median(terms[members])
    return terms

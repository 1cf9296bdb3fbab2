"""The inner loop of migration: sum each pair's trace at its predicted lag, for every cell."""

from itertools import pairwise

import numpy as np

from ..compiling import compiled
from ..threads import THREADS, thread_map

PADDING = 2
"""Zero samples at each end of a trace's table, where lags beyond the trace land."""

_BLOCK = 1024  # cells; their scratch arrays fit the first-level cache


def interpolation_table(traces: np.ndarray) -> np.ndarray:
    """Pack each float32 sample with the step to the next, so that one load serves one interpolation."""
    packed = np.zeros((*traces.shape[:-1], traces.shape[-1] + 2 * PADDING, 2), np.float32)
    packed[..., PADDING:-PADDING, 0] = traces
    packed[..., :-1, 1] = np.diff(packed[..., 0], axis=-1)
    return packed.view(np.uint64)[..., 0]


def sum_at_lags(
    table: np.ndarray,
    distances: np.ndarray,
    source: np.ndarray,
    receiver: np.ndarray,
    samples_per_km: float,
    zero_lag: float,
    sign: int = -1,
) -> np.ndarray:
    """Sum a (pair, part, sample) table into (part, cell), at the path d_receiver + `sign` × d_source.

    `zero_lag` is a position in the unpadded trace.
    """
    cells = distances.shape[1]
    total = np.zeros((table.shape[1], cells), np.float32)
    scale, offset, sense = np.float32(samples_per_km), np.float32(zero_lag + PADDING), np.float32(sign)
    edges = np.linspace(0, cells, min(THREADS, cells // _BLOCK + 1) + 1).astype(int)
    thread_map(
        lambda span: _sum(table, distances, source, receiver, sense, scale, offset, *span, total),
        pairwise(edges),
    )
    return total


@compiled(fastmath={"contract", "nnan", "nsz"})
def _sum(
    table: np.ndarray,
    distances: np.ndarray,
    source: np.ndarray,
    receiver: np.ndarray,
    sign: np.float32,
    scale: np.float32,
    offset: np.float32,
    start: int,
    stop: int,
    total: np.ndarray,
) -> None:
    # Three plain loops run 2.5 times as fast as one fused loop: the first and last vectorise.
    lowest, highest = np.float32(0), np.float32(table.shape[2] - PADDING)
    last_index = np.uint32(table.shape[2] - 1)
    index, fraction = np.empty(_BLOCK, np.uint32), np.empty(_BLOCK, np.float32)
    fetched = np.empty(_BLOCK, np.uint64)
    halves = fetched.view(np.float32)
    for first in range(start, stop, _BLOCK):
        last = min(first + _BLOCK, stop)
        for pair in range(len(source)):
            to_source = distances[source[pair], first:last]
            to_receiver = distances[receiver[pair], first:last]
            for cell in range(last - first):
                path = to_receiver[cell] + sign * to_source[cell]
                position = min(max(path * scale + offset, lowest), highest)
                whole = np.int32(position)
                index[cell] = min(np.uint32(whole), last_index)  # inside the table, even for a NaN
                fraction[cell] = position - np.float32(whole)
            for part in range(table.shape[1]):
                trace, sums = table[pair, part], total[part, first:last]
                for cell in range(last - first):
                    fetched[cell] = trace[index[cell]]
                for cell in range(last - first):
                    sums[cell] += halves[2 * cell] + fraction[cell] * halves[2 * cell + 1]


def add_each_pair(
    table: np.ndarray,
    distances: np.ndarray,
    source: np.ndarray,
    receiver: np.ndarray,
    samples_per_km: float,
    zero_lag: float,
    sign: int,
    values: np.ndarray,
) -> None:
    """Add the terms of `sum_at_lags` to `values` on (pair, cell), for a table of one part."""
    settings = np.float32(sign), np.float32(samples_per_km), np.float32(zero_lag + PADDING)
    distances, edges = np.ascontiguousarray(distances), np.linspace(0, len(source), THREADS + 1).astype(int)
    thread_map(
        lambda span: _each(table, distances, source, receiver, *settings, *span, values), pairwise(edges)
    )


@compiled()
def _each(
    table: np.ndarray,
    distances: np.ndarray,
    source: np.ndarray,
    receiver: np.ndarray,
    sign: np.float32,
    scale: np.float32,
    offset: np.float32,
    start: int,
    stop: int,
    values: np.ndarray,
) -> None:
    for pair in range(start, stop):
        one, cells = slice(pair, pair + 1), values.shape[1]
        _sum(table[one], distances, source[one], receiver[one], sign, scale, offset, 0, cells, values[one])

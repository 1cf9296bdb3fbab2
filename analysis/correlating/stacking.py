"""Adding up the cross-spectra of many pairs, and turning each sum into a correlation once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..compiling import compiled
from .recipes import Recipe

_BYTES_AT_ONCE = 2**25
_FREQUENCY_TILE, _WINDOW_TILE = 256, 8


@dataclass(frozen=True)
class Side:
    """One end of some pairs."""

    spectra: np.ndarray
    """On (station, window, channel, real or imaginary, frequency), and zero for a dropped window."""
    kept: np.ndarray
    """On (station, window)."""
    station: np.ndarray
    """Of each pair."""
    weights: np.ndarray
    """On (pair, channel): the component wanted."""


def planes(spectra: np.ndarray) -> np.ndarray:
    """Real and imaginary parts apart, which lets the sums use the processor's vectors."""
    return np.stack([np.real(spectra), np.imag(spectra)], axis=-2, dtype=np.float32)


def sums_type(recipe: Recipe, groups: int) -> np.dtype:
    """One pair's sums: of its correlations and windows in each sub-stack, and of their phases."""
    lags = 2 * recipe.reach + 1
    phases = lags if recipe.stack == "phase-weighted" else 0
    return np.dtype(
        [("ccf", "<f4", (groups, lags)), ("windows", "<i4", (groups,)), ("phase", "<c8", (phases,))]
    )


def summed(source: Side, receiver: Side, groups: Sequence[slice], recipe: Recipe) -> np.ndarray:
    """Each pair's sum over each group of windows of the mean of source(t) × receiver(t + lag)."""
    sums = np.zeros(len(source.station), sums_type(recipe, len(groups)))
    step = max(1, _BYTES_AT_ONCE // (8 * recipe.size))
    for first in range(0, len(sums), step):
        pairs = slice(first, first + step)
        both = source.kept[source.station[pairs]] & receiver.kept[receiver.station[pairs]]
        for group, windows in enumerate(groups):
            sums["windows"][pairs, group] = both[:, windows].sum(axis=1)
            if both[:, windows].any():
                traces = fft.irfft(_cross(source, receiver, pairs, windows), recipe.size)
                sums["ccf"][pairs, group] = _lags(traces, recipe) / recipe.samples
        if recipe.stack == "phase-weighted":
            for window in np.flatnonzero(both.any(axis=0)):
                spectra = _cross(source, receiver, pairs, slice(window, window + 1))
                analytic = _lags(fft.ifft(spectra, recipe.size), recipe)
                sums["phase"][pairs] += analytic / np.maximum(np.abs(analytic), 1e-36)
    return sums


def stacked(ccf: np.ndarray, phase: np.ndarray, windows: np.ndarray, recipe: Recipe) -> np.ndarray:
    """The mean, weighted by the coherence of the windows' phases (Schimmel and Paulssen 1997) if asked."""
    mean = ccf / windows[:, None]
    if recipe.stack == "phase-weighted":
        mean *= (np.abs(phase) / windows[:, None]) ** recipe.stack_power
    return mean.astype(np.float32)


def _lags(traces: object, recipe: Recipe) -> np.ndarray:
    whole = np.asarray(traces)
    return np.concatenate([whole[:, -recipe.reach :], whole[:, : recipe.reach + 1]], axis=1)


def _cross(source: Side, receiver: Side, pairs: slice, windows: slice) -> np.ndarray:
    ends = np.stack([source.station[pairs], receiver.station[pairs]], axis=1)
    weights = source.weights[pairs, :, None] * receiver.weights[pairs, None, :]
    out = np.empty((len(ends), source.spectra.shape[-1]), np.complex64)
    _add_products(source.spectra, receiver.spectra, ends, weights, windows.start, windows.stop, out)
    return out


@compiled(fastmath={"contract"})
def _add_products(
    sources: np.ndarray,
    receivers: np.ndarray,
    ends: np.ndarray,
    weights: np.ndarray,
    first: int,
    stop: int,
    out: np.ndarray,
) -> None:
    """The wanted elements of the matrix product Sᴴ R at each frequency, in tiles that stay in the cache.

    Unlike a BLAS call it skips unwanted pairs, and its rounding does not depend on the size of the block.
    """
    for low in range(0, out.shape[1], _FREQUENCY_TILE):
        high = min(low + _FREQUENCY_TILE, out.shape[1])
        sums = np.zeros((len(ends), 2, high - low), np.float32)
        for tile in range(first, stop, _WINDOW_TILE):
            for pair in range(len(ends)):
                real, imag = sums[pair, 0], sums[pair, 1]
                for window in range(tile, min(tile + _WINDOW_TILE, stop)):
                    source, receiver = sources[ends[pair, 0], window], receivers[ends[pair, 1], window]
                    for i in range(len(source)):
                        for j in range(len(receiver)):
                            a, b = source[i, 0, low:high], source[i, 1, low:high]
                            c, d = receiver[j, 0, low:high], receiver[j, 1, low:high]
                            weight = weights[pair, i, j]
                            for n in range(high - low):
                                real[n] += weight * (a[n] * c[n] + b[n] * d[n])
                                imag[n] += weight * (a[n] * d[n] - b[n] * c[n])
        for pair in range(len(ends)):
            for n in range(high - low):
                out[pair, low + n] = complex(sums[pair, 0, n], sums[pair, 1, n])

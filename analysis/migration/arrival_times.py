"""When an arrival reaches each station, from the peaks that it leaves in the pairs."""

import math
from dataclasses import dataclass

import numpy as np

from ..waves import interpolate
from .precursors import Precursors

_REACH = 1.6  # widths from the predicted lag
_OUTLIER = 3.0  # standard deviations
_LEAST_SCATTER = 0.05  # widths
_USUAL_SCATTER = 0.4  # widths; assumed where too few pairs close a loop to measure it


@dataclass(frozen=True)
class ArrivalTimes:
    """Pairs give only differences of `times` (s): the columns of `basis`, with these `variances`."""

    times: np.ndarray
    basis: np.ndarray
    variances: np.ndarray
    lags: np.ndarray
    """Of each pair, as the times give them."""


def pick_times(precursors: Precursors, lags: np.ndarray, usable: np.ndarray) -> ArrivalTimes | None:
    """From the peaks near `lags` in the `usable` pairs. None if there are no such peaks."""
    stations = precursors.surroundings.stations.shape[1]
    design = np.zeros((len(lags), stations))
    for sign, end in zip((-1, 1), precursors.ends, strict=True):
        design[np.arange(len(lags)), end] = sign
    found = None
    # The second round looks where the stations' own times put each peak, which an uneven medium moves.
    for _ in range(2):
        picks, is_peak = _nearest_peaks(precursors, lags)
        weights = usable * is_peak * precursors.at(precursors.peaks, picks) ** 2
        if not weights.any():
            break
        found = _fit(design, picks, lags, weights / np.median(weights[weights > 0]), precursors.width)
        lags = found.lags
    return found


def _nearest_peaks(precursors: Precursors, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lag of each envelope's top near `lags`, and whether that is a peak and not a slope."""
    reach = max(math.ceil(_REACH * precursors.width / precursors.interval), 2)
    nearest = np.round((lags - precursors.lag[0]) / precursors.interval)
    values = interpolate(precursors.envelope, nearest[:, None] + np.arange(-reach, reach + 1))
    top = values.argmax(axis=1)
    inner = top.clip(1, 2 * reach - 1)
    before, here, after = (np.log(values[np.arange(len(lags)), inner + step] + 1e-12) for step in (-1, 0, 1))
    shift = 0.5 * (after - before) / np.maximum(2 * here - before - after, 1e-9)
    sample = nearest + inner - reach + shift.clip(-1, 1)
    return precursors.lag[0] + sample * precursors.interval, top == inner


def _fit(
    design: np.ndarray, picks: np.ndarray, predicted: np.ndarray, weights: np.ndarray, width: float
) -> ArrivalTimes:
    """Least squares, with less weight on picks that the other pairs contradict."""
    picked = int(np.count_nonzero(weights))
    times, basis, strengths = _solve(design, picks, weights)
    for _ in range(2):
        residuals = np.abs(picks - design @ times) * np.sqrt(weights)
        scatter = _scatter(residuals[weights > 0], picked - len(strengths), width)
        trust = 1 / (1 + (residuals / (_OUTLIER * scatter)) ** 2)
        times, basis, strengths = _solve(design, picks, weights * trust)
    residuals = np.abs(picks - design @ times) * np.sqrt(weights)
    scatter = _scatter(residuals[weights > 0], picked - len(strengths), width)
    # Stations that no pick joins keep their predicted lag.
    joined = np.abs(design - design @ basis @ basis.T).max(axis=1) < 1e-3
    return ArrivalTimes(times, basis, scatter**2 / strengths, np.where(joined, design @ times, predicted))


def _solve(design: np.ndarray, picks: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """The times, the combinations of them that the picks fix, and the weight behind each combination."""
    weighted = design.T * weights
    strengths, basis = np.linalg.eigh(weighted @ design)
    known = strengths > 1e-6 * strengths.max()
    strengths, basis = strengths[known], basis[:, known]
    return basis @ (basis.T @ weighted @ picks / strengths), basis, strengths


def _scatter(residuals: np.ndarray, loops: int, width: float) -> float:
    """Of one pick, in s. Only pairs that close a loop of stations can show it."""
    if loops < 3:
        return _USUAL_SCATTER * width
    measured = 1.48 * np.median(residuals) * math.sqrt(len(residuals) / loops)
    return max(float(measured), _LEAST_SCATTER * width)

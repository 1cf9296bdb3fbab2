"""The band, the greatest slowness and the lag window, where they are left out.

What is left out gives way until the search is of a size that takes seconds. What is given never does.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import checks, defaults
from ..checks import InputError
from ..filtering import Band
from ..rounding import significant
from .arrays import ArrayPair

SLOWNESSES = (0.0, 1000.0)  # s/km
ARRIVAL_COUNT = 6

_EASY_SCAN = 4e8  # slowness nodes × frequencies × stations
_EASY_SPECTRA = 2e7  # frequencies × source stations × receiver stations


@dataclass(frozen=True)
class SearchLimits:
    """How far a search reaches in frequency, slowness and lag."""

    band: Band
    max_slowness: float
    window: tuple[float, float]
    warnings: tuple[str, ...] = ()


def check_window(lags: Sequence[float]) -> tuple[float, float]:
    return checks.rising("lag window", lags, "T0 T1", "s")


def check_max_slowness(slowness: float) -> float:
    name = "greatest slowness"
    return checks.within(name, checks.positive(name, slowness), SLOWNESSES, "s/km")


def default_min_velocity(arrays: ArrayPair) -> float:
    """Of body waves, in km/s: the 1.5 of Nakata et al. on a volcano, and faster where the waves go deeper."""
    return significant(float(np.interp(arrays.distance, [10, 100, 2000], [1.5, 4.5, 7])))


def search_limits(
    arrays: ArrayPair, band: Sequence[float] | None, lags: Sequence[float] | None, max_slowness: float | None
) -> SearchLimits:
    corners = arrays.resolve_band(band)
    limits = _limits_in_band(arrays, corners, lags, max_slowness)
    if _is_easy(arrays, limits):
        return limits
    # The page always names its band, so the set's default counts as left out however it comes.
    if band is not None and (max_slowness is not None or corners != arrays.band_of_the_set):
        return limits
    lowest = 4 / np.ptp(arrays.lag_limits)
    while not _is_easy(arrays, limits) and limits.band[0] > lowest:
        top = significant(0.8 * limits.band[1])
        limits = _limits_in_band(
            arrays, (min(limits.band[0], significant(top / 1.55)), top), lags, max_slowness
        )
    warning = (
        "The arrays span too many wavelengths to search {:g} to {:g} Hz, so the band is {:g} to {:g} Hz. "
        "Smaller arrays allow a higher one."
    ).format(*corners, *limits.band)
    return SearchLimits(limits.band, limits.max_slowness, limits.window, (warning, *limits.warnings))


def _limits_in_band(
    arrays: ArrayPair, band: Band, lags: Sequence[float] | None, max_slowness: float | None
) -> SearchLimits:
    """By default well past the strongest arrivals' slowness, and if that is easy to where aliasing starts."""
    if max_slowness is not None:
        return _with_window(arrays, band, lags, check_max_slowness(max_slowness))
    needed = 1.5 / defaults.apparent_velocity(arrays.data, band)
    spacing = max(array.spacing for array in arrays.arrays if not array.is_point)
    unaliased = min(0.47 / (spacing * band[1]), 5.0)
    wide = _with_window(arrays, band, lags, significant(max(needed, unaliased)))
    return wide if _is_easy(arrays, wide) else _with_window(arrays, band, lags, significant(needed))


def _with_window(
    arrays: ArrayPair, band: Band, lags: Sequence[float] | None, slowness: float
) -> SearchLimits:
    first, last = arrays.lag_limits
    reach = significant(1.5 * slowness * arrays.distance + 3 / band[0])
    start, end = (-reach, reach) if lags is None else check_window(lags)
    if start >= last or end <= first or first >= last:
        raise InputError(
            f"The lag window {start:g} to {end:g} s is outside the data, which run from {first:g} to "
            f"{last:g} s. Choose lags within those."
        )
    window = max(start, first), min(end, last)
    if lags is None or window == (start, end):
        return SearchLimits(band, slowness, window)
    warning = "The lag window reaches outside the data, and was cut to {:g} to {:g} s.".format(*window)
    return SearchLimits(band, slowness, window, (warning,))


def _is_easy(arrays: ArrayPair, limits: SearchLimits) -> bool:
    """From an estimate of the search's size, which needs no trace to be read."""
    low, high = limits.band
    shifts = 2.4 * limits.max_slowness * (arrays.source.radius + arrays.receiver.radius)
    frequencies = 2.3 * (high - low) * (np.ptp(limits.window) + shifts + 8 / min(low, high - low))
    counts = [len(array.ids) for array in arrays.arrays]
    radians = [2 * np.pi * high * limits.max_slowness * array.axes[0] for array in arrays.arrays]
    nodes = max(np.prod(2 * np.maximum(along_axes, 2) + 1) for along_axes in radians)
    return (
        nodes * frequencies * max(counts) <= _EASY_SCAN and frequencies * math.prod(counts) <= _EASY_SPECTRA
    )

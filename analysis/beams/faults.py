"""What the arrivals say of the stations: which are flipped, delayed or silent, and which carry too much."""

import math
from typing import Any

import numpy as np

from .. import checks
from ..correlations import is_one_sided
from .beamformer import Beamformer
from .search import FoundWaves, Wave

_MUCH_DELAYED = 0.2  # periods
_SCATTERED = 0.05  # periods, root mean square
_SURE_OF_FLIPS = 0.6  # radians of a front's misfit
_ROLES = ("source", "receiver")


def station_attrs(former: Beamformer, strongest: Wave) -> dict[str, Any]:
    """Between close arrays a station may depart from the front with no fault of its own, so none is named."""
    ids = _station_ids(former)
    can_blame = not former.arrays.are_close
    return {
        "flipped": " ".join(ids[_flipped(strongest) & _is_sharp(former, strongest) & can_blame]),
        "delayed": " ".join(ids[_much_delayed(strongest) & can_blame]),
        "station_delays": _delays(strongest),
    }


def station_warnings(former: Beamformer, found: FoundWaves) -> list[str]:
    strongest = found.waves[0]
    if not strongest.is_significant:
        return []
    ids = _station_ids(former)
    strays = {wave.lone_station for wave in found.unlisted if wave.lone_station} - {strongest.lone_station}
    silent = _is_measured(strongest) & np.concatenate([front.silent for front in strongest.fronts])
    absent = silent | np.isin(ids, list(strays))
    warnings = []
    if not former.arrays.are_close:
        warnings += _polarity_warnings(former, strongest) + _delay_warnings(ids, strongest)
        if absent.any():
            warnings.append(
                f"The strongest arrival is missing at {checks.some_of(list(ids[absent]))}: a dead sensor, or "
                "a clock that is far off."
            )
    elif (departs := absent | _flipped(strongest) | _much_delayed(strongest)).any():
        warnings.append(
            f"The strongest arrival departs from its front at {checks.some_of(list(ids[departs]))}. That may "
            "be a station's delay or polarity, or only that the arrays are close."
        )
    return warnings + _reliance_warnings(former, found.waves)


def _polarity_warnings(former: Beamformer, strongest: Wave) -> list[str]:
    ids = _station_ids(former)
    flipped = _flipped(strongest)
    is_sure = _is_sharp(former, strongest)
    warnings = []
    if names := list(ids[flipped & is_sure]):
        warnings.append(f"The polarity is reversed at {checks.some_of(names)}; that is allowed for.")
    if names := list(ids[flipped & ~is_sure]):
        warnings.append(
            f"The strongest arrival is half a period out at {checks.some_of(names)}, from a delay or a "
            "reversed polarity."
        )
    return warnings


def _delay_warnings(ids: np.ndarray, strongest: Wave) -> list[str]:
    delays = _delays(strongest)
    periods = np.nan_to_num(np.abs(delays)) * strongest.fitted.frequency
    is_much = _much_delayed(strongest)
    warnings = []
    if is_much.any():
        worst = np.argsort(-periods)[: is_much.sum()]
        named = checks.some_of([f"{ids[station]} ({delays[station]:+.2g} s)" for station in worst], 3)
        warnings.append(f"The strongest arrival is delayed by over a fifth of a period at {named}.")
    usual = periods[np.isfinite(delays) & ~is_much]
    if len(usual) and math.sqrt(np.mean(usual**2)) > _SCATTERED:
        seconds = math.sqrt(np.nanmean(delays**2))
        warnings.append(f"The stations' delays scatter by {seconds:.2g} s; the errors allow for that.")
    return warnings


def _reliance_warnings(former: Beamformer, waves: list[Wave]) -> list[str]:
    warnings = []
    if lone := sorted({wave.lone_station for wave in waves if wave.lone_station}):
        warnings.append(
            f"The answer hangs on one station: {checks.some_of(lone)} carries most of an arrival."
        )
    for role, array, front in zip(_ROLES, former.arrays.arrays, waves[0].fronts, strict=True):
        if front.pivot is not None:
            warnings.append(
                f"The direction at the {role} array hangs on one station, {array.ids[front.pivot]}, "
                "which lies apart from the rest."
            )
        if not array.is_point and len(array.ids) < 4:
            warnings.append(
                f"The {role} array has too few stations to tell a delay from a direction, or to give errors."
            )
        elif front.is_ragged:
            warnings.append(
                f"The strongest arrival is no plane wave at the {role} array, so its direction there may be "
                "false, and has no error."
            )
    return warnings


def _station_ids(former: Beamformer) -> np.ndarray:
    return np.concatenate([array.ids for array in former.arrays.arrays])


def _is_measured(wave: Wave) -> np.ndarray:
    """Whether each station's array has the wave clearly enough, and as a front, to judge a station by."""
    return np.concatenate(
        [
            np.full(len(front.delay), wave.is_significant and terms.is_clear and front.judges_stations)
            for front, terms in zip(wave.fronts, wave.fitted.terms, strict=True)
        ]
    )


def _is_sharp(former: Beamformer, wave: Wave) -> np.ndarray:
    """Whether the front at each station's array is simple enough to tell a flip from a delay."""
    fits = [np.full(len(front.delay), front.misfit < _SURE_OF_FLIPS) for front in wave.fronts]
    # Folding the lags adds a clock's early and late waves, whose sum can have either sign.
    return np.concatenate(fits) & (not is_one_sided(former.arrays.data))


def _flipped(wave: Wave) -> np.ndarray:
    """A station that is far out of step is named for that alone: dispersion blurs its polarity."""
    is_in_step = np.abs(_delays(wave)) * wave.fitted.frequency < 0.5
    return is_in_step & np.concatenate([front.flipped for front in wave.fronts])


def _much_delayed(wave: Wave) -> np.ndarray:
    return np.abs(_delays(wave)) * wave.fitted.frequency > _MUCH_DELAYED


def _delays(wave: Wave) -> np.ndarray:
    delays = np.concatenate([np.where(front.silent, np.nan, front.delay) for front in wave.fronts])
    return np.where(_is_measured(wave), delays, np.nan)

"""The velocities of a sweep."""

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import InputError
from .rounding import inclusive_range, round_step, steps_between

MAX_VELOCITIES = 1000


def velocity_range(first: float, last: float, step: float) -> np.ndarray:
    first = checks.velocity(first)
    last = checks.velocity(last)
    step = checks.positive("velocity step", step, "km/s")
    if last < first:
        raise InputError(f"The velocities must rise, not run from {first:g} to {last:g} km/s.")
    _check_count(steps_between(first, last, step) + 1)
    return inclusive_range(first, last, step)


def checked_velocities(velocities: ArrayLike) -> np.ndarray:
    velocities = np.unique(np.asarray(velocities, float))
    _check_count(len(velocities))
    return np.array([checks.velocity(value) for value in velocities])


def _check_count(count: int) -> None:
    if not 1 <= count <= MAX_VELOCITIES:
        raise InputError(
            f"A sweep takes 1 to {MAX_VELOCITIES:,} velocities, not {count:,}. Change the range or the step."
        )


def sweep_within(velocity: float, share: float) -> tuple[float, float, float]:
    """Round values of first, last and step in km/s, reaching a `share` of `velocity` to either side."""
    step = round_step(velocity / 35)
    first, last = (round(round(factor * velocity / step) * step, 10) for factor in (1 - share, 1 + share))
    return first, last, step

"""Round numbers for defaults that are worked out from the data."""

import math

import numpy as np


def significant(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def round_step(step: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is no greater than `step`."""
    power = 10.0 ** math.floor(math.log10(step * (1 + 1e-9)))
    return significant(max(m * power for m in (1, 2, 5) if m * power <= step * (1 + 1e-9)))


def inclusive_range(first: float, last: float, step: float) -> np.ndarray:
    return np.round(first + step * np.arange(steps_between(first, last, step) + 1), 10)


def steps_between(first: float, last: float, step: float) -> int:
    # The cap keeps a vanishing step countable, so that the caller's limit can refuse it.
    return math.floor(min((last - first) / step, 1e15) + 1e-6)

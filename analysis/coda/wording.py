"""Bands and values of Q in words."""

import math
from collections.abc import Sequence


def periods(band: Sequence[float]) -> str:
    return f"{1 / band[1]:.3g} to {1 / band[0]:.3g} s"


def with_error(q: float, error: float) -> str:
    if math.isnan(q):
        return "unknown"
    if math.isnan(error):
        return f"{q:.0f}"
    return f"{q:.0f} ± {max(error, 1):.0f}"

"""What the command, the page and Python all take for the options of coda-Q that are left out."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..correlations import sample_interval
from ..defaults import NOISE_FROM, resolve_band
from ..rounding import significant
from .windows import USUAL, Recipe, is_preset, recipe_for

ESTIMATES = ("averaged", "paper")
ALPHA = 1.0
DISTANCES = (50.0, 200.0)  # km, the paper's
MAX_DISTANCE = 3000.0  # km

_ENOUGH_PAIRS = 20
_USUAL_VELOCITY = 3.0  # km/s
_SHORTEST_WINDOW = 16  # periods, the length of the smoothing


def default_distances(distance: np.ndarray) -> tuple[float, float]:
    """The paper's, widened where they hold only a few of the pairs. Where they hold none, every pair."""
    near, far = DISTANCES
    ranges = [(near, far), (near, 2 * far), (near, 4 * far), (0.0, 4 * far)]
    counts = [int(((distance >= least) & (distance <= most)).sum()) for least, most in ranges]
    if not counts[0]:
        return 0.0, significant(1.06 * float(distance.max())) or 1.0
    wanted = min(_ENOUGH_PAIRS, len(distance) / 2, counts[-1])
    return next(limits for limits, count in zip(ranges, counts, strict=True) if count >= wanted)


def suits_usual_band(data: xr.Dataset) -> bool:
    return sample_interval(data) < 2.4 and _room_after_direct_wave(data) > USUAL.delay + USUAL.window


def resolve_recipe(
    data: xr.Dataset, band: Sequence[float] | None, window: float | None, delay: float | None
) -> Recipe:
    """5 to 10 s where the data can hold it, and otherwise their own band.

    The paper's bands keep its windows. That of any other band is shortened to fit the lags.
    """
    if band is None and suits_usual_band(data):
        band = USUAL.band
    recipe = recipe_for(resolve_band(data, band), window, delay)
    if window is not None or is_preset(recipe.band):
        return recipe
    room = significant(_room_after_direct_wave(data) - recipe.delay, 3)
    if _SHORTEST_WINDOW * recipe.period <= room < recipe.window:
        return recipe_for(recipe.band, room, delay)
    return recipe


def _room_after_direct_wave(data: xr.Dataset) -> float:
    """Seconds until the noise window, on most of the pairs that would be used."""
    distance = data["distance"].values
    near, far = default_distances(distance)
    longest = float(np.quantile(distance[(distance >= near) & (distance <= far)], 0.75))
    return NOISE_FROM * float(data["lag"][-1]) - longest / _USUAL_VELOCITY

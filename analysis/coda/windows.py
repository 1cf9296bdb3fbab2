"""The paper's windows and thresholds for its three bands, and their scaling to any other."""

from dataclasses import dataclass, replace

import numpy as np

from .. import checks
from ..checks import InputError
from ..filtering import Band
from ..rounding import significant

VELOCITIES = (1.5, 5.0)  # km/s, between which the direct wave is sought


@dataclass(frozen=True)
class Recipe:
    """Times are in s. The coda window opens `delay` after the direct wave; `short` tests its stability."""

    band: Band
    delay: float
    window: float
    short: float
    max_q: float
    min_snr: float
    stability: float

    @property
    def period(self) -> float:
        """The mean of the band's two periods. The mean frequency would change Q by 12%."""
        return (1 / self.band[0] + 1 / self.band[1]) / 2

    @property
    def smoothing(self) -> float:
        return 16 * self.period


PRESETS = {
    "2.5-5": Recipe((0.2, 0.4), 120, 400, 300, 4000, 300, 3),
    "5-10": Recipe((0.1, 0.2), 120, 400, 300, 2000, 500, 2),
    "10-20": Recipe((0.05, 0.1), 120, 600, 400, 2000, 500, 1.25),
}
USUAL = PRESETS["5-10"]


def _presets_for(band: Band) -> list[Recipe]:
    return [preset for preset in PRESETS.values() if np.allclose(preset.band, band, rtol=0.01, atol=0)]


def is_preset(band: Band) -> bool:
    return bool(_presets_for(band))


def recipe_for(band: Band, window: float | None = None, delay: float | None = None) -> Recipe:
    known = _presets_for(band)
    recipe = replace((known or [USUAL])[0], band=band)
    if not known:
        times = {
            name: getattr(USUAL, name) * recipe.period / USUAL.period for name in ("delay", "window", "short")
        }
        recipe = replace(recipe, **{name: significant(time, 3) for name, time in times.items()})
    if window is not None:
        if not 8 * recipe.period <= window < np.inf:
            raise InputError(
                f"The coda window must be at least 8 periods ({8 * recipe.period:.3g} s), not {window:g} s."
            )
        recipe = replace(recipe, window=float(window), short=window * recipe.short / recipe.window)
    return recipe if delay is None else replace(recipe, delay=checks.positive("delay", delay, "s"))

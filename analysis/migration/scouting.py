"""Choosing the range of a velocity sweep from the data."""

import numpy as np
import xarray as xr

from .. import defaults
from ..checks import InputError
from ..direct_wave import FASTEST_SURFACE_WAVE
from ..filtering import Band
from ..grid import make_grid
from ..velocities import sweep_within
from .migrator import Migrator, Setup

_CRUSTAL_SWEEP = (1.5, 4.0, 0.05)  # km/s; the range of Brzak et al. (2009)
_SCOUT_CELLS = 120 * 120


def sweep_around(velocity: float) -> tuple[float, float, float]:
    """First, last and step in km/s: the paper's range for crustal waves, else one scaled to `velocity`."""
    return _CRUSTAL_SWEEP if 2.2 <= velocity <= 3.7 else sweep_within(velocity, 0.5)


def rough_velocity(data: xr.Dataset, band: Band) -> float:
    """The direct surface wave's, or else from a coarse sweep on some of the pairs.

    Apparent velocities only bound it from above: a source inside the array makes them all far too high.
    """
    direct = defaults.direct_wave(data, band)
    if direct.is_surface_wave:
        return direct.velocity
    apparent = min(direct.velocity, FASTEST_SURFACE_WAVE)
    velocities = np.geomspace(min(1.5 * apparent, FASTEST_SURFACE_WAVE), 0.2 * apparent, 36)
    grid = make_grid(defaults.default_region(data), stations=data.sizes["station"], cells=_SCOUT_CELLS)
    try:
        migrator = Migrator(
            defaults.sample_pairs(data), Setup(band, grid, "envelope", None, True), velocities[-1]
        )
    except InputError:  # nothing to migrate, which whoever tries will be told
        return apparent
    peaks = np.array([migrator.amplitude(velocity).max() for velocity in velocities])
    # With few pairs many velocities fit alike; the fastest of them puts the source in line with the pairs.
    return float(velocities[np.argmax(peaks >= 0.995 * peaks.max())])

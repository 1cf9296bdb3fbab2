"""The band of a check that is given none."""

import math
from collections.abc import Sequence

import xarray as xr

from .. import defaults
from ..correlations import sample_interval
from ..direct_wave import DirectWave
from ..filtering import Band
from ..rounding import significant

_LEAST_RATIO = 3.0  # of the corners


def band_and_wave(data: xr.Dataset, given: Sequence[float] | None) -> tuple[Band, DirectWave]:
    """The default band is widened if the direct wave stays as clear in it.

    A short pulse keeps the two direct waves apart from other arrivals, and tells a flip from half a period.
    """
    band = defaults.resolve_band(data, given)
    wave = defaults.direct_wave(data, band)
    factor = math.sqrt(_LEAST_RATIO * band[0] / band[1])
    if given is not None or factor < 1.05:
        return band, wave
    highest = max(band[1], 0.4 / sample_interval(data))
    wider = significant(band[0] / factor), significant(min(band[1] * factor, highest))
    other = defaults.direct_wave(data, wider)
    same = not wave.clear or abs(other.velocity / wave.velocity - 1) < 0.15
    if other.clear and same and other.contrast >= 0.8 * wave.contrast:
        return wider, other
    return band, wave

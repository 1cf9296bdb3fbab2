"""Slant stacks of the pairs between two arrays."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..labels import described, labels
from ..threads import Progress, no_progress
from .arrays import ArrayPair
from .beamformer import Beamformer
from .choosing import Choice

_SLOWNESS = described("slowness", "s/km")


def vespagram(
    data: xr.Dataset,
    source_array: Choice = None,
    receiver_array: Choice = None,
    *,
    band: Sequence[float] | None = None,
    lags: Sequence[float] | None = None,
    max_slowness: float | None = None,
) -> xr.Dataset:
    """The pairs stacked along |lag| = t + slowness × (distance - the centres' distance), on both sides.

    Returns `waveform` and `envelope` on (slowness, lag). The arguments are those of `find_arrivals`.
    """
    return slant_stack(Beamformer(ArrayPair(data, source_array, receiver_array), band, lags, max_slowness))


def slant_stack(former: Beamformer, progress: Progress = no_progress) -> xr.Dataset:
    excess, lag = former.arrays.data["distance"].values - former.arrays.distance, former.lags(5)
    count = int(np.clip(10 * former.max_slowness * former.top * excess.std(), 80, 300))
    slowness = np.linspace(0, former.max_slowness, count)
    spectra = former.pair_spectra(former.arrays.data["ccf"]).T
    sums = np.empty((2, len(spectra), count), np.complex64)
    for index, one in enumerate(slowness):
        progress(index, count)
        shift = former.advance(one * excess)
        sums[:, :, index] = [np.einsum("fp,fp->f", spectra, x) / former.pairs for x in (shift.conj(), shift)]
    analytic = np.hstack([former.at_lags(sums[0], lag[lag < 0]), former.at_lags(sums[1], lag[lag >= 0])])
    variables = {
        "waveform": (("slowness", "lag"), np.real(analytic), described("slant stack")),
        "envelope": (("slowness", "lag"), np.abs(analytic), described("envelope of the slant stack")),
    }
    coords = {"slowness": ("slowness", slowness, _SLOWNESS), "lag": ("lag", lag, labels("lag"))}
    return xr.Dataset(variables, coords, former.attrs)

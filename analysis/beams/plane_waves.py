"""The resolution test: would these arrays tell two slownesses apart? (Figure 6 of Li et al. 2020.)"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks, defaults, filtering
from ..correlations import with_traces
from ..geometry import heading
from ..labels import described
from .arrays import ArrayPair
from .beamformer import Beam, Beamformer
from .choosing import Choice
from .defaults import SLOWNESSES
from .search import strongest_waves
from .slices import Cut, at_one_lag, beam_labels

_NODES = 81


def plane_wave_test(
    data: xr.Dataset,
    source_array: Choice,
    receiver_array: Choice,
    source_slowness: float,
    receiver_slowness: float,
    *,
    period: float | None = None,
    band: Sequence[float] | None = None,
) -> xr.Dataset:
    """Beam synthetic plane waves of these slownesses (s/km) along the direct path, on the data's own pairs.

    The wavelet peaks at `period` s, by default the middle of `band`. Returns the beam's power close about the
    input: `by_slowness` on the two slownesses, and `by_azimuth` on the two deviations from the path,
    clockwise. The attribute `recovered` holds the slownesses that the search finds, and `resolution` the
    widths of the peak at half power, both in s/km.
    """
    arrays = ArrayPair(data, source_array, receiver_array)
    return resolution_test(arrays, (source_slowness, receiver_slowness), period, band)


def resolution_test(
    arrays: ArrayPair, slownesses: Sequence[float], period: float | None, band: Sequence[float] | None
) -> xr.Dataset:
    sizes = np.array([checks.within("slowness", one, SLOWNESSES, "s/km") for one in slownesses])
    corners: filtering.Band = defaults.resolve_band(arrays.data, band)
    period = (
        2 / sum(corners)
        if period is None
        else checks.within("period", period, (1 / corners[1], 1 / corners[0]), "s")
    )
    along = heading(np.array([arrays.leaving, arrays.arriving]))
    rates = [array.phase_spread(way, 1 / period) for array, way in zip(arrays.arrays, along, strict=True)]
    half = 2.2 / max(
        min(rate for rate in rates if rate > 0.05 * max(rates)) if max(rates) else 0,
        1 / max(sizes.max(), 1e-3),
    )
    former = _of_plane_waves(arrays, sizes[:, None] * along, period, corners, sizes.max() + half)
    steps = np.linspace(-1, 1, _NODES)
    axes = sizes[:, None] + half * steps
    deviation = min(np.degrees(half / max(sizes.max(), 1e-12)), 180) * steps
    turned = heading(np.array([[arrays.leaving], [arrays.arriving]]) + deviation)
    by_slowness, by_azimuth = (
        np.abs(at_one_lag(former, Cut({}, vectors[0], vectors[1]), 0.0)) ** 2
        for vectors in (axes[..., None] * along[:, None], sizes[:, None, None] * turned)
    )
    found, middle = Beam.of(strongest_waves(former, 1).waves[0].vectors), _NODES // 2
    widths = [
        (line > line.max() / 2).sum() * half / middle
        for line in (by_slowness[:, middle], by_slowness[middle])
    ]
    power = described("beam power")
    degrees = described("deviation from the path", "degrees")
    variables = {
        "by_slowness": (("source_slowness", "receiver_slowness"), by_slowness / by_slowness.max(), power),
        "by_azimuth": (("source_deviation", "receiver_deviation"), by_azimuth / by_azimuth.max(), power),
    }
    coords = {
        name: (name, axis, beam_labels(name)) for name, axis in zip(Beam._fields[::2], axes, strict=True)
    }
    coords |= {name: (name, deviation, degrees) for name in ("source_deviation", "receiver_deviation")}
    known = np.where([array.is_point for array in arrays.arrays], np.nan, 1)
    attrs = {
        "synthetic": 1,
        "period": period,
        "input": sizes,
        "recovered": known * found[::2],
        "resolution": known * widths,
    }
    return xr.Dataset(variables, coords, former.attrs | attrs)


def _of_plane_waves(
    arrays: ArrayPair, vectors: np.ndarray, period: float, band: filtering.Band, reach: float
) -> Beamformer:
    at_source, at_receiver = vectors[0] @ arrays.source.offsets, vectors[1] @ arrays.receiver.offsets
    delay = at_receiver[arrays.ends[1]] - at_source[arrays.ends[0]]
    interval = 0.2 / band[1]
    half = checks.whole(
        "number of samples", round((np.abs(delay).max() + 6 * period) / interval), (1, 20_000)
    )
    lag = interval * np.arange(-half, half + 1)
    cycles = (lag - np.where(arrays.turned, -delay, delay)[:, None]) / period
    traces = (np.exp(-(cycles**2)) * np.cos(2 * np.pi * cycles)).astype(np.float32)
    synthetic = ArrayPair(with_traces(arrays.data, traces, lag), *(list(one.ids) for one in arrays.arrays))
    return Beamformer(synthetic, band, (-period, period), reach)

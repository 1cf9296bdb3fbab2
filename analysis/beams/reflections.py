"""Reflection points through time."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .. import checks
from ..rounding import round_step
from ..threads import Progress, no_progress
from .arrays import ArrayPair
from .arrivals import beam_table, direct_waves, explain_waves
from .beamformer import RECEIVER, SOURCE, Beam, Beamformer
from .choosing import Choice
from .defaults import ARRIVAL_COUNT
from .paths import REFLECTED, DirectWave, explain
from .search import SIGNIFICANT, strongest_waves
from .slices import analytic_slice, checked_beam, covering, cut_through

_MOST_POINTS = 2000


@dataclass(frozen=True)
class ReflectedField:
    """The corrected pairs without the other arrivals, whose flanks would pass for reflections."""

    former: Beamformer
    strongest: float
    """The amplitude of the strongest arrival of any kind."""
    noise: float
    doubts: list[float]
    """The errors of that arrival's slownesses, in radians over each array."""
    direct_waves: list[DirectWave]


def reflection_points(
    data: xr.Dataset,
    source_array: Choice,
    receiver_array: Choice,
    slowness: float | Sequence[float],
    *,
    lags: Sequence[float] | None = None,
    step: float | None = None,
    band: Sequence[float] | None = None,
    threshold: float = 0.15,
) -> xr.Dataset:
    """Where the strongest beam's rays meet, lag by lag.

    The direct waves and directional noise are taken out first, and the stations' delays and flips allowed
    for. A lag gives a point if its beam stands clear of the noise and would be marked as reflected.

    Parameters
    ----------
    data, source_array, receiver_array, lags, band
        As in `find_arrivals`.
    slowness
        In s/km: one, or one for each array.
    step
        The seconds between lags. By default half a period.
    threshold
        The share of the window's strongest arrival that a beam must reach.

    Returns
    -------
    xarray.Dataset
        `latitude`, `longitude`, `path_length` (km), `group_velocity` (km/s), the beam and its `amplitude`, on
        `point` with the coordinate `lag` (s).
    """
    both = np.ravel(slowness) if np.size(slowness) > 1 else np.repeat(slowness, 2)
    first, second = checks.numbers("slowness", both, "SOURCE RECEIVER")
    beam = checked_beam(
        (checks.positive("slowness", first, "s/km"), 0, checks.positive("slowness", second, "s/km"), 0)
    )
    former = covering(ArrayPair(data, source_array, receiver_array), beam, band, lags, None, None, True)
    return reflections(only_reflected(former), beam, step, threshold)


def only_reflected(former: Beamformer, progress: Progress = no_progress) -> ReflectedField:
    found = strongest_waves(former, ARRIVAL_COUNT, progress)
    paths = explain_waves(former, found.waves)
    others = [wave for wave, path in zip(found.waves, paths, strict=True) if path.kind != REFLECTED]
    others += [wave for wave in found.unlisted if wave.lone_station]
    rest = copy.copy(former)
    rest.spectra = former.spectra.copy()
    for wave in others:
        rest.spectra -= wave.fitted.spectra(former)
    rest.spectra *= found.correction[SOURCE][:, :, None] * found.correction[RECEIVER][:, None, :]
    strongest = found.waves[0]
    noise = min(wave.amplitude / max(wave.snr, 1.0) for wave in found.waves)
    doubts = [front.doubt for front in strongest.fronts]
    return ReflectedField(rest, strongest.amplitude, noise, doubts, direct_waves(former, found.waves))


def reflections(
    field: ReflectedField, beam: Beam, step: float | None = None, threshold: float = 0.15
) -> xr.Dataset:
    former = field.former
    step = round_step(0.6 / former.centre) if step is None else checks.positive("step", step, "s")
    first, last = former.window
    checks.within("number of lags in steps of this size", (last - first) / step, (0, _MOST_POINTS))
    lag = np.round(step * np.arange(math.ceil(first / step), math.floor(last / step) + 1), 9)
    cut, found = cut_through(former, beam, "azimuths"), []
    for start in range(0, len(lag), 100):
        envelopes = np.abs(analytic_slice(former, cut, lag[start : start + 100]))
        found += [_peak(envelope) for envelope in np.moveaxis(envelopes, -1, 0)]
    source, receiver, amplitude = np.reshape(found, (-1, 3)).T
    vectors = [
        beam._replace(source_azimuth=a, receiver_backazimuth=b).vectors
        for a, b in zip(source, receiver, strict=True)
    ]
    least = max(checks.within("threshold", threshold, (0, 1)) * field.strongest, SIGNIFICANT * field.noise)
    paths = {
        row: explain(
            former.arrays, vectors[row], float(lag[row]), former.centre, field.doubts, field.direct_waves
        )
        for row in np.flatnonzero(amplitude >= least)
    }
    rows = [row for row, path in paths.items() if math.isfinite(path.point[0])]
    table = beam_table(
        "point",
        former,
        [vectors[row] for row in rows],
        lag[rows],
        amplitude[rows],
        [paths[row] for row in rows],
    )
    return table.set_coords("lag").assign_attrs(step=step, threshold=threshold)


def _peak(envelope: np.ndarray) -> tuple[float, float, float]:
    """Both azimuths, from parabolas through the highest node, and its value."""
    node, azimuths = np.unravel_index(envelope.argmax(), envelope.shape), []
    for index, line in zip(node, (envelope[:, node[1]], envelope[node[0]]), strict=True):
        before, here, after = line.take([index - 1, index, index + 1], mode="wrap")
        azimuths.append(
            (index + 0.5 * (after - before) / max(2 * here - before - after, 1e-30)) * 360 / len(line)
        )
    return azimuths[0], azimuths[1], float(envelope[node])

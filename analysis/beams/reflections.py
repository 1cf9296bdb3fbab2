"""Reflection points through time."""

import copy
import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks
from ..rounding import round_step
from ..threads import Progress, no_progress
from .arrays import ArrayPair
from .arrivals import beam_table
from .beamformer import Beam, Beamformer
from .choosing import Choice
from .paths import explain
from .search import plane_wave, strongest_waves
from .slices import analytic_slice, checked_beam, covering, cut_through

_MOST_POINTS = 2000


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
    """Where the strongest beam's rays meet, every `step` s, at one `slowness` (s/km) or one for each array.

    The direct waves and directional noise are taken out first. A lag gives a point if its beam reaches
    `threshold` times the window's strongest and would be marked as reflected. Returns `latitude`,
    `longitude`, `path_length`, `group_velocity`, the beam and its `amplitude`, on `point` with the coordinate
    `lag`. `step` is half a period by default.
    """
    both = np.ravel(slowness) if np.size(slowness) > 1 else np.repeat(slowness, 2)
    first, second = checks.numbers("slowness", both, "SOURCE RECEIVER")
    beam = checked_beam(
        (checks.positive("slowness", first, "s/km"), 0, checks.positive("slowness", second, "s/km"), 0)
    )
    former = covering(ArrayPair(data, source_array, receiver_array), beam, band, lags, None, None, True)
    return reflections(*only_reflected(former), beam, step, threshold)


def only_reflected(former: Beamformer, progress: Progress = no_progress) -> tuple[Beamformer, float]:
    """Without the other arrivals, whose flanks would pass for reflections; and the strongest amplitude."""
    waves, rest = strongest_waves(former, 6, progress), copy.copy(former)
    for wave in waves:
        if explain(former.arrays, wave.vectors, wave.lag, former.centre).kind != "reflected":
            rest.spectra = rest.spectra - plane_wave(former, wave)
    return rest, waves[0].amplitude


def reflections(
    former: Beamformer, strongest: float, beam: Beam, step: float | None = None, threshold: float = 0.15
) -> xr.Dataset:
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
    strong = np.flatnonzero(amplitude >= checks.within("threshold", threshold, (0, 1)) * strongest)
    paths = {row: explain(former.arrays, vectors[row], float(lag[row]), former.centre) for row in strong}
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

"""The arrivals between two arrays as a table, and reflection points through time."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .. import checks
from ..correlations import is_one_sided, labels
from ..rounding import round_step
from ..threads import Progress, no_progress
from .arrays import ArrayPair, Choice
from .beamformer import Beam, Beamformer
from .paths import Path, explain
from .response import array_warnings
from .search import plane_wave, strongest_waves
from .slices import analytic_slice, beam_labels, checked_beam, covering, cut_through

MAX_ARRIVALS = 20

_NO_AZIMUTH = 0.15  # radians over the array
_MOST_POINTS = 2000


def find_arrivals(
    data: xr.Dataset,
    source_array: Choice = None,
    receiver_array: Choice = None,
    *,
    band: Sequence[float] | None = None,
    lags: Sequence[float] | None = None,
    max_slowness: float | None = None,
    count: int = 6,
    normalize: bool = True,
) -> xr.Dataset:
    """Search the double beam for up to `count` separate arrivals, and say what each one is.

    Parameters
    ----------
    source_array, receiver_array
        Ids or globs, as a list or one string, or a name from `find_arrays`. One side may be a single station.
        One that is left out is the cluster that has most pairs with the other.
    lags
        The window in s. A wave from the source array to the receiver array is at positive lag.
    max_slowness
        In s/km.
    normalize
        Scale each trace to a peak envelope of 1, so that `amplitude` lies between 0 and 1.

    Returns
    -------
    On `arrival`, strongest first: `lag`, `source_slowness`, `source_azimuth` (where the wave goes),
    `receiver_slowness`, `receiver_backazimuth` (where it comes from), `amplitude` and `snr`. A single station
    has NaN for both, and zero slowness has NaN for its azimuth. `kind` is "direct", "reflected" or
    "directional noise", with its `reason`; where straight rays give them, `path_length`, `group_velocity`,
    and the reflection's `latitude` and `longitude`. The attribute `warnings` holds one a line.
    """
    checks.whole("count of arrivals", count, (1, MAX_ARRIVALS))
    former = Beamformer(ArrayPair(data, source_array, receiver_array), band, lags, max_slowness, normalize)
    return arrivals(former, int(count))


def arrivals(former: Beamformer, count: int = 6, progress: Progress = no_progress) -> xr.Dataset:
    arrays, waves = former.arrays, strongest_waves(former, count, progress)
    paths = [explain(arrays, wave.vectors, wave.lag, former.centre) for wave in waves]
    columns = np.array([[wave.lag, wave.amplitude, wave.snr] for wave in waves]).T
    result = _table("arrival", former, [wave.vectors for wave in waves], columns[0], columns[1], paths)
    result["snr"] = ("arrival", columns[2], {"long_name": "amplitude over the beam's noise", "units": "1"})
    for name in ("kind", "reason"):
        result[name] = (
            "arrival",
            np.array([getattr(path, name) for path in paths], object),
            {"long_name": name},
        )
    slowest = np.max([np.hypot(*wave.vectors.T) for wave in waves], axis=0)
    warnings = array_warnings(former, slowest)
    if not waves[0].is_significant:
        warnings.insert(
            0, "No beam stands clear of the noise in this window; the strongest is listed regardless."
        )
    if slowest.max() > former.max_slowness:
        warnings.append(
            f"An arrival is slower than the search reaches ({former.max_slowness:g} s/km). Raise that."
        )
    if former.clipped:
        warnings.append(
            "The lag window reaches outside the data, and was cut to {:g} to {:g} s.".format(*former.window)
        )
    if arrays.left_out:
        warnings.append(f"Left out {checks.counted(arrays.left_out, 'flat or NaN trace')}.")
    if is_one_sided(arrays.data):
        warnings.append("One-sided traces are mirrored, so every arrival shows at both signs of lag.")
    return result.assign_coords(arrival=np.arange(1, len(waves) + 1)).assign_attrs(
        warnings="\n".join(warnings)
    )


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
    table = _table(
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


def _table(
    dim: str,
    former: Beamformer,
    vectors: list[np.ndarray],
    lag: np.ndarray,
    amplitude: np.ndarray,
    paths: list[Path],
) -> xr.Dataset:
    beams = np.reshape([_as_known(former, one) for one in vectors], (-1, 4))
    length, point = (
        np.array([path.length for path in paths]),
        np.reshape([path.point for path in paths], (-1, 2)),
    )
    columns: dict[str, Any] = {"lag": (lag, labels("lag"))}
    columns |= {name: (values, beam_labels(name)) for name, values in zip(Beam._fields, beams.T, strict=True)}
    columns |= {
        "amplitude": (amplitude, {"long_name": "envelope of the double beam", "units": "1"}),
        "path_length": (length, {"long_name": "length of the straight rays", "units": "km"}),
        "group_velocity": (
            length / np.maximum(np.abs(lag), 1e-12),
            {"long_name": "group velocity", "units": "km/s"},
        ),
        "latitude": (point[:, 0], labels("latitude")),
        "longitude": (point[:, 1], labels("longitude")),
    }
    return xr.Dataset({name: (dim, *column) for name, column in columns.items()}, attrs=former.attrs)


def _as_known(former: Beamformer, vectors: np.ndarray) -> list[float]:
    values = list(Beam.of(vectors))
    for side, array in enumerate(former.arrays.arrays):
        if array.phase_spread(vectors[side], former.centre) < _NO_AZIMUTH:
            values[2 * side + 1] = math.nan
        if array.is_point:
            values[2 * side] = math.nan
    return values

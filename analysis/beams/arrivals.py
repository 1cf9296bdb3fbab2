"""The arrivals between two arrays as a table."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from .. import checks
from ..correlations import is_one_sided
from ..labels import described, labels
from ..threads import Progress, no_progress
from .arrays import ArrayPair
from .beamformer import Beam, Beamformer
from .choosing import Choice
from .paths import Path, explain
from .response import array_warnings
from .search import strongest_waves
from .slices import beam_labels

MAX_ARRIVALS = 20

_NO_AZIMUTH = 0.15  # radians over the array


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
    result = beam_table("arrival", former, [wave.vectors for wave in waves], columns[0], columns[1], paths)
    result["snr"] = ("arrival", columns[2], described("amplitude over the beam's noise"))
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
    warnings += arrays.repeats + checks.left_out(arrays.left_out)
    if is_one_sided(arrays.data):
        warnings.append("One-sided traces are mirrored, so every arrival shows at both signs of lag.")
    return result.assign_coords(arrival=np.arange(1, len(waves) + 1)).assign_attrs(
        warnings="\n".join(warnings)
    )


def beam_table(
    dim: str,
    former: Beamformer,
    vectors: list[np.ndarray],
    lag: np.ndarray,
    amplitude: np.ndarray,
    paths: list[Path],
) -> xr.Dataset:
    beams = np.reshape([_as_known(former, one) for one in vectors], (-1, 4))
    length = np.array([path.length for path in paths])
    point = np.reshape([path.point for path in paths], (-1, 2))
    columns: dict[str, Any] = {"lag": (lag, labels("lag"))}
    columns |= {name: (values, beam_labels(name)) for name, values in zip(Beam._fields, beams.T, strict=True)}
    columns |= {
        "amplitude": (amplitude, described("envelope of the double beam")),
        "path_length": (length, described("length of the straight rays", "km")),
        "group_velocity": (length / np.maximum(np.abs(lag), 1e-12), described("group velocity", "km/s")),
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

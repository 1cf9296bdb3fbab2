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
from .defaults import ARRIVAL_COUNT
from .faults import station_attrs, station_warnings
from .paths import DIRECT, NO_ARRIVAL, REFLECTED, UNEXPLAINED, DirectWave, Path, explain
from .response import array_warnings
from .search import Wave, strongest_waves
from .slices import beam_labels

MAX_ARRIVALS = 20

_NO_AZIMUTH = 0.15  # radians over the array
_ABOVE_CODA = 5.0  # times its root mean square


def find_arrivals(
    data: xr.Dataset,
    source_array: Choice = None,
    receiver_array: Choice = None,
    *,
    band: Sequence[float] | None = None,
    lags: Sequence[float] | None = None,
    max_slowness: float | None = None,
    count: int = ARRIVAL_COUNT,
    normalize: bool = True,
) -> xr.Dataset:
    """Search the double beam for up to `count` separate arrivals, and say what each one is.

    The strongest arrival gives each station's delay and polarity, which are allowed for in the others.

    Parameters
    ----------
    data
        The correlations.
    source_array, receiver_array
        Ids or globs, as a list or one string, or a name from `find_arrays`. One side may be a single station.
        One that is left out is the cluster that has most pairs with the other.
    band
        The corner frequencies in Hz. By default from the data.
    lags
        The window in s. A wave from the source array to the receiver array is at positive lag.
    max_slowness
        In s/km.
    count
        The most arrivals to list.
    normalize
        Scale each trace to a peak envelope of 1, so that `amplitude` lies between 0 and 1.

    Returns
    -------
    xarray.Dataset
        On `arrival`, strongest first: `lag` (s), `source_slowness` (s/km), `source_azimuth` (degrees, where
        the wave goes), `receiver_slowness`, `receiver_backazimuth` (where it comes from), `amplitude` and
        `snr`. The slownesses are those of the phase at `frequency` (Hz). Each slowness and azimuth has an
        `*_error`, the half-width of its 95% interval. What an array cannot tell is NaN.

        `kind` is "direct", "reflected", "directional noise" or "unexplained", with its `reason`. Where
        straight rays give them, there are `path_length` (km), `group_velocity` (km/s), and the reflection's
        `latitude` and `longitude`. If nothing stands clear of the noise, the one row is of the kind "none".

        The attributes `flipped` and `delayed` name stations, and `station_delays` holds the seconds by which
        the strongest arrival is late at each of `source_array` and then `receiver_array`. `warnings` holds
        one a line.

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> found = find_arrivals(open_dataset("fournaise-arrays"), "SY.A*", "SY.B*", band=(1, 3))
    >>> found["kind"].values.tolist()
    ['direct', 'directional noise', 'reflected', 'direct']
    """
    checks.whole("count of arrivals", count, (1, MAX_ARRIVALS))
    former = Beamformer(ArrayPair(data, source_array, receiver_array), band, lags, max_slowness, normalize)
    return arrivals(former, int(count))


def arrivals(former: Beamformer, count: int = ARRIVAL_COUNT, progress: Progress = no_progress) -> xr.Dataset:
    found = strongest_waves(former, count, progress)
    waves = found.waves
    paths = explain_waves(former, waves)
    lag, amplitude, snr = np.array([[wave.lag, wave.amplitude, wave.snr] for wave in waves]).T
    result = beam_table("arrival", former, [wave.vectors for wave in waves], lag, amplitude, paths)
    result["snr"] = ("arrival", snr, described("amplitude over the beam's noise"))
    for name in ("kind", "reason"):
        words = np.array([getattr(path, name) for path in paths], object)
        result[name] = ("arrival", words, {"long_name": name})
    frequency = [wave.fitted.frequency for wave in waves]
    result["frequency"] = ("arrival", frequency, described("frequency of the slownesses", "Hz"))
    errors = np.reshape([[front.errors for front in wave.fronts] for wave in waves], (-1, 4))
    for name, error in zip(Beam._fields, errors.T, strict=True):
        is_known = np.isfinite(result[name].values) & waves[0].is_significant
        label = described(f"95% error of the {result[name].long_name}", result[name].units)
        result[f"{name}_error"] = ("arrival", np.where(is_known, error, np.nan), label)
    warnings = station_warnings(former, found) + _search_warnings(former, waves)
    result.attrs |= station_attrs(former, waves[0]) | {"warnings": "\n".join(warnings)}
    return result.assign_coords(arrival=np.arange(1, len(waves) + 1))


def explain_waves(former: Beamformer, waves: list[Wave]) -> list[Path]:
    if not waves[0].is_significant:
        return [Path(NO_ARRIVAL, "This is the highest beam in the window, and noise can be as high.")]
    direct = direct_waves(former, waves)
    return [_explain_wave(former, wave, direct) for wave in waves]


def direct_waves(former: Beamformer, waves: list[Wave]) -> list[DirectWave]:
    return [
        DirectWave(float(np.hypot(*wave.vectors.T).max()), abs(wave.lag), former.width)
        for wave in waves
        if _explain_wave(former, wave, []).kind == DIRECT
    ]


def _explain_wave(former: Beamformer, wave: Wave, direct: list[DirectWave]) -> Path:
    doubts = [front.doubt for front in wave.fronts]
    path = explain(former.arrays, wave.vectors, wave.lag, former.centre, doubts, direct)
    if path.kind != DIRECT and any(front.is_ragged for front in wave.fronts):
        return Path(UNEXPLAINED, "Its phases fit no plane wave well, so its directions may be false.")
    if path.kind == REFLECTED and wave.snr_in_coda < _ABOVE_CODA:
        return Path(
            UNEXPLAINED, "It is off the path and late, but does not stand clear of the coda about it."
        )
    return path


def _search_warnings(former: Beamformer, waves: list[Wave]) -> list[str]:
    slowest = np.max([np.hypot(*wave.vectors.T) for wave in waves], axis=0)
    warnings = array_warnings(former, slowest)
    if not waves[0].is_significant:
        warnings.insert(0, "No beam stands clear of the noise in this window.")
    elif slowest.max() > former.max_slowness:
        warnings.append(
            f"An arrival is slower than the search reaches ({former.max_slowness:g} s/km). Raise that."
        )
    warnings += former.warnings + former.arrays.repeats + checks.left_out(former.arrays.left_out)
    if is_one_sided(former.arrays.data):
        warnings.append("One-sided traces are mirrored, so every arrival shows at both signs of lag.")
    return warnings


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

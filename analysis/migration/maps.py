"""Source maps, velocity sweeps and tracks through time."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ..checks import UnsuitableError
from ..correlations import provenance
from ..labels import described, labels
from ..selection import between_stations
from ..threads import Progress, no_progress
from ..velocities import checked_velocities, velocity_range
from .migrator import Migrator, Setup
from .peaks import locate_peak
from .scouting import rough_velocity, sweep_around


def migrate(
    data: xr.Dataset,
    velocity: float | None = None,
    *,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    stack: str = "envelope",
    anchor: str | None = None,
    normalize: bool = True,
) -> xr.DataArray:
    """Map where the noise comes from: A(x) = mean over pairs of S((d_receiver(x) - d_source(x)) / v).

    Options left out are worked out from the data. Flat and NaN traces and autocorrelations are left out.

    Parameters
    ----------
    velocity
        In km/s. If left out, the best one of `velocity_sweep`.
    band
        Corner frequencies in Hz.
    region
        West, east, south, north in degrees. West greater than east crosses 180 degrees, and the map's
        longitudes then run past 180. `(-180, 180, -90, 90)` is the globe.
    spacing
        Of the grid, in degrees.
    stack
        `"envelope"`: S is the envelope and v a group velocity. `"coherent"`: S is the analytic signal, the
        modulus is taken after the mean, and v is a phase velocity.
    anchor
        A station id. Only the pairs that include it are used.
    normalize
        Scale each trace to a peak envelope of 1, so that pairs count equally and A lies between 0 and 1.

    Returns
    -------
    Amplitude on (latitude, longitude). The attributes hold `peak_latitude`, `peak_longitude`,
    `peak_amplitude`, the parameters, and `warnings`, one a line.
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, normalize)
    if velocity is not None:
        return Migrator(data, setup, velocity).map(velocity)
    return best_map(data, setup, trial_velocities(data, setup, None))[0]


def velocity_sweep(
    data: xr.Dataset,
    velocities: ArrayLike | None = None,
    *,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    stack: str = "envelope",
    anchor: str | None = None,
    normalize: bool = True,
) -> xr.Dataset:
    """The peak of the map at each of `velocities` (km/s): the cumulative migration amplitude and its place.

    Returns `amplitude`, `latitude` and `longitude` on `velocity`, with the attribute `best_velocity`.
    The other arguments are those of `migrate`.
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, normalize)
    velocities = trial_velocities(data, setup, velocities)
    return sweep(Migrator(data, setup, velocities[0]), velocities)


def source_track(
    data: xr.Dataset,
    velocity: float,
    *,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    stack: str = "envelope",
    anchor: str | None = None,
    normalize: bool = True,
) -> xr.Dataset:
    """The peak of each sub-stack's map: `amplitude`, `latitude` and `longitude` on `time`.

    A sub-stack without signal gives NaN. The arguments are those of `migrate`.
    """
    return track(data, Setup.resolve(data, band, region, spacing, stack, anchor, normalize), velocity)


def trial_velocities(data: xr.Dataset, setup: Setup, velocities: ArrayLike | None) -> np.ndarray:
    if velocities is None:
        return velocity_range(*sweep_around(rough_velocity(data, setup.band)))
    return checked_velocities(velocities)


def sweep(migrator: Migrator, velocities: np.ndarray, progress: Progress = no_progress) -> xr.Dataset:
    peaks = []
    for velocity in velocities:
        progress(len(peaks), len(velocities))
        peaks.append(locate_peak(migrator.amplitude(velocity), migrator.setup.grid))
    return sweep_table(peaks, velocities).assign_attrs(migrator.attrs)


def sweep_table(peaks: Sequence[tuple[float, float, float]], velocities: np.ndarray) -> xr.Dataset:
    """From the latitude, longitude and amplitude of each velocity's peak."""
    result = _peak_table(peaks, xr.DataArray(velocities, dims="velocity", attrs=labels("velocity")))
    best = int(result["amplitude"].values.argmax())
    at_end = len(velocities) > 1 and best in (0, len(velocities) - 1)
    warning = "The best velocity is at the end of the sweep. Widen the range of velocities." if at_end else ""
    return result.assign_attrs(best_velocity=float(velocities[best]), warnings=warning)


def best_map(
    data: xr.Dataset, setup: Setup, velocities: np.ndarray, progress: Progress = no_progress
) -> tuple[xr.DataArray, xr.Dataset]:
    """The map at the best of the rising `velocities`, and the sweep that chose it."""
    migrator = Migrator(data, setup, velocities[0], progress)
    swept = sweep(migrator, velocities, progress)
    result = migrator.map(swept.attrs["best_velocity"])
    warnings = f"{result.attrs['warnings']}\n{swept.attrs['warnings']}".strip()
    return result.assign_attrs(warnings=warnings), swept


def track(data: xr.Dataset, setup: Setup, velocity: float, progress: Progress = no_progress) -> xr.Dataset:
    check_substacks(data)
    data, peaks = between_stations(data, setup.anchor), []
    for index in range(data.sizes["time"]):
        progress(index, data.sizes["time"])
        moment = data.isel(time=index, drop=True).drop_vars("ccf").rename(substack="ccf")
        try:
            peaks.append(locate_peak(Migrator(moment, setup, velocity).amplitude(velocity), setup.grid))
        except UnsuitableError:
            peaks.append((np.nan, np.nan, np.nan))
    return _peak_table(peaks, data["time"]).assign_attrs(
        setup.attrs | provenance(data), velocity=float(velocity)
    )


def check_substacks(data: xr.Dataset) -> None:
    if "substack" not in data:
        raise UnsuitableError("A track through time needs hourly or daily sub-stacks, and this set has none.")


def _peak_table(peaks: Sequence[tuple[float, float, float]], along: xr.DataArray) -> xr.Dataset:
    latitude, longitude, amplitude = np.array(peaks).T
    dim = along.dims[0]
    variables = {
        "amplitude": (dim, amplitude, described("cumulative migration amplitude")),
        "latitude": (dim, latitude, labels("latitude")),
        "longitude": (dim, longitude, labels("longitude")),
    }
    return xr.Dataset(variables, {dim: (dim, along.values, along.attrs)})

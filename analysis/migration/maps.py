"""The peaks of many maps: through a sweep of velocities, and through time."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from ..checks import UnsuitableError
from ..correlations import provenance
from ..labels import described, labels
from ..selection import between_stations
from ..threads import Progress, no_progress
from .migrator import Migrator, Setup
from .peaks import locate_peak


def sweep(
    migrator: Migrator, velocities: np.ndarray, progress: Progress = no_progress, best: float | None = None
) -> xr.Dataset:
    peaks = []
    for velocity in velocities:
        progress(len(peaks), len(velocities))
        peaks.append(locate_peak(migrator.amplitude(velocity), migrator.setup.grid))
    return sweep_table(peaks, velocities, best).assign_attrs(migrator.attrs)


def sweep_table(
    peaks: Sequence[tuple[float, float, float]], velocities: np.ndarray, best: float | None = None
) -> xr.Dataset:
    """From each velocity's peak: its latitude, longitude and amplitude. `best` overrules the highest."""
    result = _peak_table(peaks, xr.DataArray(velocities, dims="velocity", attrs=labels("velocity")))
    best = best or float(velocities[result["amplitude"].values.argmax()])
    at_end = len(velocities) > 1 and best in (velocities[0], velocities[-1])
    warning = "The best velocity is at the end of the sweep. Widen the range of velocities." if at_end else ""
    return result.assign_attrs(best_velocity=best, warnings=warning)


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

"""A verdict on the noise's source, with its maps, velocity sweeps and tracks through time."""

from collections.abc import Sequence

import xarray as xr
from numpy.typing import ArrayLike

from ..checks import InputError
from ..threads import Progress, no_progress
from ..velocities import checked_velocities
from . import maps
from .migrator import Setup
from .search import SourceSearch
from .summary import SourceSummary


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
    plain: bool = False,
) -> xr.DataArray:
    """Map where the noise comes from: A(x) = mean over pairs of S((d_receiver(x) - d_source(x)) / v).

    Every map has a highest point. Read the attribute `verdict` before taking it for a source. Options left
    out are worked out from the data. Flat and NaN traces and autocorrelations are left out.

    Parameters
    ----------
    data
        Correlations.
    velocity
        In km/s. If left out, the `best_velocity` of `velocity_sweep`.
    band
        Corner frequencies in Hz.
    region
        West, east, south, north in degrees. West greater than east crosses 180 degrees, and the map's
        longitudes then run past 180. `(-180, 180, -90, 90)` is the globe.
    spacing
        Of the grid, in degrees.
    stack
        `"envelope"`: S is the envelope and v a group velocity. `"coherent"`: S is the waveform and v a phase
        velocity.
    anchor
        A station id. The map then uses only the pairs that include it. The verdict still uses all.
    normalize
        Scale each trace to a peak envelope of 1, so that pairs count equally and A lies between 0 and 1.
    plain
        Make the map as Brzak et al. (2009) do, with the direct waves left in. It peaks even in diffuse noise.

    Returns
    -------
    Amplitude on (latitude, longitude). The attribute `verdict` is `"source"`, `"direction"` or `"none"`, and
    `statement` says it in words. A source adds `source_latitude`, `source_longitude`, `source_error` (km) and
    `source_velocity` with its error; a direction adds `noise_azimuth` and `noise_azimuth_error`. Errors hold
    95%. The map's own highest point is `peak_latitude`, `peak_longitude` and `peak_amplitude`. The parameters
    are there too, and `warnings`, one a line.

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> migrate(open_dataset("italy-source")).verdict
    'source'
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, normalize, plain)
    search = SourceSearch(data, setup, velocity=velocity)
    return search.best_map() if velocity is None else search.map(velocity)


def locate_sources(
    data: xr.Dataset,
    velocity: float | None = None,
    *,
    velocities: ArrayLike | None = None,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    stack: str = "envelope",
    anchor: str | None = None,
    plain: bool = False,
    progress: Progress = no_progress,
) -> xr.Dataset:
    """The map of `migrate`, with all the evidence for its verdict.

    Parameters
    ----------
    data, velocity, band, region, spacing, stack, anchor, plain
        As in `migrate`.
    velocities
        Those to sweep, in km/s, in place of one `velocity`.
    progress
        Called with the steps done and their total.

    Returns
    -------
    `amplitude`, with the attributes of `migrate`, and `sweep_*` unless a velocity was given. On `source`,
    strongest first, each one's `source_*` values, and the edge of its 95% region as `outline_latitude` and
    `outline_longitude`. Unless the traces are one-sided, the noise's `strength` on `from_azimuth`, and the
    whole array's `beam` on `north_slowness` and `east_slowness` (s/km).

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> locate_sources(open_dataset("italy-source"), 3.0).source_latitude.values.round(1)
    array([42. , 39.6])
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, plain=plain)
    return located(data, setup, velocity, velocities, progress)[0]


def located(
    data: xr.Dataset, setup: Setup, velocity: float | None, velocities: ArrayLike | None, progress: Progress
) -> tuple[xr.Dataset, SourceSummary, SourceSearch]:
    """The result of `locate_sources`, its summary, and the search for whatever else is asked of it."""
    if velocity is not None and velocities is not None:
        raise InputError("Give one velocity or a sweep of them, not both.")
    swept = None if velocities is None else checked_velocities(velocities)
    search = SourceSearch(data, setup, swept, velocity, progress)
    sweep = None
    if velocity is None:
        sweep = search.sweep(progress)
        velocity = float(sweep.attrs["best_velocity"])
    source_map = search.map(velocity, sweep)
    summary = search.summary(source_map, sweep)
    result = source_map.to_dataset(promote_attrs=True).assign(summary.variables)
    if sweep is not None:
        result = result.assign({f"sweep_{name}": column for name, column in sweep.items()})
    return result, summary, search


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
    plain: bool = False,
) -> xr.Dataset:
    """The peak of the map at each of `velocities` (km/s): the cumulative migration amplitude and its place.

    Returns `amplitude`, `latitude` and `longitude` on `velocity`, with the attribute `best_velocity`. That is
    the velocity of the highest peak. Where direct or body waves were taken out of the envelopes, it is the
    one nearest to the source's own velocity, or else to the direct wave's. The other arguments are those of
    `migrate`.
    """
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, normalize, plain)
    return SourceSearch(data, setup, None if velocities is None else checked_velocities(velocities)).sweep()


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
    plain: bool = False,
) -> xr.Dataset:
    """The peak of each sub-stack's map: `amplitude`, `latitude` and `longitude` on `time`.

    A sub-stack without signal gives NaN. No sub-stack gets a verdict of its own. The arguments are those of
    `migrate`.
    """
    maps.check_substacks(data)
    setup = Setup.resolve(data, band, region, spacing, stack, anchor, normalize, plain)
    return SourceSearch(data, setup, velocity=velocity).track(velocity)

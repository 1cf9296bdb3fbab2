"""Where the scatterer is, and whether it is one."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .. import checks, geometry
from ..checks import InputError, UnsuitableError
from ..geometry import Place
from ..labels import described
from ..migration.peaks import locate_peak, peaks_on_edge
from ..threads import Progress, no_progress
from ..velocities import checked_velocities, velocity_range
from . import evidence
from .influence import one_station_warnings
from .observed import Observed
from .search import Search, search_sweep


def locate_scatterer(
    data: xr.Dataset,
    velocity: float | None = None,
    *,
    velocities: ArrayLike | None = None,
    band: Sequence[float] | None = None,
    region: Sequence[float] | None = None,
    spacing: float | None = None,
    group_velocity: float | None = None,
) -> xr.Dataset:
    """Stack the envelopes at the precursor's lag, t2 - t1, and the coda's, ±(t1 + t2), for every cell.

    t1 and t2 are the times from the cell to a pair's stations. Each trace is scaled to a peak of 1, and its
    direct wave counts as zero. `band`, `region` and `spacing` are those of `migrate`.

    Parameters
    ----------
    velocity
        Group velocity in km/s. If left out, the best of `velocities`.
    velocities
        The sweep, by default within 25% of the direct wave's velocity.
    group_velocity
        Of the direct wave, in km/s, which places the mask. If left out it is measured, and a warning
        says if no direct wave stands out, or if body waves are stronger.

    Returns
    -------
    The maps `precursor`, `coda` and their sum `amplitude`; the `evidence` for both arrivals at the peak; and
    after a sweep `sweep_amplitude`, `sweep_latitude` and `sweep_longitude`. The attributes hold
    `peak_latitude`, `peak_longitude`, `velocity`, `warnings`, a `statement` and the `verdict`. **The peak is
    a scatterer only if the verdict is "scatterer"**; the others are "source", "none" and "undecided".
    """
    if velocity is not None and velocities is not None:
        raise InputError("Give one velocity or the velocities of a sweep, not both.")
    given = velocities if velocity is None else [velocity]
    trial = None if given is None else checked_velocities(given)
    search = Search(Observed(data, band, group_velocity), region, spacing)
    return location(search, velocity) if velocity is not None else best_location(search, trial)


def best_location(
    search: Search, velocities: np.ndarray | None = None, progress: Progress = no_progress
) -> xr.Dataset:
    if velocities is None:
        velocities = velocity_range(*search_sweep(search.observed.velocity))
    sweep = search.sweep(velocities, progress)
    return with_sweep(location(search, sweep.attrs["best_velocity"]), sweep)


def with_sweep(located: xr.Dataset, sweep: xr.Dataset) -> xr.Dataset:
    warnings = located.attrs["warnings"]
    if located.attrs["verdict"] != "none":  # with nothing there, no velocity is better than another
        warnings = f"{warnings}\n{sweep.attrs['warnings']}".strip()
    columns = {f"sweep_{name}": column.rename(velocity="trial_velocity") for name, column in sweep.items()}
    return located.assign(columns).assign_attrs(warnings=warnings, best_velocity=sweep.attrs["best_velocity"])


def location(search: Search, velocity: float) -> xr.Dataset:
    observed, (precursor, coda) = search.observed, search.maps(velocity)
    if not (precursor.any() or coda.any()):
        raise UnsuitableError(
            f"At {velocity:g} km/s, both arrivals from anywhere in this region fall within the direct wave "
            "or beyond the lags. Try shorter periods, another velocity or another region."
        )
    latitude, longitude, highest = search.peak(precursor + coda, velocity)
    aligned = [evidence.align(observed, (latitude, longitude), velocity, name) for name in evidence.ARRIVALS]
    verdict, statement = evidence.verdict(*aligned)
    warnings = _warnings(search, precursor + coda, (latitude, longitude), velocity)
    if verdict in ("scatterer", "source"):
        decisive = aligned[evidence.ARRIVALS.index("coda" if verdict == "scatterer" else "precursor")]
        warnings += one_station_warnings(search, precursor + coda, velocity, decisive)
    if verdict != "scatterer":
        rival = locate_peak(coda, search.grid)[:2]
        if evidence.align(observed, rival, velocity, "coda").seen:
            where = geometry.format_place(*rival, search.grid.decimals)
            warnings.append(f"The coda alone points to a scatterer at {where}. Search a small region there.")
    maps = {"amplitude": ("precursor and coda", precursor + coda)}
    maps |= {"precursor": ("precursor", precursor), "coda": ("coda", coda)}
    variables = {
        name: (("latitude", "longitude"), values, described(f"mean envelope of the {what}"))
        for name, (what, values) in maps.items()
    }
    attrs = {"peak_latitude": latitude, "peak_longitude": longitude, "peak_amplitude": highest}
    attrs |= {"velocity": float(velocity), "verdict": verdict, "statement": statement}
    attrs |= {
        f"{name}_significance": one.significance for name, one in zip(evidence.ARRIVALS, aligned, strict=True)
    }
    result = xr.Dataset(
        variables, search.grid.coords, attrs | search.attrs | {"warnings": "\n".join(warnings)}
    )
    return result.assign(evidence=evidence.as_variable(aligned))


def peak_of(located: xr.Dataset) -> Place:
    return located.attrs["peak_latitude"], located.attrs["peak_longitude"]


def scatterer_of(located: xr.Dataset) -> Place:
    """The peak, for the steps that make sense only on a scatterer."""
    if located.attrs["verdict"] != "scatterer":
        raise InputError(
            f"No scatterer was found. {located.attrs['statement']} To go on regardless, give its --place."
        )
    return peak_of(located)


def _warnings(search: Search, amplitude: np.ndarray, place: Place, velocity: float) -> list[str]:
    observed, warnings = search.observed, []
    if peaks_on_edge(amplitude, search.grid):
        warnings.append("The peak is on the edge of the grid, so its cause may lie beyond it.")
    coda = observed.arrivals(place, velocity)[1]
    if (late := int((coda > observed.lag[-1]).sum())) > len(coda) / 10:
        warnings.append(
            f"The lags are too short to hold the coda of {checks.counted(late, 'pair')}: "
            f"they end at {observed.lag[-1]:.3g} s, and it comes as late as {coda.max():.3g} s."
        )
    if observed.warnings:
        warnings += observed.warnings
    elif np.median(observed.direct_heights.max(axis=1)) < 0.5:
        warnings.append(
            f"The direct wave is weak, so its velocity ({observed.velocity:g} km/s) and its mask may be "
            "wrong. Give the group velocity if you know it."
        )
    warnings += observed.repeats + checks.left_out(observed.left_out)
    if observed.one_sided:
        warnings.append("One-sided traces have lost the sign of the precursor, so trust the coda's map.")
    return warnings

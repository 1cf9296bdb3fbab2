"""The slowness track: which two phases, from which source, give this delay and these slownesses?"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks, geometry
from ..checks import InputError
from ..labels import described
from .tables import DISTANCE, Table, tables

SLOWNESS_ERROR, DELAY_ERROR = 0.1, 3.0
MAX_MATCHES = 100

_POOR = 3.0
_UNITS = {"distance": "degrees", "slowness": "s/degree", "delay": "s", "misfit": "1"}


def match_phases(
    distance: float,
    delay: float,
    slowness: Sequence[float],
    *,
    phases: Sequence[str] | None = None,
    model: str = "iasp91",
    count: int = 10,
    arrays: Sequence[Sequence[float]] | None = None,
) -> xr.Dataset:
    """Rank the pairs of phases that could make an arrival, from a source on the great circle.

    The misfit is the root mean square of the errors in both slownesses, over 0.1 s/degree, and in the delay,
    over 3 s, at the source distance that makes it least.

    Parameters
    ----------
    distance
        Between the arrays, in degrees.
    delay
        The arrival's lag in s, which is positive: the first array is the one that the noise reaches first.
    slowness
        At the first array and at the second, in s/degree.
    phases
        TauP names to try, with ab or bc for a branch. By default 22 common ones.
    arrays
        Latitude and longitude of the first array and of the second, to place the sources.

    Returns
    -------
    On `match`, best first: the phases `first` and `second`, their `first_distance`, `second_distance`,
    `first_slowness` and `second_slowness`, the `delay` and the `misfit`. With `arrays`, the source's
    `latitude` and `longitude` on (match, side): the `causal` one makes this arrival, and the `acausal` one
    its mirror image.
    """
    check_distance(distance)
    measured = [
        checks.within("slowness", one, (0, 60), "s/degree")
        for one in checks.numbers("slowness", slowness, "A B")
    ]
    if not 0 <= delay <= 20_000:
        raise InputError(
            f"The delay must be from 0 to 20,000 s, not {delay:g}. For an arrival at negative lag, give its "
            "size, and first the slowness at the array that the noise reaches first."
        )
    rows = _best_of_each_pair(tables(phases, model), distance, delay, measured)
    if not rows:
        raise InputError(f"No two of these phases exist {distance:g} degrees apart. Try more phases.")
    rows = sorted(rows)[: checks.whole("count of matches", count, (1, MAX_MATCHES))]
    names = [
        "misfit",
        "first",
        "second",
        "first_distance",
        "second_distance",
        "first_slowness",
        "second_slowness",
        "delay",
    ]
    result = xr.Dataset(coords={"match": np.arange(1, len(rows) + 1)})
    for name, column in zip(names, zip(*rows, strict=True), strict=True):
        unit = _UNITS.get(name.split("_")[-1])
        attrs = {"long_name": name.replace("_", " ")} | ({"units": unit} if unit else {})
        result[name] = ("match", np.array(column, float if unit else object), attrs)
    warning = "No pair of phases fits well. Check the units (s/degree), or try other phases." * (
        rows[0][0] > _POOR
    )
    result.attrs = {
        "distance": distance,
        "measured_delay": delay,
        "measured_slowness": measured,
        "model": model,
    }
    result.attrs["warnings"] = warning
    return result if arrays is None else _with_sources(result, arrays)


def _best_of_each_pair(
    listed: list[Table], distance: float, delay: float, measured: list[float]
) -> list[tuple]:
    farther, rows = DISTANCE + distance, []
    times, slownesses = np.array(
        [(one.time_at(farther), one.slowness_at(farther)) for one in listed]
    ).transpose(1, 0, 2)
    of_second = np.nan_to_num(((slownesses - measured[1]) / SLOWNESS_ERROR) ** 2, nan=np.inf, posinf=np.inf)
    arrival = np.nan_to_num(times - delay) / DELAY_ERROR
    for first in listed:
        nodes = np.flatnonzero(np.isfinite(first.time))
        span = slice(nodes[0], nodes[-1] + 1)
        of_first = np.nan_to_num(((first.slowness[span] - measured[0]) / SLOWNESS_ERROR) ** 2, nan=np.inf)
        squares = (
            of_first
            + of_second[:, span]
            + (arrival[:, span] - np.nan_to_num(first.time[span]) / DELAY_ERROR) ** 2
        )
        for row, least in enumerate(squares.argmin(axis=1)):
            if np.isfinite(misfit := float(np.sqrt(squares[row, least] / 3))):
                at = nodes[0] + least
                numbers = (
                    DISTANCE[at],
                    farther[at],
                    first.slowness[at],
                    slownesses[row, at],
                    times[row, at] - first.time[at],
                )
                rows.append((misfit, first.name, listed[row].name, *numbers))
    return rows


def check_distance(distance: float) -> float:
    return checks.within("distance between the arrays", distance, (0.1, 180), "degrees")


def _with_sources(matches: xr.Dataset, arrays: Sequence[Sequence[float]]) -> xr.Dataset:
    values = checks.numbers("arrays", np.ravel(arrays), "LAT LON LAT LON")
    first, second = checks.place(values[0], values[1]), checks.place(values[2], values[3])
    behind = -matches["first_distance"].values
    places = np.array([geometry.along_arc(first, second, behind), geometry.along_arc(second, first, behind)])
    for index, (name, unit) in enumerate((("latitude", "degrees_north"), ("longitude", "degrees_east"))):
        matches[name] = (("match", "side"), places[:, index].T, described(f"source's {name}", unit))
    return matches.assign_coords(side=np.array(["causal", "acausal"], object))

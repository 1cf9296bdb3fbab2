"""Source averaging along the great circle: do two phases' correlations add up, or cancel?"""

import math

import numpy as np
import xarray as xr
from scipy import ndimage

from .. import checks, geometry
from ..checks import InputError
from ..labels import described, labels
from .tables import DISTANCE, Table, table
from .track import check_distance

PERIODS = (0.2, 200.0)  # s
MAX_SOURCES = 200_000

_CLOSE = 0.6  # s/degree between the two slownesses
_ROWS = 400


class NoSourceError(InputError):
    """The two phases share no stretch of the great circle."""


def wavelet(time: np.ndarray, period: float) -> np.ndarray:
    """Analytic, with a peak of 1 and a band of about an octave."""
    return np.exp(-((time / period) ** 2) + 2j * np.pi * time / period)


def source_average(
    first: str, second: str, distance: float, period: float = 6.2, *, model: str = "iasp91"
) -> xr.Dataset:
    """Correlate phase `first` at one array with `second` at another `distance` degrees on, by source.

    Each source gives a wavelet of `period` s at the phases' delay; amplitudes are left out.

    Returns, on the `source_distance` from the nearer array, the `delay`, the `correlogram` and the mask
    `quasi_stationary` of the sources within a quarter period of the pulse; and their sum, `stack`, in degrees
    of sources. The attribute `condition` is "stationary" if the two slownesses meet in that region, and
    "quasi-stationary" if they come within 0.6 s/degree or over half the sources add up. Otherwise it is
    "none": the sources cancel, and what is left comes from the ends of their range. `pulse_lag` and
    `pulse_height` describe the stack's peak.
    """
    check_distance(distance)
    checks.within("period", period, PERIODS, "s")
    near, far = table(first, model), table(second, model)
    source, step = _sources(near, far, distance, period)
    delay = far.time_at(source + distance) - near.time_at(source)
    mismatch = far.slowness_at(source + distance) - near.slowness_at(source)
    live, interval = np.isfinite(delay), period / 16
    lag = interval * np.arange(
        math.floor(delay[live].min() / interval) - 80, math.ceil(delay[live].max() / interval) + 81
    )
    position = (delay[live] - lag[0]) / interval
    below, share = position.astype(int), position % 1
    spikes = np.bincount(below, 1 - share, len(lag)) + np.bincount(below + 1, share, len(lag))
    stack = np.convolve(spikes * step, wavelet(interval * np.arange(-64, 65), period), "same")
    pulse = float(lag[np.abs(stack).argmax()])
    region = _region(delay, pulse, period)
    height, closest = float(np.abs(stack).max()), np.abs(mismatch[region]).min()
    # A jump between branches changes the sign too, but not by way of zero.
    if mismatch[region].min() <= 0 <= mismatch[region].max() and closest < 0.05:
        condition = "stationary"
    else:
        condition = "quasi-stationary" if closest < _CLOSE or height > live.sum() * step / 2 else "none"
    rows, shown = slice(None, None, math.ceil(len(source) / _ROWS)), np.abs(lag - pulse) <= 12 * period
    correlogram = np.real(wavelet(lag[shown] - np.nan_to_num(delay[rows, None], nan=1e9), period))
    variables = {
        "delay": ("source_distance", delay[rows], described("delay between the phases", "s")),
        "correlogram": (("source_distance", "lag"), correlogram, described("one source's correlation")),
        "quasi_stationary": ("source_distance", region[rows], described("adds to the pulse")),
        "stack": ("lag", np.real(stack[shown]), described("sum over the sources", "degrees")),
    }
    coords = {
        "source_distance": ("source_distance", source[rows], described("from the nearer array", "degrees")),
        "lag": ("lag", lag[shown], labels("lag")),
    }
    attrs = {
        "first": first,
        "second": second,
        "distance": distance,
        "period": period,
        "model": model,
        "synthetic": 1,
    }
    attrs |= {"condition": condition, "pulse_lag": pulse, "pulse_height": height}
    return xr.Dataset(
        variables, coords, attrs | {"region": (float(source[region][0]), float(source[region][-1]))}
    )


def source_region(
    near: Table,
    far: Table,
    first: tuple[float, float],
    second: tuple[float, float],
    behind: float,
    period: float,
) -> np.ndarray:
    """Places around the source `behind` the first array that share its delay, to a quarter period."""
    along, across = np.meshgrid(-behind + np.arange(-30, 30.1, 0.6), np.radians(np.arange(-45, 45.1, 1.0)))
    pole = np.cross(geometry.unit_vector(*first), geometry.unit_vector(*second))
    on_circle = geometry.unit_vector(*geometry.along_arc(first, second, along))
    pole = pole / max(np.linalg.norm(pole), 1e-300)
    places = np.array(geometry.place_of(on_circle * np.cos(across) + np.multiply.outer(pole, np.sin(across))))
    times = []
    for phase, array, travelled in (
        (near, first, -along),
        (far, second, geometry.arc_degrees(*first, *second) - along),
    ):
        distance = geometry.arc_degrees(*array, places[0], places[1])
        times.append(phase.time_at(np.where(travelled > 180, 360 - distance, distance)))
    delay = times[1] - times[0]
    return places[:, np.abs(delay - delay[len(delay) // 2, delay.shape[1] // 2]) <= period / 4]


def _sources(near: Table, far: Table, distance: float, period: float) -> tuple[np.ndarray, float]:
    """Close enough that neighbours' delays differ by a small part of a period."""
    mismatch = np.abs(far.slowness_at(DISTANCE + distance) - near.slowness)
    if np.isfinite(mismatch).sum() < 2:
        raise NoSourceError(
            f"No source on the great circle gives both {near.name} at one array and {far.name} at another "
            f"{distance:g} degrees beyond it. Choose other phases or another distance."
        )
    first, last = DISTANCE[np.isfinite(mismatch)][[0, -1]]
    count = min(
        math.ceil((last - first) / min(0.05, period / 12 / max(np.nanmax(mismatch), 1e-9))) + 1, MAX_SOURCES
    )
    return np.linspace(first, last, count), (last - first) / (count - 1)


def _region(delay: np.ndarray, pulse: float, period: float) -> np.ndarray:
    """The longest run of sources whose delays lie within half a period of each other, about the pulse."""
    best = np.zeros(len(delay), bool)
    for shift in np.linspace(-0.5, 0.5, 21) * period:
        runs = ndimage.label(np.abs(delay - pulse - shift) <= period / 4)[0]  # type: ignore[index]
        if runs.any() and (sizes := np.bincount(runs)[1:]).max() > best.sum():
            best = runs == sizes.argmax() + 1
    return best

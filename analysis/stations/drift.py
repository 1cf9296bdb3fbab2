"""How fast each clock drifts, from a robust line through the clocks of the sub-stacks."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import stats

from ..correlations import has_signal, read_traces, with_traces
from ..direct_wave import DirectWave
from ..filtering import Band
from ..threads import Progress
from ..waves import waves_in_band
from .clocks import measure_clocks
from .network import Network
from .symmetry import DirectWaves

_MOST_EPOCHS = 12


@dataclass(frozen=True)
class Drifts:
    """`clock` and `clock_error` are in s on (epoch, station); `rate` and `error` in s a day."""

    day: np.ndarray
    """Of each epoch, from the `middle_time`."""
    clock: np.ndarray
    clock_error: np.ndarray
    rate: np.ndarray
    error: np.ndarray
    """Half of the 95% interval."""


def middle_time(data: xr.Dataset) -> np.datetime64:
    time = data["time"].values
    return time.min() + (time - time.min()).mean()


def days_from(data: xr.Dataset, time: np.datetime64) -> np.ndarray:
    return (data["time"].values - time) / np.timedelta64(1, "D")


def measure_drifts(
    data: xr.Dataset,
    band: Band,
    wave: DirectWave,
    reference: np.ndarray,
    expected: np.ndarray,
    progress: Progress,
) -> Drifts:
    """Neighbouring sub-stacks are summed into epochs, which are clearer and fewer."""
    days = days_from(data, middle_time(data))
    epochs = np.array_split(np.argsort(days), min(len(days), _MOST_EPOCHS))
    clock = np.full((len(epochs), data.sizes["station"]), np.nan)
    error = clock.copy()
    for number, members in enumerate(epochs):
        progress(number, len(epochs))
        traces = sum(np.nan_to_num(read_traces(data["substack"].variable.isel(time=one))) for one in members)
        traces = np.asarray(traces)
        if has_signal(traces).any():
            waves = waves_in_band(with_traces(data, traces, data["lag"].values), band)
            clocks = measure_clocks(
                DirectWaves(waves, wave), Network.of(waves.data, data), reference, expected
            )
            # Another group has another zero.
            main = clocks.groups == np.bincount(clocks.groups).argmax()
            clock[number, main] = clocks.clock[main]
            error[number, main] = clocks.error[main]
    day = np.array([days[members].mean() for members in epochs])
    lines = np.array([_line(day, *station) for station in zip(clock.T, error.T, strict=True)])
    return Drifts(day, clock, error, lines[:, 0], lines[:, 1])


def _line(day: np.ndarray, clock: np.ndarray, error: np.ndarray) -> tuple[float, float]:
    """The slope and its 95% error. Siegel's repeated medians start it, so that a few epochs may be wrong."""
    known = np.isfinite(clock)
    day, clock, error = day[known], clock[known], error[known] / 2
    if len(np.unique(day)) < 2:
        return np.nan, np.nan
    slope, intercept = stats.siegelslopes(clock, day)
    misfit = clock - intercept - slope * day
    weights = error**-2.0 / (1 + (misfit / error / 2.5) ** 2) ** 2
    day = day - np.average(day, weights=weights)
    leverage = weights @ day**2
    slope = weights @ (day * clock) / leverage
    misfit = clock - np.average(clock, weights=weights) - slope * day
    # The epochs share much of their error, which cancels in a slope. Their scatter tells how much.
    scatter = (1.5 * weights @ misfit**2 + 1) / (len(day) - 1)
    return float(slope), float(stats.t.ppf(0.975, len(day) + 2) * np.sqrt(scatter / leverage))

"""Measuring each trace's decay, a chunk of pairs at a time. No threshold and no alpha enter here."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft

from .. import checks, filtering
from ..checks import InputError, UnsuitableError
from ..correlations import (
    has_signal,
    is_one_sided,
    provenance,
    sample_interval,
    station_indices,
    trace_chunks,
)
from ..defaults import NOISE_FROM
from ..labels import described, labels
from ..repeats import each_pair_once
from ..rounding import significant
from ..threads import THREADS, Progress, no_progress, thread_map
from .defaults import MAX_DISTANCE, resolve_recipe
from .kernel import BLOCKS, COLUMNS, FIRST_BLOCK, UNREAD, measure_sides
from .windows import VELOCITIES, Recipe
from .wording import periods


def measure_coda(
    data: xr.Dataset,
    *,
    band: Sequence[float] | None = None,
    window: float | None = None,
    delay: float | None = None,
    velocities: Sequence[float] = VELOCITIES,
    max_distance: float = MAX_DISTANCE,
) -> xr.Dataset:
    """Measure the decay of the coda on each side of each correlation. `coda_q` turns the result into Q.

    The energy is the band-passed trace squared, over its mean in the last quarter of the lags, smoothed over
    16 periods. A saved dataset is read in chunks, so memory hardly grows with its size.

    Parameters
    ----------
    data
        The correlations.
    band
        In Hz; by default 5 to 10 s where the data can hold it, and otherwise their own. The paper's 2.5 to 5,
        5 to 10 and 10 to 20 s have its windows and thresholds. Any other band scales the windows of 5 to
        10 s, and shortens the coda window to fit the lags.
    window, delay
        The coda window's length, and its start after the direct wave, in s.
    velocities
        Least and greatest, in km/s. The direct wave is the envelope's peak between them.
    max_distance
        Longer pairs, in km, are not measured.

    Returns
    -------
    xarray.Dataset
        On `trace`: its `pair`, its `side` (1 or -1), the `azimuth` in which its waves travel (degrees), the
        direct wave's `arrival` (s) and its `snr`. The other variables are for `coda_q`.
    """
    return measure(data, resolve_recipe(data, band, window, delay), velocities, max_distance)


def measure(
    data: xr.Dataset,
    recipe: Recipe,
    velocities: Sequence[float] = VELOCITIES,
    max_distance: float = MAX_DISTANCE,
    progress: Progress = no_progress,
) -> xr.Dataset:
    data, repeats = each_pair_once(data)
    meter, distance = Meter(data, recipe, velocities), data["distance"].values
    wanted = distance <= checks.positive("greatest distance", max_distance, "km")
    if wanted.any():
        meter.check_room(float(distance[wanted].min()))
    values = np.full((len(distance), len(meter.sides), FIRST_BLOCK + BLOCKS), np.nan, np.float32)
    status = np.full(values.shape[:2], UNREAD, np.int8)
    for rows, traces in trace_chunks(data["ccf"]):
        progress(rows.start, len(distance))
        if len(some := np.flatnonzero(wanted[rows])):
            values[rows][some], status[rows][some] = meter.measure(traces[some], distance[rows][some])
    measured = _as_dataset(data, meter, values.reshape(status.size, -1), status.ravel())
    return measured.assign_attrs(repeats=repeats[0]) if repeats else measured


class Meter:
    """Filters and measures traces that lie on the lags of `data`."""

    def __init__(self, data: xr.Dataset, recipe: Recipe, velocities: Sequence[float] = VELOCITIES) -> None:
        self.recipe, self.interval, self._lag = recipe, sample_interval(data), data["lag"].values
        velocities = checks.rising("velocities of the direct wave", velocities, "MIN MAX", "km/s")
        self.velocities = tuple(map(checks.velocity, velocities))
        self._one_sided, self._zero = is_one_sided(data), int(np.abs(self._lag).argmin())
        self.sides = (1,) if self._one_sided else (1, -1)
        length = 2 * len(self._lag) - 1 if self._one_sided else len(self._lag)
        ringing = filtering.ringing(recipe.band, self.interval)
        self._size = fft.next_fast_len(length + min(ringing, length), real=True)
        self._gain = 2 * filtering.gain(
            fft.rfftfreq(self._size, self.interval), recipe.band, self.interval
        ).astype(np.float32)

    def check_room(self, distance: float) -> None:
        recipe, longest = self.recipe, float(np.abs(self._lag).max())
        if (end := distance / self.velocities[1] + recipe.delay + recipe.window) > NOISE_FROM * longest:
            raise UnsuitableError(
                "Coda-Q cannot be told: the lags are too short for the coda window at "
                f"{periods(recipe.band)}. It ends after {significant(end, 3):g} s even on the shortest pair, "
                f"and the noise is taken from {NOISE_FROM * longest:.4g} to {longest:.4g} s. Use a shorter "
                f"window or periods, or lags to {significant(end / NOISE_FROM, 3):g} s or more."
            )

    def analytic(self, traces: np.ndarray) -> np.ndarray:
        """As `filtering.analytic`, but in single precision and on the calling thread, for speed."""
        traces = np.where(has_signal(traces)[:, None], traces, 0)
        traces = filtering.unit_peak(traces - traces.mean(axis=1, keepdims=True)).astype(np.float32)
        spectra = fft.rfft(filtering.mirrored(traces) if self._one_sided else traces, self._size) * self._gain
        first = (len(self._lag) - 1) * self._one_sided
        return fft.ifft(spectra, self._size)[:, first : first + len(self._lag)]

    def side(self, values: np.ndarray, sign: int) -> np.ndarray:
        """From zero lag outwards."""
        return values[..., self._zero :: sign]

    def measure(self, traces: np.ndarray, distance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns on (pair, side, column), and each trace's status."""
        recipe, shape = self.recipe, (len(traces), len(self.sides))
        values = np.full((*shape, FIRST_BLOCK + BLOCKS), np.nan, np.float32)
        status = np.empty(shape, np.int8)
        times = (
            recipe.smoothing / 2,
            20 * recipe.period,
            recipe.delay,
            recipe.window,
            recipe.short,
            2 * recipe.period,
        )
        lengths = tuple(max(1, round(min(time / self.interval, 1e9))) for time in times)
        search = distance[:, None] / np.array(self.velocities[::-1]) / self.interval

        def work(rows: slice) -> None:
            wave = self.analytic(traces[rows])
            for index, sign in enumerate(self.sides):
                half = np.ascontiguousarray(self.side(wave, sign))
                measure_sides(
                    half, search[rows], self.interval, lengths, values[rows, index], status[rows, index]
                )

        step = max(1, min(math.ceil(len(traces) / THREADS), 200_000 // len(self._lag)))
        thread_map(work, [slice(start, start + step) for start in range(0, len(traces), step)])
        return values, status


def _as_dataset(data: xr.Dataset, meter: Meter, values: np.ndarray, status: np.ndarray) -> xr.Dataset:
    pair = np.repeat(np.arange(data.sizes["pair"], dtype=np.int32), len(meter.sides))
    side = np.tile(np.array(meter.sides, np.int8), data.sizes["pair"])
    variables: dict[str, tuple] = {
        name: ("trace", values[:, column], described(what, unit))
        for column, (name, (what, unit)) in enumerate(COLUMNS.items())
    }
    variables["blocks"] = (
        ("trace", "block"),
        values[:, FIRST_BLOCK:],
        described("mean energy in each eighth of the window"),
    )
    variables["status"] = ("trace", status, {"long_name": "0 if measured"})
    coords: dict[str, Any] = {name: data[name].variable for name in ("station", "latitude", "longitude")}
    coords |= {"pair": ("trace", pair), "side": ("trace", side, {"long_name": "sign of the lag"})}
    coords |= {
        name: ("trace", data[name].values[pair], data[name].attrs)
        for name in ("source", "receiver", "distance", "days")
        if name in data.variables
    }
    coords["ends"] = (
        ("end", "trace"),
        np.array(station_indices(data), np.int32)[:, pair],
        {"long_name": "positions along station"},
    )
    coords["azimuth"] = (
        "trace",
        (data["azimuth"].values[pair] + 180 * (side < 0)) % 360,
        labels("azimuth") | {"long_name": "azimuth of travel"},
    )
    attrs = asdict(meter.recipe) | {
        "period": meter.recipe.period,
        "velocities": meter.velocities,
        "interval": meter.interval,
    }
    attrs["longest_lag"] = float(np.abs(data["lag"]).max())
    return xr.Dataset(variables, coords, attrs | provenance(data))


def recipe_of(measured: xr.Dataset) -> Recipe:
    if "energy_slope" not in measured:
        raise InputError("Give the result of measure_coda or coda_q, not the correlations themselves.")
    values = {name: measured.attrs[name] for name in Recipe.__dataclass_fields__}
    return Recipe(tuple(values.pop("band")), **values)

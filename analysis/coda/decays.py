"""The energy curves behind the values: a few with their fits, or many as a density."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy import ndimage

from .. import checks, geometry
from ..checks import InputError
from ..correlations import read_traces
from ..defaults import NOISE_FROM
from ..labels import described, labels
from ..threads import Progress, no_progress
from .kernel import MEASURED
from .measuring import Meter, recipe_of
from .selecting import check_accepted, check_selected, inherited

MAX_CURVES = 1000


def coda_decays(data: xr.Dataset, result: xr.Dataset, traces: ArrayLike) -> xr.Dataset:
    """For up to 1,000 positions along the `trace` of `coda_q`, what was measured on the same `data`.

    Returns the band-passed `waveform` with the noise as its unit, the smoothed `energy`, and the `fit` within
    the coda window, on (trace, lag) from zero lag outwards.
    """
    check_selected(result)
    index = np.atleast_1d(traces)
    checks.whole("number of traces", len(index), (1, MAX_CURVES))
    if index.dtype.kind not in "iu" or not 0 <= index.min() <= index.max() < result.sizes["trace"]:
        raise InputError(f"The traces must be whole numbers from 0 to {result.sizes['trace'] - 1:,}.")
    if int(result["pair"].values[-1]) + 1 != data.sizes["pair"]:
        raise InputError("The result was measured on other data. Give the same pairs.")
    meter, some = Meter(data, recipe := recipe_of(result)), result.drop_dims("station").isel(trace=index)
    pairs, position = np.unique(some["pair"].values, return_inverse=True)
    wave = np.real(meter.analytic(read_traces(data["ccf"].variable.isel(pair=pairs))))
    lag = meter.interval * np.arange(max(len(meter.side(wave[0], sign)) for sign in meter.sides))
    waveform, energy = np.full((2, len(index), len(lag)), np.nan, np.float32)
    smoothing = 2 * max(1, round(recipe.smoothing / 2 / meter.interval)) + 1
    for sign in meter.sides:
        half = meter.side(wave, sign)[position[rows := some["side"].values == sign]].astype(float)
        half /= np.maximum(
            np.sqrt(
                np.mean(half[:, int(np.ceil(NOISE_FROM * (half.shape[1] - 1))) :] ** 2, axis=1, keepdims=True)
            ),
            1e-30,
        )
        waveform[rows, : half.shape[1]] = half
        energy[rows, : half.shape[1]] = ndimage.uniform_filter1d(half**2, smoothing, mode="constant")
        energy[rows, max(half.shape[1] - smoothing // 2, 0) :] = np.nan
    column = {
        name: some[name].values[:, None]
        for name in ("arrival", "mean_energy", "mean_time", "energy_slope", "time_slope")
    }
    alpha, from_middle = result.attrs["alpha"], lag - column["arrival"] - recipe.delay - recipe.window / 2
    logarithm = column["mean_energy"] + (column["energy_slope"] + alpha * column["time_slope"]) * from_middle
    logarithm += alpha * (column["mean_time"] - np.log(np.maximum(lag, meter.interval)))
    fit = np.exp(
        np.where(np.abs(from_middle) <= recipe.window / 2 + 1e-3 * meter.interval, logarithm, np.nan)
    )
    curves = {
        "waveform": (waveform, "trace over the noise"),
        "energy": (energy, "smoothed energy over the noise"),
        "fit": (fit, "fitted energy"),
    }
    variables = {name: (("trace", "lag"), values, described(what)) for name, (values, what) in curves.items()}
    kept = some[["q", "q_error", "arrival", "snr", "reason", "accepted"]]
    return kept.assign(variables).assign_coords(lag=("lag", lag, labels("lag"))).assign_attrs(result.attrs)


def coda_density(
    data: xr.Dataset, result: xr.Dataset, *, near: tuple[float, float, float] | None = None, most: int = 600
) -> xr.Dataset:
    """How many accepted traces of `coda_q` pass through each lag and energy.

    `raw` is on (level, lag). `corrected` is on (corrected_level, delay), within the coda window, with the
    spreading term taken out and each trace's mean level at 0; `slope` is the line of the mean Q through it.
    Levels are log10. `near` is a latitude, longitude and km, and keeps the pairs with a station there. At
    `most` so many are drawn.
    """
    return density(data, result, near, most)


def density(
    data: xr.Dataset,
    result: xr.Dataset,
    near: tuple[float, float, float] | None,
    most: int,
    progress: Progress = no_progress,
) -> xr.Dataset:
    check_accepted(result)
    chosen = result["accepted"].values & (result["status"].values == MEASURED)
    if near is not None:
        latitude, longitude, radius = checks.numbers("area", near, "latitude longitude km")
        close = (
            geometry.distance_azimuth(
                *checks.place(latitude, longitude), result["latitude"].values, result["longitude"].values
            )[0]
            <= radius
        )
        if not (chosen := chosen & close[result["ends"].values].any(axis=0)).any():
            raise InputError(f"No accepted trace has a station within {radius:g} km of that place.")
    index, attrs = np.flatnonzero(chosen), result.attrs
    index = index[:: -(-len(index) // checks.whole("number of traces", most, (1, 100_000)))]
    raw = []
    corrected = []
    longest = float(np.abs(data["lag"]).max())
    lag, delay = np.linspace(0, longest, 401)[1:], attrs["delay"] + np.linspace(0, attrs["window"], 200)
    for start in range(0, len(index), step := max(1, min(200, 1_000_000 // data.sizes["lag"]))):
        progress(start, len(index))
        curves = coda_decays(data, result, index[start : start + step])
        for level, arrival in zip(
            np.log10(np.maximum(curves["energy"].values, 1e-9)), curves["arrival"].values, strict=True
        ):
            raw.append(np.interp(lag, curves["lag"].values, level))
            line = np.interp(arrival + delay, curves["lag"].values, level) + attrs["alpha"] * np.log10(
                arrival + delay
            )
            corrected.append(line - line.mean())
    variables = {}
    coords = {
        "lag": ("lag", lag, labels("lag")),
        "delay": ("delay", delay, described("lag after the direct wave", "s")),
    }
    for name, dims, lines in (
        ("raw", ("level", "lag"), raw),
        ("corrected", ("corrected_level", "delay"), corrected),
    ):
        low, high = np.nanquantile(lines, [0.001, 0.999])
        edges = np.linspace(low - 0.1, high + 0.1, 91)
        counts = np.array(
            [np.histogram(column[np.isfinite(column)], edges)[0] for column in np.transpose(lines)]
        ).T
        variables[name] = (dims, counts, described("traces"))
        coords[dims[0]] = (dims[0], (edges[1:] + edges[:-1]) / 2, described("log10 of the energy"))
    mean_q = 10 ** np.log10(result["q"].values[index]).mean()
    slope = -2 * np.pi / attrs["period"] / mean_q * (delay - delay.mean()) / np.log(10)
    variables["slope"] = ("delay", slope, described("decay of the mean Q, in log10"))
    return xr.Dataset(variables, coords, inherited(result) | {"traces": len(index), "mean_q": float(mean_q)})

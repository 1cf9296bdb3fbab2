"""How Q settles as more days are stacked."""

import numpy as np
import xarray as xr

from ..checks import InputError, UnsuitableError
from ..correlations import has_signal, read_traces, without_idle_stations
from ..labels import described
from ..threads import Progress, no_progress
from .measuring import measure, recipe_of
from .selecting import check_accepted, inherited

_MOST_SAMPLES = 5_000_000  # of pairs × lags
_STEPS = 24
_SHORT = 0.25  # of the whole time, as one year is of the paper's four


def coda_q_convergence(data: xr.Dataset, result: xr.Dataset) -> xr.Dataset:
    """Measure Q again on growing sums of sub-stacks, for the pairs that `coda_q` accepted on the same `data`.

    Returns `q` and its `ratio` to the whole stack's on (step, trace), with the `days` in each sum; NaN marks
    a Q out of range. `median_ratio` is on `step`, and `short_q` is that of the first quarter of the time,
    beside `long_q`. Where there are many pairs, an even sample of about a thousand is taken.
    """
    return convergence(data, result)


def convergence(data: xr.Dataset, result: xr.Dataset, progress: Progress = no_progress) -> xr.Dataset:
    check_accepted(result)
    if data.sizes.get("time", 0) < 2 or "substack" not in data:
        raise UnsuitableError("Convergence needs two or more sub-stacks, and this set has none.")
    data, stacks = (
        data.sortby("time") if not data.indexes["time"].is_monotonic_increasing else data,
        data.sizes["time"],
    )
    pairs = _with_substacks(data, np.unique(result["pair"].values[result["accepted"].values]))
    some, span = data.isel(pair=pairs), np.median(np.diff(data["time"].values)) / np.timedelta64(1, "D")
    frame = without_idle_stations(some.drop_dims("time"))
    stops = np.unique(np.ceil(np.linspace(0, stacks, _STEPS + 1)[1:]).astype(int))
    total = np.zeros((len(pairs), data.sizes["lag"]), np.float32)
    live = np.zeros(len(pairs))
    rows = []
    days = []
    for index in range(stacks):
        progress(index, stacks)
        traces = read_traces(some["substack"].variable.isel(time=index))
        usable = has_signal(traces)
        total[usable] += traces[usable]
        live += usable
        if index + 1 in stops:
            found = measure(
                frame.assign(ccf=(("pair", "lag"), total)), recipe_of(result), result.attrs["velocities"], 1e5
            )
            slope = found["energy_slope"].values + result.attrs["alpha"] * found["time_slope"].values
            rows.append(-2 * np.pi / result.attrs["period"] / np.where(slope < 0, slope, np.nan))
            days.append(span * live[found["pair"].values])
    (least, most), traces = result.attrs["q_range"], np.flatnonzero(np.isin(result["pair"].values, pairs))
    q = np.where((np.array(rows) >= least) & (np.array(rows) <= most), rows, np.nan)
    if not (kept := result["accepted"].values[traces] & np.isfinite(q[-1])).any():
        raise InputError("The sum of the sub-stacks gives no Q in range for any accepted trace.")
    q, unit = xr.DataArray(q[:, kept], dims=("step", "trace")), {"units": "1"}
    variables = {
        "q": (q, "coda-Q"),
        "ratio": (q / q[-1], "Q over the whole stack's"),
        "median_ratio": (
            (q / q[-1]).fillna(np.inf).median("trace"),
            "median of the ratio, with lost values as high",
        ),
        "short_q": (q[int(np.abs(stops / stacks - _SHORT).argmin())], "Q of the short stack"),
        "long_q": (q[-1], "Q of the whole stack"),
    }
    coords: dict[str, tuple] = {
        name: ("trace", result[name].values[traces[kept]]) for name in ("source", "receiver", "side")
    }
    coords["days"] = (("step", "trace"), np.array(days)[:, kept], described("days stacked", "days"))
    attrs = inherited(result) | {
        "short_days": float(span * stops[np.abs(stops / stacks - _SHORT).argmin()]),
        "long_days": float(span * stacks),
    }
    return xr.Dataset(
        {name: values.assign_attrs(unit, long_name=what) for name, (values, what) in variables.items()},
        coords,
        attrs,
    )


def _with_substacks(data: xr.Dataset, pairs: np.ndarray) -> np.ndarray:
    """A few lags tell which pairs have sub-stacks, without reading them whole."""
    zero = int(np.abs(data["lag"].values).argmin())
    glimpse = data["substack"].variable.isel(lag=slice(zero, zero + 8))
    live = sum(
        has_signal(read_traces(glimpse.isel(time=index))).astype(int) for index in range(data.sizes["time"])
    )
    if not len(pairs := pairs[np.asarray(live)[pairs] >= 2]):
        raise InputError("No accepted trace belongs to a pair with sub-stacks. Widen the selection.")
    return pairs[:: len(pairs) * data.sizes["lag"] // _MOST_SAMPLES + 1]

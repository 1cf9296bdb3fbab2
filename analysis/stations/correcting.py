"""Taking the stations' faults out of a dataset."""

import math
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft

from .. import checks
from ..checks import InputError
from ..correlations import (
    has_signal,
    is_one_sided,
    read_traces,
    sample_interval,
    take_pairs,
    with_history,
)
from .drift import days_from
from .network import Network

_CHUNK_SAMPLES = 1_000_000
_MOST_LOADED = 50_000_000  # samples
_NEEDED = ("clock", "drift", "mistimed", "drifting", "flipped", "dead", "ambiguous")


def correct_stations(data: xr.Dataset, report: xr.Dataset, *, leave_out: bool = False) -> xr.Dataset:
    """Shift the traces of mistimed stations, turn those of flipped ones, and leave out dead ones.

    Shifts are exact to a fraction of a sample, and fill with zeros the lags that they empty. Sub-stacks are
    corrected too. The pairs of a drifting station are stacked anew, as the mean of their corrected
    sub-stacks. An `ambiguous` station has no sure cure, and is left out too. Pairs of two sound stations
    stay as they are, and `history` notes each change.

    Parameters
    ----------
    data
        A correlation dataset. Beyond 50 million samples its traces are corrected as they are read.
    report
        From `check_stations`, on these data or on others of the same stations. Edit its `mistimed`, `clock`
        (s), `drifting`, `drift` (s a day), `flipped` or `dead` to overrule it.
    leave_out
        Leave out every faulty station, and correct none.

    Returns
    -------
    A new correlation dataset.

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> data = open_dataset("peru-scatterer")
    >>> correct_stations(data, check_stations(data)).sizes["station"]
    100
    """
    faults = _on_stations_of(data, report)
    ids = data["station"].values
    unwanted = (faults["dead"] | faults["ambiguous"]).values
    if leave_out:
        unwanted = unwanted | (faults["mistimed"] | faults["drifting"] | faults["flipped"]).values
    if unwanted.any():
        kept = Network.of(data, data).within(~unwanted)
        if not kept.any():
            raise InputError(f"No pair is left without {checks.some_of(list(ids[unwanted]))}.")
        note = f"left out faulty stations {' '.join(ids[unwanted])}"
        data = with_history(take_pairs(data, kept), note)
    if leave_out:
        return data
    faults = faults.sel(station=data["station"].values)
    clock = faults["clock"].where(faults["mistimed"]).fillna(0).values
    drift = faults["drift"].where(faults["drifting"] & ("substack" in data)).fillna(0).values
    flipped = faults["flipped"].values
    if (clock.any() or drift.any()) and is_one_sided(data):
        raise InputError("A clock cannot be corrected in one-sided traces. Correct the two-sided ones.")
    days = days_from(data, np.datetime64(report.attrs["clock_time"])) if drift.any() else None
    data = retimed(data, clock, flipped, drift, days)
    for station, late, rate, turned in zip(data["station"].values, clock, drift, flipped, strict=True):
        if late:
            data = with_history(data, f"corrected the clock of {station}, which was {late:+.6g} s")
        if rate:
            data = with_history(data, f"corrected the drift of {station}, which was {rate:+.6g} s a day")
        if turned:
            data = with_history(data, f"turned the polarity of {station}")
    return data


def _on_stations_of(data: xr.Dataset, report: xr.Dataset) -> xr.Dataset:
    if missing := [name for name in ("station", *_NEEDED) if name not in report.variables]:
        raise InputError(f"The report lacks {checks.some_of(missing)}. Give the result of check_stations.")
    if not np.isin(data["station"].values, report["station"].values).any():
        raise InputError("The report has none of these stations. Check these data, and give that result.")
    faults = report[list(_NEEDED)].reindex(station=data["station"].values, fill_value=0)
    return faults.assign({name: faults[name].astype(bool) for name in _NEEDED[2:]})


def retimed(
    data: xr.Dataset, clock: np.ndarray, flipped: np.ndarray, drift: np.ndarray, days: np.ndarray | None
) -> xr.Dataset:
    """Without these faults of its stations. `days` are those of the sub-stacks from the clocks' time."""
    network = Network.of(data, data)
    late = xr.Variable("pair", network.differences(clock) / sample_interval(data))
    rate = xr.Variable("pair", network.differences(drift) / sample_interval(data))
    sign = xr.Variable("pair", np.where(flipped[network.source] == flipped[network.receiver], 1, -1))
    if not (late.any() or rate.any() or (sign < 0).any()):
        return data
    stack = _advanced(data["ccf"].variable, late, sign)
    if "substack" not in data:
        return data.assign(ccf=stack)
    if days is not None:
        late = late + rate * xr.Variable("time", days)
    substacks = _advanced(data["substack"].variable, late, sign)
    if len(drifting := np.flatnonzero(rate)):
        total = np.zeros((len(drifting), data.sizes["lag"]))
        count = np.zeros(len(drifting))
        for index in range(data.sizes["time"]):
            traces = read_traces(substacks.isel(time=index, pair=drifting))
            present = has_signal(traces)
            total[present] += traces[present]
            count += present
        values: Any = stack.data  # NumPy's or Dask's
        values[drifting[count > 0]] = (total[count > 0] / count[count > 0, None]).astype(np.float32)
    return data.assign(ccf=stack, substack=substacks)


def _advanced(traces: xr.Variable, samples: xr.Variable, sign: xr.Variable) -> xr.Variable:
    """Each trace times its sign, and earlier by its number of samples. A large array stays lazy."""
    if traces.size > _MOST_LOADED:
        rows = max(1, _CHUNK_SAMPLES // traces.sizes["lag"])
        traces = traces.chunk({name: {"pair": rows, "lag": -1}.get(str(name), 1) for name in traces.dims})
    shifted = xr.apply_ufunc(
        _advanced_block,
        traces,
        samples,
        sign,
        input_core_dims=[["lag"], [], []],
        output_core_dims=[["lag"]],
        dask="parallelized",
        output_dtypes=[np.float32],
    )
    shifted.attrs = traces.attrs
    return shifted.transpose(..., "pair", "lag")


def _advanced_block(traces: np.ndarray, samples: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """Flat and NaN traces stay so."""
    count = traces.shape[-1]
    size = fft.next_fast_len(2 * count, real=True)
    result = (traces * sign[..., None].astype(np.float32)).reshape(-1, count)
    samples = np.broadcast_to(samples, traces.shape[:-1]).ravel()
    moved = np.flatnonzero((samples != 0) & has_signal(result))
    for rows in np.array_split(moved, math.ceil(len(moved) * count / _CHUNK_SAMPLES) or 1):
        # An offset would ring as a step at each end.
        level = result[rows].mean(axis=1, keepdims=True)
        spectra = fft.rfft(result[rows] - level, size)
        spectra = spectra * np.exp(2j * np.pi * fft.rfftfreq(size) * samples[rows, None])
        origin = np.arange(count) + samples[rows, None]
        inside = (origin > -0.5) & (origin < count - 0.5)
        result[rows] = (fft.irfft(spectra, size)[:, :count] + level) * inside
    return result.reshape(traces.shape)

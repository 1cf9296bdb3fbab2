"""Record sections: traces averaged in bins of distance or azimuth."""

import numpy as np
import xarray as xr
from scipy import sparse

from . import checks, filtering
from .checks import InputError
from .correlations import (
    has_signal,
    is_one_sided,
    provenance,
    sample_interval,
    station_index,
    station_indices,
    station_ranges,
    trace_chunks,
    turned_round,
    with_traces,
)
from .labels import labels
from .repeats import each_pair_once
from .rounding import round_step
from .threads import Progress, no_progress

MAX_BINS = 5000


def binned_section(
    data: xr.Dataset, *, by: str = "distance", width: float | None = None, normalize: bool = True
) -> xr.DataArray:
    """The mean trace in each bin of `"distance"` (km) or `"azimuth"` (degrees), on (`by`, lag).

    `width` is in the same unit, and gives about 100 bins if left out. With `normalize`, each trace is scaled
    to a peak of 1 first. An empty bin is NaN, and `count` says how many traces each bin holds.
    """
    checks.one_of("order of the section", by, ("distance", "azimuth"))
    data, repeats = each_pair_once(data)
    position = data[by].values
    if width is None:
        width = round_step(max(np.ptp(position), position.max() / 10, 1e-3) / 70)
    section = stack_in_bins(data["ccf"], position, width, by, normalize=normalize)
    section[by].attrs = labels(by)
    return section.assign_attrs(provenance(data) | ({"warnings": repeats[0]} if repeats else {}))


def stack_in_bins(
    traces: xr.DataArray, position: np.ndarray, width: float, dim: str, *, normalize: bool = False
) -> xr.DataArray:
    if np.ptp(position) > MAX_BINS * checks.positive("bin width", width):
        raise InputError(f"A bin width of {width:g} gives more than {MAX_BINS:,} bins. Use wider bins.")
    number = np.floor(position / width).astype(np.int64)
    index, bins = number - number.min(), int(np.ptp(number)) + 1
    total, count = np.zeros((bins, traces.sizes["lag"]), np.float32), np.zeros(bins, int)
    for rows, chunk in trace_chunks(traces):
        usable = np.flatnonzero(has_signal(chunk))
        member = index[rows][usable]
        summing = sparse.csr_array((np.ones(len(usable), np.float32), (member, usable)), (bins, len(chunk)))
        total += summing @ (filtering.unit_peak(np.nan_to_num(chunk)) if normalize else chunk)
        count += np.bincount(member, minlength=bins)
    mean = total / np.where(count > 0, count, np.nan).astype(np.float32)[:, None]
    centres = (number.min() + np.arange(bins) + 0.5) * width
    coords = {dim: centres, "lag": traces["lag"].variable, "count": (dim, count)}
    attrs = {"long_name": "mean correlation", "units": "1", "width": width, "normalize": int(normalize)}
    return xr.DataArray(mean, coords, (dim, "lag"), "section", attrs)


def predicted_lags(data: xr.Dataset, latitude: float, longitude: float, velocity: float) -> xr.DataArray:
    """The lag in s at which each pair sees a source at this place: (d_receiver - d_source) / velocity."""
    to_source, to_receiver = station_ranges(data, latitude, longitude)
    lags = (to_receiver - to_source) / checks.velocity(velocity)
    attrs = {"long_name": "predicted lag", "units": "s", "latitude": latitude, "longitude": longitude}
    attrs |= {"velocity": velocity} | provenance(data)
    return xr.DataArray(lags, data["distance"].coords, "pair", "predicted_lag", attrs)


def for_sections(
    data: xr.Dataset,
    band: filtering.Band,
    reach: float | tuple[float, float],
    *,
    as_envelope: bool,
    progress: Progress = no_progress,
) -> xr.Dataset:
    """Band-passed traces of unit peak, on about 8 samples a period between -`reach` and +`reach` seconds.

    The lags are symmetric, so reversing a trace swaps its pair. One-sided traces are mirrored.
    A first and a last lag may be given instead.
    """
    lag, interval, one_sided = data["lag"].values, sample_interval(data), is_one_sided(data)
    first, last = np.clip(
        reach if isinstance(reach, tuple) else (-reach, reach), -np.abs(lag).max(), np.abs(lag).max()
    )
    half = int(np.clip(4 * band[1] * (last - first), 100, 600))
    new_lag = np.linspace(first, last, 2 * half + 1)
    upsample = int(np.ceil(12 * band[1] * interval))
    fine_lag = np.linspace(lag[0], lag[-1], (len(lag) - 1) * upsample + 1)
    wanted = np.abs(new_lag) if one_sided else new_lag
    result = np.empty((data.sizes["pair"], len(new_lag)), np.float32)
    for rows, traces in trace_chunks(data["ccf"]):
        progress(rows.start, len(result))
        wave = filtering.analytic(traces, interval, band, upsample=upsample, one_sided=one_sided)
        wave = np.abs(wave) if as_envelope else np.real(wave)
        result[rows] = filtering.unit_peak(np.array([np.interp(wanted, fine_lag, row, 0, 0) for row in wave]))
    return with_traces(data, result, new_lag)


def gather(data: xr.Dataset, station: str) -> xr.Dataset:
    """The pairs of one station, each turned to run from it."""
    source, receiver = (data[end].values for end in ("source", "receiver"))
    keep = np.flatnonzero((source == station) | (receiver == station))
    return turned_round(data.isel(pair=keep), source[keep] != station)


def section_from_place(
    data: xr.Dataset, place: tuple[float, float], anchor: str | None, bins: int
) -> xr.DataArray:
    """A section from `for_sections` on which a source at `place` lines up at lag (distance - offset) / v.

    With an anchor, each trace runs from the anchor and stands at the other station's distance from the place;
    the attribute `offset` is the anchor's own distance. Without one, each trace runs from its nearer station
    and stands at the extra distance to the farther one.
    """
    to_source, to_receiver = station_ranges(data, *place)
    if anchor:
        swap = station_indices(data)[1] == station_index(data, anchor)
        position, offset = np.where(swap, to_source, to_receiver), np.where(swap, to_receiver, to_source)[0]
    else:
        swap, position, offset = to_receiver < to_source, np.abs(to_receiver - to_source), 0.0
    values = data["ccf"].values
    traces = data["ccf"].copy(deep=False, data=np.where(swap[:, None], values[:, ::-1], values))
    width = max(np.ptp(position), float(data["distance"].max()) / 10, 1e-6) / bins
    return stack_in_bins(traces, position, width, "distance").assign_attrs(offset=float(offset))

"""Body waves along the direct path, through time and against simpler stacks."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks
from ..checks import InputError
from ..correlations import has_signal, trace_chunks
from ..defaults import NOISE_FROM, taper_warnings
from ..geometry import heading
from ..labels import described, labels
from ..rounding import round_step, significant
from ..threads import Progress, no_progress
from .arrays import ArrayPair
from .beamformer import Beamformer
from .choosing import Choice
from .defaults import default_min_velocity
from .paths import FASTEST

CLEAR_SNR = 6.0


def body_waves(
    data: xr.Dataset,
    source_array: Choice = None,
    receiver_array: Choice = None,
    min_velocity: float | None = None,
    *,
    band: Sequence[float] | None = None,
    bin_width: float | None = None,
) -> xr.Dataset:
    """The mean of the beams along the direct path that are faster than `min_velocity`, both ways.

    Parameters
    ----------
    data, source_array, receiver_array, band
        As in `find_arrivals`.
    min_velocity
        In km/s. By default 1.5 for arrays up to 10 km apart, rising to 4.5 at 100 km and 7 at 2,000 km.
    bin_width
        In km, of the binned stack. By default a twelfth of a wavelength.

    Returns
    -------
    xarray.Dataset
        The `beam` on `lag` (s); the `binned` stack of the pairs within a bin about the centres' distance; one
        `single` pair from it; and, if the set has sub-stacks, `beams` on (time, lag).

        The attribute `arrival_lag` (s) is the beam's peak, and `arrival_slowness` (s/km) the best slowness
        there. `snr_beam`, `snr_binned` and `snr_single` are that arrival over the noise in the last quarter
        of the lags, and `gain_over_binned` and `gain_over_single` their ratios. `warnings` says what to
        doubt.
    """
    return extraction(ArrayPair(data, source_array, receiver_array), min_velocity, band, bin_width)


def extraction(
    arrays: ArrayPair,
    min_velocity: float | None,
    band: Sequence[float] | None,
    bin_width: float | None = None,
    progress: Progress = no_progress,
) -> xr.Dataset:
    min_velocity = default_min_velocity(arrays) if min_velocity is None else checks.velocity(min_velocity)
    former = Beamformer(arrays, arrays.resolve_band(band), arrays.lag_limits, 1 / min_velocity)
    lag, excess = former.lags(6), _excess(arrays)
    spectra = former.pair_spectra(arrays.data["ccf"])
    # The mean of exp(2πi f u x) over u from 0 to the greatest slowness.
    turns = former.frequency * former.max_slowness * excess[:, None]
    weights = (np.exp(1j * np.pi * turns) * np.sinc(turns)).astype(np.complex64)

    def beam_of(by_pair: np.ndarray, live: int) -> np.ndarray:
        sides = (np.einsum("pf,pf->f", by_pair, one) / live for one in (weights.conj(), weights))
        return np.append(
            former.at_lags(next(sides), lag[lag < 0]), former.at_lags(next(sides), lag[lag >= 0])
        )

    beam, noisy = beam_of(spectra, former.pairs), np.abs(lag) >= NOISE_FROM * np.abs(lag).max()
    latest = arrays.distance * former.max_slowness + former.width
    early = (np.abs(lag) <= latest) & (np.abs(lag) >= min(arrays.distance / FASTEST, latest / 2))
    if not (early & ~noisy).any() or not noisy.any():
        raise InputError("The lags hold no time both for body waves and for the noise after them.")
    peak = int(np.where(early & ~noisy, np.abs(beam), 0).argmax())
    trial = np.linspace(0, former.max_slowness, 60)
    heights = [
        abs(np.sum(former.advance(lag[peak] + math.copysign(u, lag[peak]) * excess).T * spectra))
        for u in trial
    ]
    signal = max(heights) / former.pairs  # one pair's own peak would be mostly noise
    width = (
        round_step(min_velocity / former.centre / 7)
        if bin_width is None
        else checks.positive("bin width", bin_width, "km")
    )
    offset = np.abs(arrays.data["distance"].values - arrays.distance)
    in_bin = np.flatnonzero(offset <= max(width / 2, offset.min()))
    binned = former.at_lags(spectra[in_bin].mean(axis=0), lag)
    singles = former.at_lags(spectra[np.argsort(offset, kind="stable")[:50]].T, lag)

    def noise(analytic: np.ndarray) -> float:
        """The root mean square, by way of the median envelope, which a late arrival hardly moves."""
        return max(float(np.median(np.abs(analytic[..., noisy]))) / math.sqrt(2 * math.log(2)), 1e-12)

    snr = {
        "beam": abs(beam[peak]) / noise(beam),
        "binned": signal / noise(binned),
        "single": signal / noise(singles),
    }
    traces = {
        "beam": (beam, "mean double beam"),
        "binned": (binned, "binned stack"),
        "single": (singles[0], "one pair"),
    }
    variables = {name: ("lag", np.real(values), described(what)) for name, (values, what) in traces.items()}
    attrs = {"min_velocity": float(min_velocity), "bin_width": width, "binned_pairs": len(in_bin)}
    attrs |= {"arrival_lag": float(lag[peak]), "arrival_slowness": significant(trial[np.argmax(heights)], 3)}
    attrs |= {f"snr_{name}": float(value) for name, value in snr.items()}
    attrs |= {f"gain_over_{name}": float(snr["beam"] / snr[name]) for name in ("binned", "single")}
    result = xr.Dataset(variables, {"lag": ("lag", lag, labels("lag"))}, former.attrs | attrs)
    result.attrs["warnings"] = "\n".join(_warnings(result.attrs, np.abs(beam), lag) + arrays.repeats)
    if "substack" not in arrays.data:
        return result
    rows = []
    for index in range(arrays.data.sizes["time"]):
        progress(index, arrays.data.sizes["time"])
        moment = arrays.data["substack"].isel(time=index).load()
        live = sum(int(has_signal(chunk).sum()) for _, chunk in trace_chunks(moment))
        rows.append(
            np.real(beam_of(former.pair_spectra(moment), live)) if live else np.full(len(lag), np.nan)
        )
    beams = (("time", "lag"), np.array(rows), described("each sub-stack's beam"))
    return result.assign(beams=beams).assign_coords(time=arrays.data["time"].variable)


def _warnings(found: dict, envelope: np.ndarray, lag: np.ndarray) -> list[str]:
    warnings = []
    if found["snr_beam"] < CLEAR_SNR:
        warnings.append("No wave this fast stands clear of the noise.")
    elif found["arrival_slowness"] * found["min_velocity"] > 0.95:
        warnings.append(
            "It is as slow as the limit allows, so it may be a surface wave leaking in. Try a higher band."
        )
    return warnings + taper_warnings(envelope, lag)


def _excess(arrays: ArrayPair) -> np.ndarray:
    """The km that a plane wave along the direct path goes farther for each pair than for the centres."""
    behind = heading(arrays.leaving) @ arrays.source.offsets
    beyond = heading(arrays.arriving) @ arrays.receiver.offsets
    return beyond[arrays.ends[1]] - behind[arrays.ends[0]]

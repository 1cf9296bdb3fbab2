"""One phase's wavelet at each distance, cut from a user's seismograms."""

import numpy as np
import xarray as xr

from .. import checks, geometry
from ..checks import InputError
from ..correlations import has_signal
from .tables import Table

BAND = (0.25, 1.75)  # times the central frequency, outside which the wavelet is under 0.4%
_MUTE = (1.5, 3.0, 1.0)  # periods before and after the ray's time, and of taper


def muted_spectra(
    phase: Table, travelled: np.ndarray, frequency: np.ndarray, period: float, records: xr.DataArray
) -> np.ndarray:
    """Each record's muted spectrum about the ray's time, which changes slowly enough to interpolate."""
    epicentral, time = records["distance"].values, records["time"].values
    known, spectra = [], []
    for distance, trace in [
        *zip(epicentral, records.values, strict=True),
        *zip(360 - epicentral[::-1], records.values[::-1], strict=True),
    ]:
        cycles = (time - phase.time_at(distance)) / period
        inside = np.minimum(cycles + _MUTE[0], _MUTE[1] - cycles) / _MUTE[2] + 1
        if (
            (used := inside > 0).any()
            and inside[0] <= 0
            and inside[-1] <= 0
            and np.isfinite(trace[used]).all()
        ):
            muted = trace[used] * np.sin(np.pi / 2 * np.minimum(inside[used], 1)) ** 2
            known.append(distance)
            spectra.append(muted @ np.exp(-2j * np.pi * period * cycles[used, None] * frequency))
    if len(known) < 2:
        span = folded(travelled)
        raise InputError(
            f"The seismograms do not hold {phase.name}, which comes at {span.min():.0f} to {span.max():.0f} "
            f"degrees and {np.nanmin(phase.time):.0f} to {np.nanmax(phase.time):.0f} s after the origin."
        )
    position = np.interp(travelled, known, np.arange(len(known)))
    index, reach = np.minimum(position.astype(int), len(known) - 2), np.median(np.diff(known))
    values, share = np.array(spectra) / np.abs(spectra).max(), (position - index)[:, None]
    covered = np.abs(travelled[:, None] - known).min(axis=1) <= reach
    return (values[index] * (1 - share) + values[index + 1] * share) * covered[:, None]


def by_distance(seismograms: xr.Dataset | xr.DataArray, period: float) -> xr.DataArray:
    if isinstance(seismograms, xr.Dataset) and "record" in seismograms:
        distance = geometry.arc_degrees(
            *checks.place(*seismograms.attrs["epicentre"]),
            seismograms["latitude"].values,
            seismograms["longitude"].values,
        )
        seismograms = xr.DataArray(
            seismograms["record"].values, {"distance": distance, "time": seismograms["time"].values}
        )
    axes = {"distance", "time"}
    if not (
        isinstance(seismograms, xr.DataArray) and set(seismograms.dims) == axes <= set(seismograms.coords)
    ):
        raise InputError(
            "The seismograms must be on distance (degrees) and time (s), or come from open_event."
        )
    records = (
        seismograms.transpose("distance", "time").sortby(["distance", "time"]).drop_duplicates("distance")
    )
    if not 0 <= records["distance"].values[0] <= records["distance"].values[-1] <= 180:
        raise InputError("The seismograms' distances must be in degrees, from 0 to 180.")
    if records.sizes["time"] < 2 or np.diff(records["time"].values).max() > period / (2 * BAND[1]):
        raise InputError(
            f"For a period of {period:g} s the seismograms need a sample every "
            f"{period / (2 * BAND[1]):.2g} s."
        )
    return records.isel(distance=has_signal(np.nan_to_num(records.values)))


def folded(degrees: np.ndarray) -> np.ndarray:
    return np.abs((degrees + 180) % 360 - 180)

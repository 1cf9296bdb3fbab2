"""The strength of the noise from each direction, from the SNR of direct waves (section 4.1 of the paper)."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import ndimage
from scipy.interpolate import PchipInterpolator

from .. import checks, geometry
from ..checks import InputError, UnsuitableError
from ..defaults import NOISE_FROM
from ..geometry import Place
from ..labels import described
from .observed import PAPER_WAVELENGTH, Observed

TIMINGS = ("peak", "reciprocal", "predicted")

_BIN = 10.0  # degrees
_SIGNAL_VELOCITIES = (3.5, 2.0)
_TRUSTED_STRENGTH = 10.0
_SHORTEST = 2.0  # wavelengths; a shorter pair hears too wide a fan of directions


def noise_strength(
    data: xr.Dataset,
    latitude: float | None = None,
    longitude: float | None = None,
    *,
    xi: float = 0.0,
    max_precursor_snr: float = 40.0,
    band: Sequence[float] | None = None,
    group_velocity: float | None = None,
) -> xr.Dataset:
    """S = √(SNR √distance) of the direct waves, averaged in 10° bins of the azimuth that they come from.

    Give the scatterer's place to guard against its precursor. Where the precursor's window overlaps the
    direct wave's and the SNR is below `max_precursor_snr`, the envelope is read at the time of the opposite
    lag's direct wave, or at distance / `group_velocity` if that one is weak too.

    Returns `strength`, which is S - `xi` min(S) with the strongest bin's S as 1, and `count`, on `azimuth`. A
    bin that no pair points to has a count of 0 and an interpolated strength. The attributes `timed_by_peak`,
    `timed_by_reciprocal` and `timed_by_predicted` count the measurements.
    """
    check_xi(xi)
    place = optional_place(latitude, longitude)
    return corrected(measure_strength(Observed(data, band, group_velocity), place, max_precursor_snr), xi)


def optional_place(latitude: float | None, longitude: float | None) -> Place | None:
    if latitude is None and longitude is None:
        return None
    if latitude is None or longitude is None:
        raise InputError("Give both the latitude and the longitude of the scatterer, or neither.")
    return checks.place(latitude, longitude)


def check_xi(xi: float) -> float:
    return checks.within("share xi of the weakest strength", xi, (0, 1))


def measure_strength(observed: Observed, place: Place | None, max_precursor_snr: float = 40.0) -> xr.Dataset:
    if observed.one_sided:
        raise UnsuitableError("One-sided traces cannot tell which side the noise comes from.")
    start, end = (observed.distance / observed.scaled(velocity) for velocity in _SIGNAL_VELOCITIES)
    rows = np.flatnonzero(
        (observed.distance >= _SHORTEST * observed.wavelength) & (end < NOISE_FROM * observed.lag[-1])
    )
    if not len(rows):
        raise UnsuitableError(
            f"The noise's strength needs pairs over {_SHORTEST * observed.wavelength:.3g} km long whose "
            f"direct wave is past before the last quarter of the lags ({NOISE_FROM * observed.lag[-1]:.3g} "
            "s). There are none."
        )
    snr, timing = _direct_snr(observed, rows, start[rows], end[rows], place, max_precursor_snr)
    if "days" in observed.data and (days := observed.data["days"].values[rows].astype(float)).min() > 0:
        snr = snr * np.sqrt(np.median(days) / days)
    centre = place or geometry.centre(observed.data["latitude"].values, observed.data["longitude"].values)
    source, receiver = observed.positions(centre).T[observed.ends[:, rows]]
    heading = np.degrees(np.arctan2(*(receiver - source).T))
    bins = np.round(np.array([heading, heading + 180]) / _BIN).astype(int).ravel() % round(360 / _BIN)
    azimuth = np.arange(0, 360, _BIN)
    count = np.bincount(bins, minlength=len(azimuth))
    total = np.bincount(bins, np.sqrt(snr * np.sqrt(observed.distance[rows])).ravel(), len(azimuth))
    around = (azimuth[count > 0] + [[-360], [0], [360]]).ravel()
    strength = PchipInterpolator(around, np.tile(total[count > 0] / count[count > 0], 3))(azimuth)
    variables = {
        "strength": ("azimuth", strength / strength.max(), described("noise strength")),
        "count": ("azimuth", count, described("direct waves measured")),
    }
    coords = {"azimuth": ("azimuth", azimuth, described("azimuth of the sources", "degrees"))}
    attrs = {f"timed_by_{name}": int((timing == index).sum()) for index, name in enumerate(TIMINGS)}
    return xr.Dataset(variables, coords, attrs | {"max_precursor_snr": max_precursor_snr} | observed.attrs)


def _direct_snr(
    observed: Observed, rows: np.ndarray, start: np.ndarray, end: np.ndarray, place: Place | None, most: float
) -> tuple[np.ndarray, np.ndarray]:
    """On (negative then positive lag, pair), with the index in `TIMINGS` of how each was timed."""
    zero, distance, noise = len(observed.lag) // 2, observed.distance[rows], observed.noise[rows]
    lag, sign = observed.lag[zero:], np.array([[-1], [1]])
    window = (lag >= start[:, None]) & (lag <= end[:, None])
    sides = observed.envelope[rows, zero::-1], observed.envelope[rows, zero:]
    time = np.array([lag[np.where(window, side, -1).argmax(axis=1)] for side in sides])

    def snr_at(time: np.ndarray) -> np.ndarray:
        return observed.envelope_at((sign * time).T, rows).T / noise

    timing, snr = np.zeros(time.shape, int), snr_at(time)
    if place is not None:
        precursor = observed.arrivals(place, observed.scaled(_SIGNAL_VELOCITIES[1]))[0][rows]
        # With no noise the SNR is huge for any arrival, and cannot vouch for the direct wave.
        doubtful = (sign * precursor > start) & ((snr < most) | observed.noise_free)
        trusted = _TRUSTED_STRENGTH * (observed.wavelength / PAPER_WAVELENGTH) ** 0.25
        timing[doubtful] = np.where(np.sqrt(snr * np.sqrt(distance))[::-1] > trusted, 1, 2)[doubtful]
        snr = snr_at(np.choose(timing, [time, time[::-1], distance / observed.velocity]))
    return snr, timing


def strength_at(measured: xr.Dataset, azimuth: np.ndarray, name: str = "strength") -> np.ndarray:
    return np.interp(azimuth, measured["azimuth"].values, measured[name].values, period=360)


def corrected(measured: xr.Dataset, xi: float) -> xr.Dataset:
    """Noise lifts the weakest directions most, so a share of their strength is taken from all."""
    strength = measured["strength"]
    lowered = strength.copy(data=strength.values - xi * strength.values.min())
    return measured.assign(strength=lowered).assign_attrs(xi=float(xi))


def ring_weights(strength: xr.Dataset | xr.DataArray | None, azimuth: np.ndarray) -> np.ndarray:
    """The square of the strength at evenly spaced azimuths, with a peak of 1. None is uniform noise."""
    if strength is None:
        return np.ones(len(azimuth))
    strength = strength.get("strength") if isinstance(strength, xr.Dataset) else strength
    if not (
        isinstance(strength, xr.DataArray) and strength.dims == ("azimuth",) and "azimuth" in strength.coords
    ):
        raise InputError(
            "The strength must be a result of noise_strength, or a DataArray on azimuth in degrees."
        )
    if not (np.isfinite(strength.values).all() and strength.min() >= 0 and strength.max() > 0):
        raise InputError("The noise's strength must be 0 or more at every azimuth, and above 0 at some.")
    values = np.interp(azimuth, strength["azimuth"].values, strength.values, period=360)
    # Each corner between bins would come back as a false arrival.
    values = ndimage.gaussian_filter1d(values, 0.4 * _BIN * len(azimuth) / 360, mode="wrap")
    return (values / values.max()) ** 2

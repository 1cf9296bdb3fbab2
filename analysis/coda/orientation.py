"""Turning pairs away from the noise, for sections."""

import numpy as np
import xarray as xr

from .. import checks
from ..checks import UnsuitableError
from ..correlations import is_one_sided, turned_round


def orient_pairs(data: xr.Dataset, noise_azimuth: float) -> xr.Dataset:
    """Turn each pair so that positive lags hold the waves that travel away from `noise_azimuth` (degrees)."""
    checks.within("azimuth of the noise", noise_azimuth, (-360, 360), "degrees")
    if is_one_sided(data):
        raise UnsuitableError("One-sided traces have no direction to turn.")
    return turned_round(data, np.cos(np.radians(data["azimuth"].values - noise_azimuth)) > 0)


def noise_azimuth(measured: xr.Dataset) -> float:
    """Where the stronger side's direct waves come from, to 10 degrees."""
    strength = np.nan_to_num(np.log(np.maximum(measured["snr"].values, 1e-9)))
    paired = strength.reshape(-1, len(np.unique(measured["side"].values[:2])))
    excess = (paired - paired.mean(axis=1, keepdims=True)).ravel()
    return float(
        round(np.degrees(np.angle(-excess @ np.exp(1j * np.radians(measured["azimuth"].values)))), -1) % 360
    )

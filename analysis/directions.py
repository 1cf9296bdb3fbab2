"""The side from which most of the noise comes, from the asymmetry of the traces."""

import numpy as np
import xarray as xr


def stronger_side(data: xr.Dataset) -> tuple[float, float]:
    """The azimuth that the stronger waves come from, and how clearly, from 0 to 1.

    Each pair pulls along its line by the share of its energy at positive lag, less that at negative lag.
    """
    lag, apart = data["lag"].values, data["distance"].values > 0
    side = np.sign(lag) * (np.abs(lag) <= min(-lag[0], lag[-1]))
    energy = data["ccf"].values[apart].astype(float) ** 2
    excess = energy @ side / np.maximum(energy @ np.abs(side), 1e-300)
    pull = -(excess * np.exp(1j * np.radians(data["azimuth"].values[apart]))).sum() / max(apart.sum(), 1)
    return float(np.degrees(np.angle(pull)) % 360), float(abs(pull))

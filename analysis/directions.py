"""The side from which most of the noise comes, from the asymmetry of the traces."""

import numpy as np
import xarray as xr


def stronger_side(data: xr.Dataset) -> tuple[float, float]:
    """The azimuth that the stronger waves come from, and how clearly, from 0 to 1.

    Each pair pulls along its line by the share of its energy at positive lag, less that at negative lag.
    """
    apart = data["distance"].values > 0
    excess = asymmetry(data["ccf"].values[apart].astype(float) ** 2, data["lag"].values)
    pull = -(excess * np.exp(1j * np.radians(data["azimuth"].values[apart]))).sum() / max(apart.sum(), 1)
    return float(np.degrees(np.angle(pull)) % 360), float(abs(pull))


def asymmetry(energy: np.ndarray, lag: np.ndarray) -> np.ndarray:
    """From -1 to 1 for each trace, on the lags that both sides have."""
    side = np.sign(lag) * (np.abs(lag) <= min(-lag[0], lag[-1]))
    return energy @ side / np.maximum(energy @ np.abs(side), 1e-300)

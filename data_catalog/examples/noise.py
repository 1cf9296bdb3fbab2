"""Noise to add to the examples."""

import numpy as np
from scipy import fft


def coloured_noise(random: np.random.Generator, shape: tuple[int, ...], amplitude: np.ndarray) -> np.ndarray:
    """Gaussian, with this amplitude spectrum along the last axis and a standard deviation of 1."""
    noise = fft.irfft(fft.rfft(random.standard_normal(shape)) * amplitude, shape[-1])
    return noise / noise.std()

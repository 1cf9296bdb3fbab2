"""What a recipe does to windows. Arrays are on (window, channel, sample or frequency).

The two horizontal channels share every weight, so that turning them afterwards is the same as before.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from .. import filtering
from .recipes import Recipe

STEPS = ("raw", "filtered", "normalised", "whitened", "clipped")

_FLOOR = 1e-5  # of the largest weight: a few bits above single precision's rounding


@dataclass
class Processed:
    """Some windows after the last step."""

    spectra: np.ndarray
    kurtosis: np.ndarray
    """Of each window at the recipe's step; NaN where it was not needed."""
    present: np.ndarray
    traces: dict[str, np.ndarray]


class _Windows:
    """Held in time or in frequency, and transformed only when a step needs the other."""

    def __init__(self, recipe: Recipe, present: np.ndarray, spectra: np.ndarray) -> None:
        self._recipe, self._present, self._values = recipe, present, spectra

    def set(self, values: np.ndarray) -> None:
        self._values = values

    def traces(self) -> np.ndarray:
        if np.iscomplexobj(self._values):
            whole = np.asarray(fft.irfft(self._values, self._recipe.size))
            return whole[..., : self._recipe.samples] * self._present
        return self._values * self._present

    def spectra(self) -> np.ndarray:
        if np.iscomplexobj(self._values):
            return self._values
        return np.asarray(fft.rfft(self.traces(), self._recipe.size))


def process(
    raw: np.ndarray,
    present: np.ndarray,
    correction: np.ndarray,
    recipe: Recipe,
    *,
    keep_echoes: bool = False,
    inspect: bool = False,
) -> Processed:
    """`present` is False in gaps, on (window, 1, sample). `inspect` keeps the traces of every step.

    `correction` is on (channel out, channel in, frequency), and turns counts into ground motion.
    `keep_echoes` is for a station that is correlated with itself. Its echoes are the ripples of its amplitude
    spectrum, so whitening gives way to the band-pass alone.
    """
    raw = _detrended(raw)
    spectra = np.asarray(fft.rfft(raw * _taper(recipe), recipe.size))
    response = (correction * recipe.gain).astype(np.complex64)
    windows = _Windows(recipe, present, sum(spectra[:, [n]] * response[:, n] for n in range(raw.shape[1])))  # type: ignore[arg-type]
    traces = {"raw": raw}

    def finished(step: str) -> None:
        if inspect or (recipe.max_kurtosis and recipe.kurtosis_step == step):
            traces[step] = windows.traces()

    finished("filtered")
    if recipe.normalisation != "none":
        windows.set(_normalised(windows, present, recipe))
    finished("normalised")
    if recipe.whiten and keep_echoes:
        windows.set(windows.spectra() * recipe.gain)
    elif recipe.whiten:
        windows.set(_whitened(windows.spectra(), recipe))
    finished("whitened")
    if recipe.clip:
        windows.set(_clipped(windows.traces(), present, recipe.clip))
    finished("clipped")
    spectra = windows.spectra()[..., : recipe.bins]
    if recipe.equal_windows:
        spectra = _equalised(spectra, present, recipe)
    measured = inspect or recipe.max_kurtosis
    values = kurtosis(traces[recipe.kurtosis_step], present) if measured else np.full(len(raw), np.nan)
    return Processed(spectra, values, present, traces if inspect else {})


def kurtosis(traces: np.ndarray, present: np.ndarray) -> np.ndarray:
    """E[x⁴] / E[x²]² - 3 about the mean, which is 0 for Gaussian noise. The greater of two channels."""
    count = present.sum(axis=-1)
    mean = (traces * present).sum(axis=-1, dtype=float) / count
    squares = ((traces - mean[..., None]) * present) ** 2
    excess = count * (squares**2).sum(axis=-1) / np.maximum(squares.sum(axis=-1) ** 2, 1e-300) - 3
    return excess.max(axis=-1)


def bridged(values: np.ndarray, present: np.ndarray) -> np.ndarray:
    """(channel, sample) with a straight line across each gap, where a step would ring in the filter."""
    if present.all():
        return values
    values, known, missing = values.copy(), np.flatnonzero(present), np.flatnonzero(~present)
    for channel in values:
        channel[missing] = np.interp(missing, known, channel[known])
    return values


def _detrended(raw: np.ndarray) -> np.ndarray:
    ramp = np.linspace(-1, 1, raw.shape[-1], dtype=np.float32)
    raw = raw - raw.mean(axis=-1, keepdims=True)
    return raw - (raw * ramp).sum(axis=-1, keepdims=True) / (ramp * ramp).sum() * ramp


def _taper(recipe: Recipe) -> np.ndarray:
    each_end = min(0.05, 5 / recipe.band[0] / recipe.window)
    return np.asarray(signal.windows.tukey(recipe.samples, 2 * each_end), np.float32)


def _magnitude(values: np.ndarray) -> np.ndarray:
    """Of the channels taken as one vector."""
    size = np.abs(values)
    return size if size.shape[1] == 1 else np.hypot(size[:, :1], size[:, 1:])


def _divided(values: np.ndarray, weight: np.ndarray, floor: float = 0.0) -> np.ndarray:
    """Exact zeros stay zero."""
    least = np.maximum(floor * weight.max(axis=-1, keepdims=True), np.float32(1e-36))
    return values * (1 / np.maximum(weight, least))


def _running_mean(values: np.ndarray, samples: float) -> np.ndarray:
    half = min(round(samples / 2), values.shape[-1])
    return ndimage.uniform_filter1d(values, 2 * half + 1, mode="reflect") if half else values


def _normalised(windows: _Windows, present: np.ndarray, recipe: Recipe) -> np.ndarray:
    if recipe.normalisation == "comb":
        return _comb(windows.spectra(), recipe)
    traces = windows.traces()
    weight = _magnitude(traces)
    if recipe.normalisation == "one-bit":
        return _divided(traces, weight)
    width = recipe.running_window * recipe.rate
    weight = _running_mean(weight, width)
    if not present.all():
        weight = _divided(weight, _running_mean(present.astype(np.float32), width), 1e-3)
    return _divided(traces, weight, _FLOOR / 100)


def _comb(spectra: np.ndarray, recipe: Recipe) -> np.ndarray:
    total = np.zeros((*spectra.shape[:2], recipe.samples), np.float32)
    for shortest, longest in zip(recipe.comb_periods, recipe.comb_periods[1:], strict=False):
        gain = filtering.gain(recipe.frequency, (1 / longest, 1 / shortest), 1 / recipe.rate)
        analytic = np.asarray(fft.ifft(spectra * gain.astype(np.float32), recipe.size))[..., : recipe.samples]
        total += _divided(analytic.real, _magnitude(analytic))
    return total


def _whitened(spectra: np.ndarray, recipe: Recipe) -> np.ndarray:
    amplitude = _running_mean(_magnitude(spectra), recipe.smoothing * recipe.size / recipe.rate)
    return _divided(spectra, amplitude, _FLOOR) * recipe.gain


def _clipped(traces: np.ndarray, present: np.ndarray, deviations: float) -> np.ndarray:
    size = _magnitude(traces)
    power = np.square(size, dtype=float).sum(axis=-1, keepdims=True) / present.sum(axis=-1, keepdims=True)
    limit = (deviations * np.sqrt(power)).astype(np.float32)
    return _divided(traces, np.maximum(size, limit)) * limit


def _equalised(spectra: np.ndarray, present: np.ndarray, recipe: Recipe) -> np.ndarray:
    """A mean square of 1 where there are data, so that a correlation is a correlation coefficient."""
    energy = 2 * np.square(np.abs(spectra), dtype=float).sum(axis=-1).mean(axis=-1) / recipe.size
    scale = np.sqrt(present.sum(axis=(1, 2)) / np.where(energy > 0, energy, np.inf))
    return spectra * scale.astype(np.float32)[:, None, None]

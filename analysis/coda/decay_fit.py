"""The fit of a decay above a noise floor, to many groups' summed energies at once."""

from dataclasses import dataclass, replace

import numpy as np

from .kernel import BLOCKS

_BLOCK_TIMES = (np.arange(BLOCKS) + 0.5) / BLOCKS
_ROUNDS = 30
_SETTLED = 1e-4
_RATES = (-2.0, 60.0)


@dataclass(frozen=True)
class DecayModel:
    """What a coda adds to each block, less what it adds to the noise window. Rows are groups.

    Times run from the coda window's start, and their unit is its length.
    """

    noise_times: np.ndarray
    """Evenly through the noise window."""
    noise_spreading: np.ndarray
    """The spreading term at those times, over that at the coda window's start."""
    block_gain: np.ndarray
    """The factor that took the spreading term out of each block."""

    def in_noise_window(self, rate: np.ndarray) -> np.ndarray:
        return self.noise_spreading * np.exp(-np.maximum(rate, 0) * self.noise_times)

    def shape(self, rate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For a coda of level 1, and its derivative by the rate."""
        decay = np.exp(-rate * _BLOCK_TIMES)
        late = self.in_noise_window(rate)
        taken_for_noise = self.block_gain * late.mean(axis=1, keepdims=True)
        its_change = self.block_gain * (late * self.noise_times).mean(axis=1, keepdims=True)
        return decay - taken_for_noise, np.where(rate > 0, its_change, 0) - _BLOCK_TIMES * decay


@dataclass(frozen=True)
class DecayFit:
    """Each group's coda, as `level` times exp(-`rate` times the time in coda windows)."""

    rate: np.ndarray
    """NaN where the fit does not settle."""
    level: np.ndarray
    energy: np.ndarray
    """Of the fitted coda and the noise together, on (group, block)."""
    residual: np.ndarray
    leverage: np.ndarray
    """The change of the rate with each block's sum."""


def fit_decay(excess: np.ndarray, floor: np.ndarray, model: DecayModel) -> DecayFit:
    """Gauss-Newton steps on the energy itself, since a block near the noise may have no logarithm.

    A block scatters in proportion to its energy. The weights take that from the model: taken from the data,
    they would favour the blocks that came out low.
    """
    rate = np.full((len(excess), 1), 2.0)
    fit, step = _linearised(excess, floor, model, rate, floor + np.maximum(excess, 0))
    for _ in range(_ROUNDS):
        longest = 1 + np.abs(rate) / 2
        rate = np.clip(rate + np.clip(step, -longest, longest), *_RATES)
        fit, step = _linearised(excess, floor, model, rate, fit.energy)
        if not (np.abs(step) > _SETTLED).any():
            break
    settled = (np.abs(step[:, 0]) < 100 * _SETTLED) & (fit.level > 0)
    return replace(fit, rate=np.where(settled, fit.rate, np.nan))


def _linearised(
    excess: np.ndarray, floor: np.ndarray, model: DecayModel, rate: np.ndarray, energy: np.ndarray
) -> tuple[DecayFit, np.ndarray]:
    """The best fit at this rate, with weights from `energy`, and the step to a better rate."""
    weight = energy**-2.0
    shape, derivative = model.shape(rate)
    level = _regression(excess, shape, weight)
    residual = excess - level * shape
    # Only the part of the derivative that a change of level cannot mimic tells the rate.
    distinct = level * (derivative - shape * _regression(derivative, shape, weight))
    leverage = weight * distinct / np.sum(weight * distinct**2, axis=1, keepdims=True)
    fit = DecayFit(rate[:, 0], level[:, 0], floor + np.maximum(level * shape, 0), residual, leverage)
    return fit, np.sum(leverage * residual, axis=1, keepdims=True)


def _regression(values: np.ndarray, shape: np.ndarray, weight: np.ndarray) -> np.ndarray:
    return (np.sum(weight * shape * values, axis=1) / np.sum(weight * shape**2, axis=1))[:, None]

"""The six recipes, and every setting that shapes a correlation."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import fft

from .. import filtering
from ..filtering import Band

DAY = 86_400.0
NORMALISATIONS = ("none", "running-mean", "one-bit", "comb")
KURTOSIS_STEPS = ("raw", "filtered", "whitened", "clipped")
STACKS = ("linear", "phase-weighted")
SUBSTACKS = {"none": DAY, "daily": DAY, "hourly": 3600.0}
WINDOWS = (1.0, DAY)

RECIPES: dict[str, dict[str, Any]] = {
    "plain": {"equal_windows": False},
    "bensen": {"normalisation": "running-mean", "whiten": True},
    "one-bit": {"normalisation": "one-bit"},
    "kurtosis": {"whiten": True, "clip": 3.8, "max_kurtosis": 1.5},
    "comb": {"normalisation": "comb"},
    "coherence": {"whiten": True, "smoothing": 0.0},
}


@dataclass(frozen=True)
class Recipe:
    """Every setting that shapes a correlation. A `clip` or `max_kurtosis` of 0 turns that step off."""

    recipe: str
    component: str
    band: Band
    rate: float
    window: float
    overlap: float
    max_lag: float
    max_gap: float
    remove_response: bool
    normalisation: str
    running_window: float
    comb_periods: tuple[float, ...]
    whiten: bool
    smoothing: float
    clip: float
    max_kurtosis: float
    kurtosis_step: str
    equal_windows: bool
    stack: str
    stack_power: float
    substack: str

    @property
    def samples(self) -> int:
        return round(self.window * self.rate)

    @property
    def stride(self) -> int:
        """Samples from one window's start to the next."""
        return max(1, round(self.samples * (1 - self.overlap)))

    @property
    def reach(self) -> int:
        """Lags on each side of zero."""
        return round(self.max_lag * self.rate)

    @property
    def lag(self) -> np.ndarray:
        return np.round(np.arange(-self.reach, self.reach + 1) / self.rate, 10)

    @property
    def size(self) -> int:
        """Of the transform: long enough that no kept lag wraps round."""
        return fft.next_fast_len(self.samples + self.reach, real=True)

    @property
    def frequency(self) -> np.ndarray:
        return fft.rfftfreq(self.size, 1 / self.rate)

    @cached_property
    def gain(self) -> np.ndarray:
        return filtering.gain(self.frequency, self.band, 1 / self.rate).astype(np.float32)

    @cached_property
    def bins(self) -> int:
        """Frequencies worth keeping. A last step that is not linear spreads energy over all of them."""
        if self.clip or (self.normalisation != "none" and not self.whiten):
            return self.size // 2 + 1
        return int(np.flatnonzero(self.gain > 1e-4)[-1]) + 1

    def settings(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __getstate__(self) -> dict[str, Any]:
        return self.settings()  # the gain is quicker to make again than to send to a worker

    def describe(self) -> str:
        steps = [f"band-pass {self.band[0]:.4g} to {self.band[1]:.4g} Hz at {self.rate:g} Hz"]
        steps += {
            "running-mean": [f"running absolute mean over {self.running_window:g} s"],
            "one-bit": ["one-bit"],
            "comb": [f"comb of {len(self.comb_periods) - 1} bands"],
        }.get(self.normalisation, [])
        if self.whiten:
            steps.append(f"whitening over {self.smoothing:g} Hz" if self.smoothing else "cross-coherence")
        if self.clip:
            steps.append(f"clipping at {self.clip:g} standard deviations")
        if self.max_kurtosis:
            steps.append(f"{self.kurtosis_step} kurtosis up to {self.max_kurtosis:g}")
        return ", ".join([*steps, f"{self.stack} stack"])


SETTINGS = tuple(field.name for field in fields(Recipe))

"""Choosing among clocks that differ by half periods, each of which also turns the polarity."""

from dataclasses import dataclass

import numpy as np

HALF_PERIODS = np.arange(-6, 7)

_POSSIBLE = 0.03
# Odds beforehand, against a clock that is wrong by one given amount and no flip.
_NO_CLOCK_ERROR = 30.0  # where the polarity is not known
_SOUND = 300.0
_FLIPPED = 20.0
_TWO_FAULTS = 0.02


@dataclass(frozen=True)
class Cycles:
    """The clocks in s that the phases allow, and their likelihood by the envelopes, on (station, trial)."""

    clock: np.ndarray
    likelihood: np.ndarray
    is_zero: np.ndarray

    def likeliest(self) -> np.ndarray:
        """By the envelopes alone."""
        return self.choose(np.full(len(self.clock), np.nan), self.clock[:, 0]).clock

    def choose(self, polarity: np.ndarray, measured_at: np.ndarray) -> "ChosenCycles":
        """`polarity` is 1, -1 or NaN with the clocks `measured_at`. One fault is likelier than two."""
        turns = (
            np.arange(len(HALF_PERIODS)) - np.abs(self.clock - measured_at[:, None]).argmin(axis=1)[:, None]
        )
        signs = polarity[:, None] * (-1.0) ** turns
        odds = self.likelihood * np.select(
            [signs > 0, signs < 0],
            [np.where(self.is_zero, _SOUND, 1), np.where(self.is_zero, _FLIPPED, _TWO_FAULTS)],
            np.where(self.is_zero, _NO_CLOCK_ERROR, 1),
        )
        odds /= odds.sum(axis=1, keepdims=True)
        possible = odds > _POSSIBLE
        # A clock is taken to be right for as long as that is possible.
        best = np.arange(len(odds)), np.argmax(odds + (self.is_zero & possible), axis=1)
        clock = self.clock[best]
        doubt = np.where(possible, np.abs(self.clock - clock[:, None]), 0).max(axis=1)
        either = (possible & (signs > 0)).any(axis=1) & (possible & (signs < 0)).any(axis=1)
        ambiguous = either & self.is_zero[best] & (signs[best] < 0)
        return ChosenCycles(clock, doubt, np.where(either, np.nan, signs[best]), ambiguous)


@dataclass(frozen=True)
class ChosenCycles:
    """On the stations."""

    clock: np.ndarray
    doubt: np.ndarray
    """The seconds to the farthest clock that is possible too."""
    polarity: np.ndarray
    ambiguous: np.ndarray
    """True where there is a fault, but a flip and half a period of clock fit alike."""

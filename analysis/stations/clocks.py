"""Each station's clock, from the symmetry of its pairs' direct waves."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .network import Network, referred
from .rough_clocks import rough_clocks
from .symmetry import DirectWaves, Symmetry

_LEAST_SNR = 1.5  # of a pair's weaker wave
_LEAST_EVIDENCE = 3.0  # the logarithm of the odds that a station's pairs do mirror their waves
_PHASE_FLOOR = 0.15  # radians in the self-convolution, however clear the pair
_UNEVEN_NOISE = 0.012  # periods of bias that a station's pairs share
_UNEVEN_ENVELOPE = 0.08  # pulses, likewise
_ODDS_OF_NO_ERROR = 30.0  # against an error of just half a period, or a multiple
_CYCLES = np.arange(-6, 7)


@dataclass(frozen=True)
class Clocks:
    """On the stations, in s, and NaN where a clock cannot be told."""

    clock: np.ndarray
    error: np.ndarray
    """Half of the 95% interval."""
    cycle_known: np.ndarray
    """False where the clock could be half a period off."""
    groups: np.ndarray
    """Clocks can be compared only within one."""
    used: np.ndarray
    """On the pairs: those that agree with the clocks."""
    symmetry: Symmetry


def measure_clocks(
    direct: DirectWaves, network: Network, reference: np.ndarray, expected: np.ndarray | None = None
) -> Clocks:
    """The envelopes choose the cycle, and the phases give the time within it.

    Clocks are referred to the stations of the mask `reference`, or else to the median one. They are sought
    everywhere, but it takes more evidence to find one far from `expected`, which is zero by default.
    """
    expected = np.zeros(network.size) if expected is None else expected
    rough = rough_clocks(direct, network, expected)
    symmetry = direct.symmetry(network.differences(rough))
    usable = symmetry.snr.min(axis=0) >= _LEAST_SNR
    searched = np.log(direct.waves.covered / direct.waves.pulse) * (
        np.abs(rough - expected) > direct.waves.pulse
    )
    fit = _Fit(direct, network, symmetry, usable, rough, expected)
    # Dropping a station takes evidence from its partners, so go on until all that are left have enough.
    while (doubtful := fit.measured & (fit.evidence() < _LEAST_EVIDENCE + searched)).any():
        usable = usable & network.within(~doubtful)
        fit = _Fit(direct, network, symmetry, usable, rough, expected)
    clock = expected + referred(fit.clock - expected, fit.groups, reference)
    return Clocks(
        np.where(fit.measured, clock, np.nan),
        np.where(fit.measured, fit.error(reference), np.nan),
        fit.measured & (fit.cycle_doubt == 0),
        fit.groups,
        usable & (np.abs(fit.misfit()) < np.pi / 2),
        symmetry,
    )


class _Fit:
    """The clocks that one choice of pairs gives."""

    def __init__(
        self,
        direct: DirectWaves,
        network: Network,
        symmetry: Symmetry,
        usable: np.ndarray,
        rough: np.ndarray,
        expected: np.ndarray,
    ) -> None:
        self.network = network
        self.symmetry = symmetry
        self.usable = usable
        self.expected = expected
        self.pulse = direct.waves.pulse
        self.angular = direct.angular
        self.measured = network.totals(usable) > 0
        self.groups = network.groups(usable)
        noise = np.sqrt(np.sum(0.4 / np.maximum(symmetry.snr, 0.1) ** 2, axis=0))
        self.phase_error = np.where(usable, np.hypot(noise, _PHASE_FLOOR), np.inf)
        coarse, coarse_error = self._by_envelope(rough)
        self.clock = np.where(np.abs(coarse - expected) < 2 * coarse_error, expected, coarse)
        self._lock_phases()
        self.cycle_doubt = self._choose_cycles(coarse, coarse_error)
        self._refine()

    def misfit(self) -> np.ndarray:
        """Of each pair's self-convolution, in radians."""
        late = self.symmetry.by_phase - self.network.differences(self.clock)
        return np.angle(np.exp(2j * np.pi * late / self.symmetry.half_period))

    def evidence(self) -> np.ndarray:
        """For each station, the logarithm of the odds of mirrored waves against chance."""
        concentration = self.phase_error**-2.0
        agreement = np.exp(concentration * (np.cos(self.misfit()) - 1)) / special.i0e(concentration)
        late = (self.symmetry.by_envelope - self.network.differences(self.clock)) / self.pulse
        agreement *= np.exp(-0.5 * late**2)
        clarity = np.exp(np.minimum(0.5 * self.symmetry.snr.min(axis=0) ** 2 - 2.5, 5))
        odds = np.where(self.usable, 0.6 * clarity * agreement + 0.4, 0.8)
        # One pair's agreement is spent on fitting the clock.
        spent = 0.5 * np.log1p(2 * np.pi * self.network.totals(concentration))
        return self.network.totals(np.log(odds) * (self.symmetry.snr.min(axis=0) > 0)) - spent

    def error(self, reference: np.ndarray) -> np.ndarray:
        network = self.network
        period = 2 * np.pi / self.angular
        variance = network.variances(self.weights, reference) * self._scatter(self._late(), self.weights)
        bias = _UNEVEN_NOISE * period * np.hypot(1, 2 * self._imbalance())
        error = 2 * np.sqrt(variance + bias**2) + self.cycle_doubt
        if reference.any():
            error += self.cycle_doubt[reference].max()
        return error

    def _late(self) -> np.ndarray:
        return self.misfit() / (2 * np.pi) * self.symmetry.half_period

    def _imbalance(self) -> np.ndarray:
        """How much more a station sends than it receives, as one beside a source does."""
        total = self.network.totals(self.usable * self.symmetry.balance, signed=True)
        return np.abs(total) / np.maximum(self.network.totals(self.usable), 1)

    def _scatter(self, misfit: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """For each station, the factor by which the misfits correct the variance that the SNRs give."""
        squares = weights * misfit**2
        spare = self.usable.sum() - self.network.size + len(np.unique(self.groups))
        overall = (1.5 * squares.sum() + 5) / (spare + 5)
        count = self.network.totals(self.usable)
        own = (1.5 * self.network.totals(squares) + 3 * overall) / (np.maximum(count - 1, 0) + 3)
        return np.maximum(own, overall)

    def _by_envelope(self, rough: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The clocks and their standard errors."""
        late = self.symmetry.by_envelope - self.network.differences(rough)
        terms, weights = self.network.robust_fit(late, self.phase_error * self.pulse * 0.7)
        variance = self.network.variances(weights, np.zeros(self.network.size, bool))
        variance *= self._scatter(late - self.network.differences(terms), weights)
        bias = _UNEVEN_ENVELOPE * self.pulse * np.hypot(1, 2 * self._imbalance())
        clock = self.expected + referred(rough + terms - self.expected, self.groups)
        return clock, np.sqrt(np.where(self.measured, variance, 0) + bias**2)

    def _lock_phases(self) -> None:
        weights = self.phase_error**-2.0
        for _ in range(12):
            misfit = self.misfit()
            sine = self.network.totals(weights * np.sin(misfit), signed=True)
            cosine = self.network.totals(weights * np.cos(misfit))
            # Half steps, since both ends of a pair move at once.
            self.clock = self.clock + 0.5 * np.arctan2(sine, cosine) / (2 * self.angular)
        self._refine()

    def _refine(self) -> None:
        errors = self.phase_error / (2 * self.angular)
        for _ in range(3):
            late = self._late()
            self.weights = errors**-2.0 / (1 + (late / errors / 2.5) ** 2)
            self.clock = self.clock + self.network.fit(late, self.weights)
        self.clock = self.expected + referred(self.clock - self.expected, self.groups)

    def _choose_cycles(self, coarse: np.ndarray, coarse_error: np.ndarray) -> np.ndarray:
        """Move each clock by half periods to suit the envelopes. Returns the s to the farthest rival."""
        network = self.network
        half_period = network.totals(self.usable * self.symmetry.half_period)
        half_period /= np.maximum(network.totals(self.usable), 1)
        trials = self.clock[:, None] + half_period[:, None] * _CYCLES
        coarse = self.clock + referred(coarse - self.clock, self.groups)
        # Student's t, since envelopes are now and then far off.
        odds = (1 + ((trials - coarse[:, None]) / coarse_error[:, None]) ** 2 / 8) ** -4.5
        odds[np.abs(trials - self.expected[:, None]) < 0.2 * half_period[:, None]] *= _ODDS_OF_NO_ERROR
        odds /= odds.sum(axis=1, keepdims=True)
        self.clock = trials[np.arange(network.size), odds.argmax(axis=1)]
        return np.where(odds > 0.03, np.abs(trials - self.clock[:, None]), 0).max(axis=1)

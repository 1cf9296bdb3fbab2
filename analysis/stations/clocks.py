"""Each station's clock, from the symmetry of its pairs' direct waves."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .cycles import HALF_PERIODS, Cycles
from .network import Network, referred
from .rough_clocks import rough_clocks
from .symmetry import DirectWaves, Symmetry

_LEAST_SNR = 1.5  # of a pair's weaker wave
_LEAST_EVIDENCE = 3.0  # the logarithm of the odds that a station's pairs do mirror their waves
_STRONG_EVIDENCE = 40.0
_LEAST_AGREEMENT = 0.6  # the share of its clear pairs that it takes to move a station
_PHASE_FLOOR = 0.15  # radians in the self-convolution, however clear the pair
_UNEVEN_NOISE = (0.008, 0.05)  # periods of bias that a station's pairs share: the least, and the most on top
_UNEVEN_ENVELOPE = 0.08  # pulses, likewise


@dataclass(frozen=True)
class Clocks:
    """On the stations, in s, and NaN where a clock cannot be told."""

    clock: np.ndarray
    error: np.ndarray
    """Half of the 95% interval, if the cycle is right."""
    cycles: Cycles
    groups: np.ndarray
    """Clocks can be compared only within one."""
    used: np.ndarray
    """On the pairs: those that agree with the clocks."""
    symmetry: Symmetry


def measure_clocks(direct: DirectWaves, network: Network, reference: np.ndarray) -> Clocks:
    """The envelopes choose the cycle, and the phases give the time within it.

    Clocks are referred to the median station, and their errors to the mask `reference` if it has any.
    They are sought everywhere, but it takes more evidence to find one far from zero.
    """
    rough = rough_clocks(direct, network)
    symmetry = direct.symmetry(network.differences(rough))
    usable = symmetry.peaks & (symmetry.snr.min(axis=0) >= _LEAST_SNR)
    fit = _Fit(direct, network, symmetry, usable, rough)
    # Dropping a station takes evidence from its partners, so go on until all that are left have enough.
    while (doubtful := fit.doubtful()).any():
        usable = usable & network.within(~doubtful)
        fit = _Fit(direct, network, symmetry, usable, rough)
    clock = np.where(fit.measured, fit.clock, np.nan)
    error = np.where(fit.measured, fit.error(reference), np.nan)
    return Clocks(clock, error, fit.cycles, fit.groups, fit.agreeing(), symmetry)


class _Fit:
    """The clocks that one choice of pairs gives."""

    def __init__(
        self,
        direct: DirectWaves,
        network: Network,
        symmetry: Symmetry,
        usable: np.ndarray,
        rough: np.ndarray,
    ) -> None:
        self.direct = direct
        self.network = network
        self.symmetry = symmetry
        self.usable = usable
        self.pulse = direct.waves.pulse
        self.angular = direct.angular
        self.measured = network.totals(usable) > 0
        self.groups = network.groups(usable)
        noise = np.sqrt(np.sum(0.4 / np.maximum(symmetry.snr, 0.1) ** 2, axis=0))
        self.phase_error = np.where(
            usable, np.hypot(noise, _PHASE_FLOOR * np.hypot(1, symmetry.balance)), np.inf
        )
        coarse, coarse_error = self._by_envelope(rough)
        self.clock = np.where(np.abs(coarse) < 2 * coarse_error, 0, coarse)
        self._lock_phases()
        self.clock = self._cycles(coarse, coarse_error).likeliest()
        self._refine()
        self.cycles = self._cycles(coarse, coarse_error)

    def misfit(self) -> np.ndarray:
        """Of each pair's self-convolution, in radians."""
        late = self.symmetry.by_phase - self.network.differences(self.clock)
        return np.angle(np.exp(2j * np.pi * late / self.symmetry.half_period))

    def agreeing(self) -> np.ndarray:
        return self.usable & (np.abs(self.misfit()) < np.pi / 2)

    def doubtful(self) -> np.ndarray:
        """The stations whose pairs could agree by chance. A wrong clock takes more than a right one."""
        network = self.network
        agreeing = self.agreeing()
        clear = agreeing | self.symmetry.lit
        # Where few pairs mirror their waves, those that seem to are more often chance.
        needed = _LEAST_EVIDENCE + 2 * np.log((clear.sum() + 1) / (agreeing.sum() + 1))
        off = np.abs(self.clock)
        needed += np.log1p(2 * off / self.pulse)
        # A clock moves all of a station's pairs, and a source near it only some.
        evidence = self.evidence()
        share = np.where(evidence > _STRONG_EVIDENCE, _LEAST_AGREEMENT / 2, _LEAST_AGREEMENT)
        partly = network.totals(agreeing) < share * network.totals(clear & network.within(self.measured))
        weak = self.measured & (evidence < needed)
        moved = self.measured & (off * self.angular > np.pi / 4)
        return weak | (moved & (partly | (off < 3 * self.intruder())))

    def intruder(self) -> np.ndarray:
        """The seconds by which a station's waves are too close together, where that is beyond doubt.

        A source's early arrival has then passed for one of them, and has moved the centre by as much.
        """
        early = -self._mean(self.symmetry.late)
        usual = np.hypot(0.3 * self.pulse, 2 * self.direct.spread * self._mean(self.direct.arrival))
        return np.where(early > usual, early, 0)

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
        least, most = _UNEVEN_NOISE
        bias = least * period * np.hypot(1, 4 * self._imbalance())
        # Most clocks are right, so their spread shows the bias that no misfit does.
        off = np.abs(self.clock)[self.measured]
        spread = min(1.48 * float(np.median(off)), most * period) if len(off) > 4 else 0
        return 2 * np.sqrt(np.maximum(variance, spread**2) + bias**2) + self.intruder()

    def _late(self) -> np.ndarray:
        return self.misfit() / (2 * np.pi) * self.symmetry.half_period

    def _mean(self, values: np.ndarray) -> np.ndarray:
        """Over each station's usable pairs."""
        return self.network.totals(self.usable * values) / np.maximum(self.network.totals(self.usable), 1)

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
        clock = referred(rough + terms, self.groups)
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
        self.clock = referred(self.clock, self.groups)

    def _cycles(self, coarse: np.ndarray, coarse_error: np.ndarray) -> Cycles:
        half_period = self._mean(self.symmetry.half_period)[:, None]
        trials = self.clock[:, None] + half_period * HALF_PERIODS
        astray = referred(coarse - self.clock, self.groups)
        if self.measured.sum() > 4:
            # Other arrivals in the window can pull the envelopes of a whole part of the network.
            coarse_error = np.maximum(coarse_error, np.quantile(np.abs(astray[self.measured]), 0.85) / 1.44)
        misfit = (trials - (self.clock + astray)[:, None]) / coarse_error[:, None]
        # Student's t, since envelopes are now and then far off.
        return Cycles(trials, (1 + misfit**2 / 8) ** -4.5, np.abs(trials) < 0.2 * half_period)

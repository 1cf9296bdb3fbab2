"""A wave's front across one array: its slowness with an error, and what is left to each station.

The error comes from how the stations' times scatter about the front. A station's delay is the same in all of
its pairs, so more pairs do not lessen it.
"""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import special

from .arrays import Array
from .station_terms import FittedWave, StationTerms

_FLIPPED = 2.2  # radians from the front
_FLIP_COST = 2.5  # in log likelihood: about one sensor in twelve
_RANDOM_PHASE = math.pi / math.sqrt(3)  # the standard deviation of phases that follow no front
_NO_FRONT = 1.1  # radians of scatter, from which a side lobe would fit as well
_ENVELOPES_DISAGREE = 2.0  # radians from the steered front, which may then be a side lobe
_ASSUMED_DOUBT = 0.7  # radians: delays of a tenth of a period at three stations
_PIVOT = 0.9  # leverage
_SILENT = 0.25  # of the median station's gain
_DISPERSIONS = np.arange(-0.1, 0.46, 0.01)  # 1 - phase slowness / group slowness
_CHANCE = 0.002  # of taking scatter for curvature, or for a stray station


@dataclass(frozen=True)
class Front:
    vector: np.ndarray
    """The slowness, east and north in s/km."""
    delay: np.ndarray
    """The seconds by which each station is later than the front. Zero at a silent one."""
    flipped: np.ndarray
    silent: np.ndarray
    """The stations that hardly record the wave."""
    ellipse: np.ndarray | None = None
    """Its columns are the half-axes of the slowness's 95% error, if the array can tell that."""
    doubt: float = 0.0
    """That error as radians over the array. It is assumed where it cannot be measured."""
    pivot: int | None = None
    """The station that alone sets the slowness in some direction."""
    misfit: float = 0.0
    """The radians, root mean square, of the stations' phases that neither a delay nor a flip explains."""

    @property
    def is_ragged(self) -> bool:
        """Whether the phases scatter so much that another front might fit as well."""
        return self.misfit >= _NO_FRONT

    @property
    def judges_stations(self) -> bool:
        """Whether a station that departs from it is at fault, and not the front."""
        return not self.is_ragged and int((~self.silent).sum()) > 3

    @classmethod
    def plane(cls, vector: np.ndarray, count: int) -> "Front":
        """One of which nothing more is known, at `count` stations."""
        return cls(vector, np.zeros(count), np.zeros(count, bool), np.zeros(count, bool))

    @property
    def errors(self) -> tuple[float, float]:
        """The half-widths of the 95% intervals of slowness in s/km and azimuth in degrees, or NaN."""
        if self.ellipse is None:
            return math.nan, math.nan
        around = np.linspace(0, 2 * np.pi, 180, endpoint=False)
        east, north = self.vector[:, None] + self.ellipse @ [np.cos(around), np.sin(around)]
        rim = east + 1j * north
        centre = complex(*self.vector)
        slowness_error = np.abs(np.abs(rim) - abs(centre)).max()
        turn = np.abs(np.angle(rim * centre.conjugate(), deg=True)).max()
        return float(slowness_error), float(turn)


class _Regression(NamedTuple):
    """A front fitted to the stations' times, in the directions that the array resolves."""

    slowness: np.ndarray
    residual: np.ndarray
    half_width: float
    """Of the 95% interval of one station's time, in s. NaN if no station is to spare."""
    covariance: np.ndarray
    """Of the slowness, scaled to its 95% intervals."""


def fit_front(
    array: Array, directions: np.ndarray, steered: Front, wave: FittedWave, terms: StationTerms
) -> Front:
    """The front that fits the stations' terms, which are later than `steered` where their shift is positive.

    `directions` holds, as columns, those in which the array resolves slowness.
    """
    size = np.abs(terms.gain)
    heard = size > _SILENT * np.median(size)
    offsets = (directions.T @ array.offsets).T[heard]
    if not offsets.size or np.linalg.matrix_rank(_with_constant(offsets)) <= offsets.shape[1]:
        return Front(steered.vector, steered.delay, steered.flipped, ~heard, doubt=_ASSUMED_DOUBT)
    angular = 2 * np.pi * wave.frequency
    terms = StationTerms(terms.gain[heard], terms.shift[heard], terms.snr)
    group = directions.T @ steered.vector + _solve(_with_constant(offsets), terms.shift)[1:]
    phase, flipped, misfit = _unwrapped(terms, angular, offsets, group)
    fit = _regress(offsets, phase / angular + steered.delay[heard], angular)
    vector = steered.vector + directions @ fit.slowness
    is_measured = math.isfinite(fit.half_width)
    ellipse = None
    if is_measured and offsets.shape[1] == 2 and misfit < _NO_FRONT:
        covariance = directions @ fit.covariance @ directions.T
        ellipse = _half_axes(covariance + _dispersion_variance(vector, directions @ group, wave, terms))
    return Front(
        vector,
        delay=_at_all_stations(fit.residual, heard),
        flipped=_at_all_stations(flipped, heard) ^ steered.flipped,
        silent=~heard,
        ellipse=ellipse,
        doubt=angular * fit.half_width / math.sqrt(len(offsets)) if is_measured else _ASSUMED_DOUBT,
        pivot=_pivot(offsets, heard),
        misfit=misfit,
    )


def _regress(offsets: np.ndarray, times: np.ndarray, angular: float) -> _Regression:
    """The slowness is that of the best plane, as in the beam. What curvature does to it joins the error."""
    design, kept = _front_design(offsets, times, angular)
    slope = slice(1, 1 + offsets.shape[1])
    solution = _solve(design[kept], times[kept])
    residual = times - design @ solution
    slowness = _solve(_with_constant(offsets[kept]), times[kept])[slope]
    bias = slowness - solution[slope]
    spare = int(kept.sum()) - design.shape[1]
    half_width = math.nan
    if spare > 0:
        half_width = special.stdtrit(spare, 0.975) * math.sqrt(residual[kept] @ residual[kept] / spare)
    inverse = np.linalg.pinv(design[kept])
    covariance = half_width**2 * (inverse @ inverse.T)[slope, slope] + 2 * np.outer(bias, bias)
    return _Regression(slowness, residual, half_width, covariance)


def _pivot(offsets: np.ndarray, heard: np.ndarray) -> int | None:
    leverage = _leverage(_with_constant(offsets))
    if len(offsets) > 4 and leverage.max() > _PIVOT:
        return int(np.flatnonzero(heard)[leverage.argmax()])
    return None


def _leverage(design: np.ndarray) -> np.ndarray:
    """The share of each station's own time in the front's time there."""
    return np.einsum("sa,as->s", design, np.linalg.pinv(design))


def _unwrapped(
    terms: StationTerms, angular: float, offsets: np.ndarray, group: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """Each station's phase delay in radians, whether it is flipped, and the radians left unexplained.

    A phase alone cannot tell a flip from half a period, nor the true front from a side lobe. An envelope can:
    a delay moves it, and a flip does not. So the phases are unwrapped about the steered front, or about the
    envelopes' times less some dispersion, whichever makes them likelier.
    """
    phase = -np.angle(terms.gain)
    guesses = np.zeros((1, len(phase)))
    if terms.is_clear:
        guesses = np.vstack([guesses, angular * (terms.shift - _DISPERSIONS[:, None] * (offsets @ group))])
    common = np.linspace(-np.pi, np.pi, 24, endpoint=False)[:, None, None]
    rest = _wrapped(phase - guesses - common)
    flipped = (np.abs(rest) > _FLIPPED) & terms.is_clear
    rest = _wrapped(rest + np.pi * flipped)
    misfit = np.sqrt(np.mean(rest**2, axis=-1))
    scatter = np.hypot(rest.std(axis=-1), 0.05)
    # The steered front was fitted to these phases by three numbers, and each other guess by two.
    spare = np.maximum(len(phase) - np.where(np.arange(len(guesses)) == 0, 3, 2), 0)
    likelihood = spare * np.log(_RANDOM_PHASE / scatter) - _FLIP_COST * flipped.sum(axis=-1) - 0.1 * misfit
    likelihood[:, 1:] -= 1.0  # for the choice of a dispersion
    off_their_plane = angular * _residual(_with_constant(offsets), terms.shift).std()
    if terms.is_clear and guesses[1:].std(axis=1).min() > max(_ENVELOPES_DISAGREE, 2 * off_their_plane):
        likelihood[:, 0] -= 2 * _FLIP_COST
    best = np.unravel_index(likelihood.argmax(), likelihood.shape)
    return guesses[best[1]] + rest[best], flipped[best], float(scatter[best])


def _front_design(offsets: np.ndarray, times: np.ndarray, angular: float) -> tuple[np.ndarray, np.ndarray]:
    """The columns of a plane, or of a curved front if the times show one; and the stations to fit it to."""
    design = _with_constant(offsets)
    kept = np.ones(len(times), bool)
    scaled = offsets / offsets.std(axis=0)
    bends = [first * second for first, second in combinations_with_replacement(scaled.T, 2)]
    curved = np.column_stack([design, *bends])
    for _ in range(len(times) // 5):
        stray = _stray_station(design[kept], times[kept], angular)
        if stray is None:
            break
        kept[np.flatnonzero(kept)[stray]] = False
    spare = int(kept.sum()) - curved.shape[1]
    if spare < 2 or np.linalg.cond(curved[kept] / np.linalg.norm(curved[kept], axis=0)) > 30:
        return design, kept
    flat_misfit, curved_misfit = (np.sum(_residual(one[kept], times[kept]) ** 2) for one in (design, curved))
    ratio = (flat_misfit - curved_misfit) / len(bends) / max(curved_misfit / spare, 1e-30)
    return (curved if special.fdtrc(len(bends), spare, ratio) < _CHANCE else design), kept


def _stray_station(design: np.ndarray, times: np.ndarray, angular: float) -> int | None:
    """The station that is over a radian, and far beyond the scatter, from the front of all the others."""
    spare = len(times) - design.shape[1] - 1
    if spare < 2:
        return None
    residual = _residual(design, times)
    freedom = np.maximum(1 - _leverage(design), 1e-6)
    explained = residual**2 / freedom
    worst = int(explained.argmax())
    others = max(residual @ residual - explained[worst], 1e-30) / spare
    is_rare = len(times) * special.fdtrc(1, spare, explained[worst] / others) < _CHANCE
    return worst if is_rare and angular * abs(residual[worst]) / freedom[worst] > 1 else None


def _dispersion_variance(
    vector: np.ndarray, group: np.ndarray, wave: FittedWave, terms: StationTerms
) -> np.ndarray:
    """A dispersed wave's mean slowness over the band is not quite that at its centre frequency."""
    slowness = max(float(np.hypot(*vector)), 1e-30)
    excess = abs(float(np.hypot(*group)) / slowness - 1) if terms.is_clear else 0.3
    bias = min(excess, 0.5) * (wave.bandwidth / wave.frequency) ** 2 * vector
    return np.outer(bias, bias)


def _half_axes(covariance: np.ndarray) -> np.ndarray:
    variance, axes = np.linalg.eigh(covariance)
    return axes * np.sqrt(np.maximum(variance, 0))


def _with_constant(offsets: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(offsets)), offsets])


def _solve(design: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(design, times, rcond=None)[0]


def _residual(design: np.ndarray, times: np.ndarray) -> np.ndarray:
    return times - design @ _solve(design, times)


def _wrapped(phase: np.ndarray) -> np.ndarray:
    return (phase + np.pi) % (2 * np.pi) - np.pi


def _at_all_stations(values: np.ndarray, heard: np.ndarray) -> np.ndarray:
    result = np.zeros(len(heard), values.dtype)
    result[heard] = values
    return result

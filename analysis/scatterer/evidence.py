"""Is it a scatterer? A source makes a precursor alone; only a scatterer also makes a coda."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from ..checks import UnsuitableError, counted
from ..geometry import Place
from ..labels import described
from .noise import measure_strength, strength_at
from .observed import Observed

ARRIVALS = ("precursor", "coda")
THRESHOLD = 5.0
"""Standard deviations. The place was picked as the best of thousands, so three would not do."""
HINT = 3.0

_FLANK = 1.2  # widths
_RIPPLE = 0.005  # of a trace's peak; a filter's ringing stays below it
_SPREAD = 0.25  # of one pair's prominence in pure noise
_FEWEST_PAIRS = 5
_MOST_PAIRS = 1000
_SUSPECTS = 3
_STEPS_A_WIDTH = 4


@dataclass(frozen=True)
class Alignment:
    """One arrival, lined up over the pairs where it stands clear of the direct wave.

    `score` is, at each `delay` from the predicted lag, how far the envelopes stand over their flanks, in
    standard deviations of the same measure at other delays. Neighbouring pairs share their noise, so
    the spread between pairs would understate it.
    """

    delay: np.ndarray
    score: np.ndarray
    significance: float
    rows: np.ndarray
    """The pairs, clearest first."""
    without: dict[int, float] = field(default_factory=dict)
    """The significance without each of the stations that add most to it, by their position."""

    @property
    def seen(self) -> bool:
        return self.significance >= THRESHOLD

    @property
    def testable(self) -> bool:
        return len(self.rows) >= _FEWEST_PAIRS


def align(observed: Observed, place: Place, velocity: float, arrival: str) -> Alignment:
    flank, steps = _FLANK * observed.width, np.arange(-12 * _STEPS_A_WIDTH, 24 * _STEPS_A_WIDTH + 1)
    delay, zero = steps * observed.width / _STEPS_A_WIDTH, int(-steps[0])
    rows, lag, weight = (_codas if arrival == "coda" else _precursors)(observed, place, velocity)
    if len(np.unique(rows)) < _FEWEST_PAIRS:
        return Alignment(delay, np.full(len(delay), np.nan), 0.0, np.unique(rows))
    # Delays count away from zero lag, so that the order in which a pair is stored does not matter.
    sign, lags = np.where(lag < 0, -1, 1)[:, None], np.abs(lag)[:, None] + delay
    here, before, after = (observed.envelope_at(sign * (lags + shift), rows) for shift in (0, -flank, flank))
    beside = np.maximum(before, after)
    prominence = (here - beside) / (here + beside + _RIPPLE)
    prominence[observed.is_direct(lags, rows) | observed.is_body_wave(sign * lags, rows)] = np.nan
    if arrival == "coda":
        prominence[lags - flank <= observed.direct_window[1][rows, None]] = np.nan
    elsewhere = np.abs(steps) >= 2.5 * _STEPS_A_WIDTH
    score = _standardised(prominence, weight, elsewhere)
    significance = _on_time(score, zero)
    without = {}
    if significance >= THRESHOLD:
        ends = observed.ends[:, rows]
        shares = np.bincount(ends.ravel(), np.tile(weight * np.nan_to_num(prominence[:, zero]), 2))
        for station in np.argsort(-shares, kind="stable")[:_SUSPECTS]:
            others = (ends != station).all(axis=0)
            without[int(station)] = _on_time(
                _standardised(prominence[others], weight[others], elsewhere), zero
            )
    clarity = (here - beside)[:, zero] / np.maximum(observed.noise[rows], 0.01)
    clearest = pd.unique(rows[np.argsort(-clarity, kind="stable")])
    return Alignment(delay, score, round(significance, 1), clearest, without)


def _on_time(score: np.ndarray, zero: int) -> float:
    """A slow body holds the wave up, so the arrival may be a little late."""
    return float(np.fmax.reduce(score[zero - 1 : zero + 3], initial=0))


def _precursors(
    observed: Observed, place: Place, velocity: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows, lags and weights. A source would show in every pair, so they count alike."""
    lag, flank = observed.arrivals(place, velocity)[0], _FLANK * observed.width
    room = np.minimum(observed.direct_window[0], observed.lag[-1] - flank) - np.abs(lag)
    room[observed.is_body_wave(lag[:, None])[:, 0]] = 0
    # Next to the mask, the direct wave is the flank and hides the peak. Such pairs are a last resort.
    rows = np.flatnonzero(room > flank / 2)
    rows = rows if len(rows) >= 2 * _FEWEST_PAIRS else np.flatnonzero(room > 0)
    rows = rows[:: len(rows) // _MOST_PAIRS + 1]
    return rows, lag[rows], np.ones(len(rows))


def _codas(observed: Observed, place: Place, velocity: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows, lags and weights. Most are too far off or too poorly lit to show, and would dilute the rest."""
    lag, flank = observed.arrivals(place, velocity)[1], _FLANK * observed.width
    rows = np.flatnonzero((lag - flank > observed.direct_window[1]) & (lag + flank < observed.lag[-1]))
    bearing, distance = (values[:, rows] for values in observed.bearings(place))
    try:
        lit = strength_at(measure_strength(observed, None), bearing) ** 2
    except UnsuitableError:
        lit = np.ones(bearing.shape)
    energy = (lit**2 / np.maximum(distance, observed.wavelength).prod(axis=0)).ravel()
    best = np.argsort(-energy, kind="stable")[:_MOST_PAIRS]
    weight = np.minimum(energy[best], energy[best[: 4 * _FEWEST_PAIRS]].min(initial=np.inf))
    return np.tile(rows, 2)[best], np.append(lag[rows], -lag[rows])[best], weight


def _standardised(prominence: np.ndarray, weight: np.ndarray, elsewhere: np.ndarray) -> np.ndarray:
    """The weighted mean at each delay, less its usual value `elsewhere`, over its spread there."""
    present = np.isfinite(prominence)
    total = np.where(present.sum(axis=0) >= _FEWEST_PAIRS, weight @ present, np.nan)
    mean = np.where(total > weight.sum() / 10, weight @ np.nan_to_num(prominence) / total, np.nan)
    independent = total / np.sqrt(weight**2 @ present)
    reference = elsewhere & np.isfinite(mean)
    if reference.sum() < 4 * _STEPS_A_WIDTH:  # short lags: allow for noise that a few pairs share
        return mean * independent / (2 * _SPREAD)
    score = (mean - np.median(mean[reference])) * independent
    return score / max(1.48 * float(np.median(np.abs(score[reference]))), _SPREAD)


def verdict(precursor: Alignment, coda: Alignment) -> tuple[str, str]:
    """One of scatterer, source, undecided and none, and the reason in a sentence."""

    def measured(name: str, alignment: Alignment) -> str:
        if not alignment.testable:
            return f"too few pairs have a {name} clear of the direct wave and inside the lags"
        level = f"{alignment.significance:.1f} standard deviations in {counted(len(alignment.rows), 'pair')}"
        return f"the {name} stands out ({level})" if alignment.seen else f"no {name} stands out ({level})"

    facts = f"{measured('coda', coda).capitalize()}, and {measured('precursor', precursor)}."
    if coda.seen:
        return "scatterer", f"{facts} An active source makes no coda, so this is a passive scatterer."
    if not coda.testable:
        return "undecided", f"{facts} Without the coda a scatterer cannot be told from a source."
    if precursor.seen and coda.significance >= HINT:
        return (
            "undecided",
            f"{facts} That hints at a scatterer, but it takes {THRESHOLD:g} to rule out chance.",
        )
    if precursor.seen:
        return "source", f"{facts} That points to an active source, or to noise from one direction."
    return "none", f"{facts} It takes {THRESHOLD:g}, so there is no sign of a scatterer."


def as_variable(alignments: list[Alignment]) -> xr.DataArray:
    coords = {
        "arrival": np.array(ARRIVALS, object),
        "delay": ("delay", alignments[0].delay, described("delay from the predicted lag", "s")),
    }
    attrs = described("prominence of the aligned envelopes, in standard deviations")
    return xr.DataArray(
        np.array([one.score for one in alignments]), coords, ("arrival", "delay"), attrs=attrs
    )

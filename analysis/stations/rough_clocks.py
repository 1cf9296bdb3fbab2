"""Each station's clock to within a pulse, sought over all the lags."""

from dataclasses import replace

import numpy as np
from scipy import fft

from ..direct_wave import DirectWave, measure_direct_wave
from ..waves import Waves
from .network import Network, referred
from .symmetry import DirectWaves

_COST_OF_MOVING = 2.0  # in the units of the scan: about one clear pair
_SWEEPS = 4
_MOST_PAIRS = 200


def rough_clocks(direct: DirectWaves, network: Network) -> np.ndarray:
    """In s. A station stays at zero unless another clock shows its direct waves much better."""
    step, score = direct.scan()
    # Moving one station at a time is stuck when most are wrong. The pairs' own best centres then help.
    picks = score.argmax(axis=1) - score.shape[1] // 2
    errors = np.where(direct.apart, 1 / (score.max(axis=1) + 0.01), np.inf)
    moves = network.robust_fit(picks, errors)[0]
    moves = np.round(referred(moves, network.groups(direct.apart))).astype(int)
    moves[np.abs(moves) * step < 1.5 * direct.waves.pulse] = 0
    starts = [np.zeros_like(moves), moves] if moves.any() else [moves]
    best = max((_climbed(score, network, start) for start in starts), key=lambda found: found[0])
    return best[1] * step


def _climbed(score: np.ndarray, network: Network, start: np.ndarray) -> tuple[float, np.ndarray]:
    """The total score and the clocks, in steps, after moving each station in turn to its best."""
    clocks = start.copy()
    count = score.shape[1]
    trials = np.arange(count) - count // 2
    pairs_of = network.pairs_by_station()

    def best_move(station: int) -> tuple[float, int]:
        pairs = pairs_of[station]
        receives = network.receiver[pairs] == station
        others = clocks[np.where(receives, network.source[pairs], network.receiver[pairs])]
        centres = np.where(receives, 1, -1)[:, None] * (trials - others[:, None])
        total = score[pairs[:, None], np.clip(centres + count // 2, 0, count - 1)].sum(axis=0)
        total -= _cost(len(pairs)) * (trials != 0)
        now = total[np.clip(clocks[station] + count // 2, 0, count - 1)]
        return total.max() - now, trials[total.argmax()]

    for _ in range(_SWEEPS):
        gains = np.array([best_move(station)[0] for station in range(network.size)])
        if not gains.any():
            break
        # The worst station goes first, or its partners would follow it.
        for station in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains)]:
            clocks[station] = best_move(station)[1]
    centres = np.clip(network.differences(clocks) + count // 2, 0, count - 1)
    cost = _cost(network.totals(np.ones(len(score)))) @ (clocks != 0)
    return float(score[np.arange(len(score)), centres].sum() - cost), clocks


def _cost(pairs: np.ndarray | int) -> np.ndarray:
    return _COST_OF_MOVING * (0.5 + np.sqrt(pairs) / 4)


def direct_wave_despite_clocks(waves: Waves) -> DirectWave | None:
    """Measured with each trace centred on the peak of its self-convolution, for sets with many bad clocks."""
    rows = np.argsort(waves.distance, kind="stable")[:: len(waves.distance) // _MOST_PAIRS + 1]
    traces = waves.analytic[rows]
    count = traces.shape[1]
    convolved = np.abs(fft.ifft(fft.fft(traces, fft.next_fast_len(2 * count)) ** 2))
    shifts = convolved.argmax(axis=1) // 2 - count // 2
    centred = np.take_along_axis(traces, (np.arange(count) + shifts[:, None]) % count, axis=1)
    wave = measure_direct_wave(replace(waves, data=waves.data.isel(pair=rows), analytic=centred))
    return wave if wave.clear else None

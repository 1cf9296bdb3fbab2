"""Stations whose pairs hold nothing but noise."""

import numpy as np

from ..waves import Waves
from .network import Network

_NOISE = 1.35  # times the peak that chance gives
_SIGNAL = 2.1
_PEERS = 15
_FEWEST_PAIRS = 2


def find_dead(waves: Waves, network: Network, listed: Network) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the stations that are dead and of those that are live. The rest cannot be told.

    `listed` also has the pairs that `waves` left out as flat. An arrival at any lag is a sign of life, so a
    wrong clock does not count as death.
    """
    height = _height_over_chance(waves)
    count = network.totals(np.ones(len(height)))
    signal = network.totals(height > _SIGNAL)
    quiet = network.totals(height < _NOISE) >= 0.7 * count
    quiet &= signal <= 0.05 * count
    # A far station is quiet too. It is dead only where others' pairs of the same length are not.
    expected = _peers_have_signal(waves.distance, height, network.within(~quiet))
    dead = quiet & (network.totals(expected) >= np.maximum(_FEWEST_PAIRS, count / 4))
    partners = np.append(listed.receiver, listed.source)
    has_working_partner = (
        np.bincount(np.append(listed.source, listed.receiver), count[partners], listed.size) > 0
    )
    dead |= (count == 0) & has_working_partner
    return dead, ~quiet


def _height_over_chance(waves: Waves) -> np.ndarray:
    """Each envelope's peak over the one that Rayleigh noise of its median reaches on so many samples."""
    envelope = waves.envelope[:, waves.envelope.any(axis=0)]
    samples = max(envelope.shape[1] * waves.interval / waves.pulse, 4)
    level = np.maximum(np.minimum(np.median(envelope, axis=1), 1.3 * waves.noise), 1e-9)
    return 1 / (level * np.sqrt(np.log2(samples)))


def _peers_have_signal(distance: np.ndarray, height: np.ndarray, peers: np.ndarray) -> np.ndarray:
    """For each pair, whether most of the `peers` that are about as long, and no shorter, show an arrival."""
    order = np.flatnonzero(peers)[np.argsort(distance[peers], kind="stable")]
    with_signal = np.append(0, np.cumsum(height[order] > _SIGNAL))
    first = np.searchsorted(distance[order], 0.85 * distance)
    last = np.minimum(first + _PEERS, len(order))
    return (last - first >= 2) & (with_signal[last] - with_signal[first] >= 0.75 * (last - first))

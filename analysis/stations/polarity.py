"""Each station's polarity, from the phase of its direct waves against that of the other pairs."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import sparse, spatial, special

from .clocks import Clocks
from .network import Network
from .symmetry import DirectWaves

_FEWEST_PAIRS = 8
_HUB = 0.42
_NEIGHBOURS = 4
_PHASE_OVER_GROUP = (0.85, 1.7)  # the range of that ratio of velocities
_SITE_PHASE = 0.3  # radians that a sound station's pairs may share, at least
_ODDS_OF_FLIP = 6.0  # logarithms
_ODDS_OF_NONE = 2.5
_ODDS_OF_ORDER = 12.0  # the line is chosen among many, and each pair counts at both ends


@dataclass(frozen=True)
class _Residuals:
    """Phases less their predictions, each of which speaks for one station."""

    station: np.ndarray
    phasor: np.ndarray
    late: np.ndarray
    """The radians by which the envelope's lateness has lowered the phase."""
    span: np.ndarray
    """The wavelengths over which the prediction reaches."""

    def concentration(self) -> tuple[np.ndarray, float]:
        """Of each phase, growing worse with its span, and the logarithm of their odds against chance."""
        best = np.zeros(len(self.span)), 0.0
        for floor in (0.25, 0.4, 0.6, 0.9):
            for growth in (0.0, 0.02, 0.05, 0.1, 0.2, 0.4):
                concentration = 1 / (floor**2 + (growth * self.span) ** 2)
                # Either sign will do, so that flips do not count as scatter.
                density = np.cosh(concentration * np.real(self.phasor)) / special.i0(concentration)
                odds = float(np.log(0.9 * density + 0.1).sum())
                if odds > best[1]:
                    best = concentration, odds
        return best


def measure_polarity(direct: DirectWaves, network: Network, clocks: Clocks, data: xr.Dataset) -> np.ndarray:
    """1 where a station, with its clock corrected, agrees with most others, -1 if opposed, else NaN."""
    used = clocks.used
    if used.sum() < _FEWEST_PAIRS:
        return np.full(network.size, np.nan)
    late, phase = direct.folded_peak(np.nan_to_num(network.differences(clocks.clock)))
    cycles = direct.arrival[used] * direct.waves.frequency
    network = Network(network.source[used], network.receiver[used], network.size)
    neighbours = _neighbours(direct, network, data)
    # An uneven medium moves the envelope and the phase together, so the phase under the envelope's peak is
    # the steadier one. In a narrow band that peak is vague, and the phase at the mean arrival does better.
    late = direct.angular * late[used]
    phase = phase[used]
    uneven = late - cycles * np.median(late / cycles)
    # The line in distance would bend to suit a station that has so many of the pairs.
    hub = network.totals(np.ones(len(cycles))) > _HUB * len(cycles)
    sign = np.ones(network.size)
    odds = np.zeros(network.size)
    for _ in range(4):
        overall, local = [], []
        for share in (0, 0.5, 1):
            reading = np.exp(1j * (phase - share * late)) * sign[network.source] * sign[network.receiver]
            phasor = _without_dispersion(reading, cycles)
            overall.append(_against_all(phasor, share * uneven, cycles, network))
            local.append(_against_neighbours(phasor, share * uneven, network, *neighbours))
        odds = sign * _combined(
            _odds_of_sound(overall, network.size) * ~hub, _odds_of_sound(local, network.size)
        )
        # A flipped station drags its partners along, so the clearest are turned first.
        against = odds * sign
        if against.min() > -_ODDS_OF_NONE:
            break
        sign[against < min(-_ODDS_OF_NONE, 0.7 * against.min())] *= -1
    return np.select([odds > _ODDS_OF_NONE, odds < -_ODDS_OF_FLIP], [1.0, -1.0], np.nan)


def _without_dispersion(phasor: np.ndarray, cycles: np.ndarray) -> np.ndarray:
    """Less the straight line in distance that the gap between phase and group velocity gives."""
    least, most = (2 * np.pi * (1 - 1 / ratio) for ratio in _PHASE_OVER_GROUP)
    slopes = np.linspace(least, most, int(np.clip(20 * np.ptp(cycles), 50, 1000)))
    some = np.argsort(cycles, kind="stable")[:: len(cycles) // 300 + 1]
    weight = 1 / (1 + cycles[some] / 8)
    turned = phasor[some] * np.exp(-1j * slopes[:, None] * cycles[some])
    best = np.argmax(np.abs(turned @ weight) + np.abs(turned**2 @ weight))
    offset = np.angle(turned[best] @ weight)
    return phasor * np.exp(-1j * (slopes[best] * cycles + offset))


def _against_all(phasor: np.ndarray, late: np.ndarray, cycles: np.ndarray, network: Network) -> _Residuals:
    station = np.append(network.source, network.receiver)
    return _Residuals(station, np.tile(phasor, 2), np.tile(late, 2), np.tile(cycles, 2))


def _neighbours(direct: DirectWaves, network: Network, data: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """The wavelengths to each station's nearest ones that have pairs, and their numbers."""
    latitude = np.radians(data["latitude"].values)
    longitude = np.radians(data["longitude"].values)
    km = (
        6371
        * np.c_[np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    active = np.union1d(network.source, network.receiver)
    ranks = list(range(1, min(_NEIGHBOURS + 1, len(active)) + 1))
    distance, nearest = spatial.KDTree(km[active]).query(km, ranks)
    wavelength = np.median(direct.waves.distance) / np.median(direct.arrival) / direct.waves.frequency
    return distance / wavelength, active[nearest]


def _against_neighbours(
    phasor: np.ndarray, late: np.ndarray, network: Network, spans: np.ndarray, nearest: np.ndarray
) -> _Residuals:
    """Against the paths from a station's neighbours to the same partner, which cross the same ground."""
    station = np.append(network.source, network.receiver)
    partner = np.append(network.receiver, network.source)
    phasor = np.tile(phasor, 2)
    late = np.tile(late, 2)
    table = sparse.csr_array((np.arange(len(station)) + 1, (station, partner)), (network.size, network.size))
    beside = np.array([table[column, partner] for column in nearest[station].T]).T - 1
    weight = ((beside >= 0) & (nearest[station] != station[:, None])) / (1 + spans[station])
    # Against a single neighbour, either of the two could be the flipped one.
    kept = np.count_nonzero(weight, axis=1) >= 2
    weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-9)
    residual = np.exp(1j * np.angle(phasor * (weight * phasor[beside]).sum(axis=1).conj()))
    later = late - (weight * late[beside]).sum(axis=1)
    span = (weight * spans[station]).sum(axis=1)
    return _Residuals(station[kept], residual[kept], later[kept], span[kept])


def _combined(overall: np.ndarray, local: np.ndarray) -> np.ndarray:
    """Both rest on the same pairs, so their odds do not add up. Where they disagree, they do cancel."""
    stronger = np.where(np.abs(overall) > np.abs(local), overall, local)
    contradict = (overall * local < 0) & (np.minimum(np.abs(overall), np.abs(local)) > _ODDS_OF_NONE)
    return np.where(contradict, 0, np.where(overall * local < 0, overall + local, stronger))


def _odds_of_sound(candidates: list[_Residuals], size: int) -> np.ndarray:
    """The logarithm of each station's odds against being flipped, by the best of the predictions."""
    fits = [candidate.concentration() for candidate in candidates]
    best = np.argmax([odds for _, odds in fits])
    residuals = candidates[best]
    concentration, odds = fits[best]
    if odds < _ODDS_OF_ORDER:
        return np.zeros(size)
    weighted = concentration * residuals.phasor
    total = np.bincount(residuals.station, np.real(weighted), size)
    total = total + 1j * np.bincount(residuals.station, np.imag(weighted), size)
    # Slow ground under a station delays all its waves. The envelopes show that, if only roughly.
    late = np.bincount(residuals.station, concentration * residuals.late, size)
    late /= np.maximum(np.bincount(residuals.station, concentration, size), 1e-9)
    angle = np.abs(np.angle(total * np.exp(0.6j * late)))
    variance = 1 / np.maximum(np.abs(total), 1e-9) + (0.4 * late) ** 2
    count = np.bincount(residuals.station, minlength=size)
    astray = np.minimum(angle, np.pi - angle)[count > 0]
    site = max(_SITE_PHASE**2, 1.5 * np.mean(astray**2) - np.median(variance[count > 0]))
    odds = np.pi * (np.pi - 2 * angle) / (2 * (variance + site))
    # Any one pair may be wrong, and a phase near a quarter turn fits neither polarity.
    return np.clip(odds, -3.5 * count, 3.5 * count) * (np.abs(angle - np.pi / 2) > np.pi / 6)

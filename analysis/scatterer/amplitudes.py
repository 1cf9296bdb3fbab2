"""The amplitudes of precursors and codas beside their pair's direct wave, observed and modelled.

An amplitude is the root of the envelope's energy in a window, so that noise adds a known amount and a small
error in timing costs nothing.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from ..checks import InputError, UnsuitableError
from ..geometry import Place
from .bodies import Body
from .noise import corrected, ring_weights, strength_at
from .observed import Observed
from .ring import SeriesModel, Waves
from .synthetics import pair_ends, ring_for

KINDS = ("coda", "precursor")

_MOST_PAIRS = 150  # of each kind
_HALF_WINDOW = 0.6  # widths
_SAMPLES_A_WIDTH = 5


class Amplitudes:
    """The arrivals worth fitting. For each, `rows` is its pair and `kind` its index in `KINDS`.

    `observed` and the predictions are over the pair's direct wave, and `noise` is what noise alone gives.
    """

    def __init__(
        self,
        observed: Observed,
        place: Place,
        strength: xr.Dataset,
        waves: Waves,
        largest_sigma: float,
        pairs: Sequence[tuple[str, str]] | None = None,
    ) -> None:
        self._strength, self._largest_sigma = strength, largest_sigma
        self.rows, self.kind, self.lag = _chosen(observed, place, strength, pairs)
        rows, self._pair = np.unique(self.rows, return_inverse=True)
        self._ring = ring_for(observed.data, place, observed.ends[:, rows], waves)
        stride = max(1, int(observed.width / _SAMPLES_A_WIDTH / observed.interval))
        from_zero = np.arange(len(observed.lag)) - len(observed.lag) // 2
        columns = np.flatnonzero((from_zero % stride == 0) & (np.abs(observed.lag) <= self._ring.reach))
        lag = observed.lag[columns]
        self._synthesis = self._ring.synthesis(lag)
        inside = (_HALF_WINDOW * observed.width - np.abs(lag - self.lag[:, None])) / (
            stride * observed.interval
        )
        self._windows = np.array([(inside + 0.5).clip(0, 1), observed.is_direct(lag, self.rows)], np.float32)
        self._lags, self._envelopes = lag, observed.envelope[rows][:, columns]
        arrival, direct = self._energies(self._envelopes)
        noise, in_direct = 2 * observed.noise[self.rows] ** 2 * self._windows.sum(axis=2)
        direct = np.maximum(direct - in_direct, 0.1 * direct)
        self.observed, self.noise = np.sqrt(arrival / direct), np.sqrt(noise / direct)
        self.stations = len(self._ring.distance)
        self._models: dict[float, SeriesModel] = {}

    def predicted(self, body: Body, xi: float) -> np.ndarray:
        arrival, direct = self._energies(self._modelled(body, xi))
        return np.sqrt(arrival / np.maximum(direct, 1e-30) + self.noise**2)

    def offset(self, body: Body, xi: float) -> np.ndarray:
        """The km east and north that would bring the modelled arrivals closer to the observed times."""
        ring, centres, modelled = self._ring, [], self._modelled(body, xi)
        floor = self.noise**2 * self._energies(modelled)[1] / self._windows[0].sum(axis=1)
        for squared in (self._envelopes[self._pair] ** 2, modelled[self._pair] ** 2 + floor[:, None]):
            energy = self._windows[0] * squared
            centres.append(energy @ self._lags / np.maximum(energy.sum(axis=1), 1e-30))
        first, second = (ring.stations / np.maximum(ring.distance, 1e-9)).T[ring.pairs[:, self._pair]]
        is_coda = self.kind[:, None] == KINDS.index("coda")
        slope = -np.where(is_coda, np.sign(self.lag)[:, None] * (second + first), second - first)
        weight = np.clip(1 - (2 * self.noise / self.observed) ** 2, 0, 1)
        # The last two rows hold the place still in a direction that no pair resolves.
        system = np.vstack([slope * weight[:, None], 0.5 * np.eye(2)]) / ring.waves.group_velocity
        return np.linalg.lstsq(system, np.append((centres[0] - centres[1]) * weight, [0, 0]))[0]

    def _modelled(self, body: Body, xi: float) -> np.ndarray:
        if xi not in self._models:
            weights = ring_weights(corrected(self._strength, xi), self._ring.azimuth)
            self._models[xi] = SeriesModel(self._ring, weights, self._largest_sigma)
        return np.abs(self._models[xi].spectra(body) @ self._synthesis)

    def misfit(self, predicted: np.ndarray) -> np.ndarray:
        """Σ w |A_syn - A_obs| / Σ w A_obs for coda, precursor and their mean, on a new last axis.

        For one pair that is the paper's relative error. A kind with no arrival is NaN, and not in the mean.
        """
        # Errors of the model matter as well as noise, so a very quiet pair does not decide alone.
        weight = (self.kind == np.arange(len(KINDS))[:, None]) / np.hypot(self.noise, 0.1 * self.observed)
        total = weight @ self.observed
        each = np.abs(predicted - self.observed) @ weight.T / np.where(total > 0, total, np.nan)
        return np.concatenate([each, np.nanmean(each, axis=-1, keepdims=True)], axis=-1)

    def _energies(self, envelopes: np.ndarray) -> np.ndarray:
        return np.einsum("wml,ml->wm", self._windows, envelopes[self._pair] ** 2).astype(float)


def _chosen(
    observed: Observed, place: Place, strength: xr.Dataset, pairs: Sequence[tuple[str, str]] | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, kind and lag of the arrivals that should be strongest.

    Choosing by the amplitude observed would favour those that noise has raised.
    """
    bearing, distance = observed.bearings(place)

    def power(azimuth: np.ndarray) -> np.ndarray:
        return strength_at(strength, azimuth) ** 2

    def known(azimuth: np.ndarray) -> np.ndarray:
        return np.where(strength_at(strength, azimuth, "count") > 0, 1, 0.2)

    precursor, coda = observed.arrivals(place, observed.velocity)
    behind = power(bearing) * known(bearing)
    lags = coda * np.where(behind[0] >= behind[1], 1, -1), precursor
    expected = behind.max(axis=0), np.ptp(power(bearing + 180), axis=0) * known(bearing + 180).min(axis=0)
    (start, end), margin = observed.direct_window, _HALF_WINDOW * observed.width
    if pairs is not None:  # the model has the direct wave too, so a chosen pair may come closer to it
        start, end = observed.distance / observed.velocity + np.array([[-margin], [margin]])
    clear = (
        (coda - margin / 2 > end) & (coda + margin < observed.lag[-1]),
        np.abs(precursor) + margin / 2 < start,
    )
    allowed = _rows_of(observed, pairs) if pairs is not None else _dependable(observed, distance)
    spreading = np.sqrt(np.maximum(distance, observed.wavelength).prod(axis=0))
    chosen, farther = [], np.where(distance[0] > distance[1], *observed.ends)
    for kind in range(len(KINDS)):
        hidden = observed.is_body_wave(lags[kind][:, None], margin=margin / 2)[:, 0]
        rows = np.flatnonzero(allowed & clear[kind] & ~hidden)
        rows = rows[np.argsort(-(expected[kind] / spreading)[rows], kind="stable")]
        if pairs is None:
            # The strongest all lie along one line, so stations take turns, for a spread of angles.
            turn = pd.Series(rows).groupby(farther[rows]).cumcount().to_numpy()
            rows = rows[np.argsort(turn + np.arange(len(rows)) / _MOST_PAIRS, kind="stable")[:_MOST_PAIRS]]
        chosen.append((rows, np.full(len(rows), kind), lags[kind][rows]))
    rows, kinds, lag = map(np.concatenate, zip(*chosen, strict=True))
    if not len(rows):
        late = ", and the lags are too short to hold the coda" * bool(
            (coda[allowed] + margin > observed.lag[-1]).any()
        )
        raise (UnsuitableError if pairs is None else InputError)(
            f"No chosen pair has a coda or a precursor that stands clear of its direct wave{late}."
        )
    return rows, kinds, lag


def _dependable(observed: Observed, distance: np.ndarray) -> np.ndarray:
    """Pairs with a clear direct wave. Beside the scatterer, amplitudes would hang on its exact place."""
    return (observed.direct_heights.max(axis=1) > 5 * observed.noise) & (
        distance.min(axis=0) > observed.wavelength
    )


def _rows_of(observed: Observed, pairs: Sequence[tuple[str, str]]) -> np.ndarray:
    stored, wanted = np.sort(observed.ends, axis=0), np.sort(pair_ends(observed.data, pairs), axis=0)
    matches = (stored[:, None] == wanted[..., None]).all(axis=0)
    for pair, found in zip(pairs, matches.any(axis=1), strict=True):
        if not found:
            raise InputError(f"There is no usable correlation of {pair[0]} with {pair[1]}.")
    return matches.any(axis=0)

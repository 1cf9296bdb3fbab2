"""Q from the averaged decay of a group of traces, which allows for the noise floor."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import sparse

from ..defaults import NOISE_FROM
from .decay_fit import DecayFit, DecayModel, fit_decay
from .jackknife import Jackknife, by_station
from .kernel import BLOCKS

Members = tuple[np.ndarray, np.ndarray]
"""For each membership, the group and the trace."""

_CLEAR = 3.0  # errors by which the coda must exceed the noise, and its rate of decay zero
_TESTED = slice(1, 4)  # blocks; the first alone may hold only the direct wave's tail
_TREND = 2.0  # errors by which the noise must change with lag to count as uneven
_STRONG_LEAD = 10.0  # times the noise; a weaker coda reaches the noise early in the window
_LEAST_FLOOR_ERROR = 0.01
_NOISE_PARTS = 4


@dataclass(frozen=True)
class GroupDecays:
    """The averaged estimate of each group."""

    q: np.ndarray
    """NaN where it cannot be told, as is `error`."""
    error: np.ndarray
    rate: np.ndarray
    count: np.ndarray
    above_noise: np.ndarray
    floor_error: float
    """Of the noise under the coda, as a share of that in the noise window."""
    jackknife: Jackknife


class AveragedDecay:
    """Fits the weighted mean of (E - 1) t^alpha over groups of the eligible traces of `coda_q`.

    No trace is judged by its own coda window, in weight or in selection: either would bend the mean.
    """

    def __init__(self, result: xr.Dataset) -> None:
        self._attrs = attrs = result.attrs
        self._pair = result["pair"].values
        self._ends = result["ends"].values[:, result["side"].values > 0]
        self._stations = result.sizes["station"]
        self._block = round(attrs["window"] / attrs["interval"]) // BLOCKS * attrs["interval"]
        self._noise_length = (1 - NOISE_FROM) * attrs["longest_lag"]
        self._opens = result["arrival"].values + np.float32(attrs["delay"] - attrs["interval"] / 2)
        self._noise_variance = self._variance_of_noise(result["flatness"].values[result["eligible"].values])
        lead = result["lead"].values
        self._weight = lead / (lead + _STRONG_LEAD) ** 2
        self._floor = self._weight[:, None] * self._block_gain()
        # The weight favours traces whose noise came out low. Stein's identity says by how much.
        noise = 1 / (1 - 2 * _STRONG_LEAD / (lead + _STRONG_LEAD) * self._noise_variance)
        self._excess = (result["blocks"].values - noise[:, None]) * self._floor
        # A measurement saved by an earlier release lacks this column, and its noise is taken as level.
        self._late_excess = None
        if "before_noise" in result:
            self._late_excess = (result["before_noise"].values - noise) * self._weight

    def of_groups(self, members: Members, groups: int, floor_error: float | None = None) -> GroupDecays:
        """Without a `floor_error`, it is measured on the first group."""
        belongs = self._membership(members, groups)
        excess = belongs @ self._excess
        floor = belongs @ self._floor
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            model = self._model(belongs, floor)
            fit = fit_decay(excess, floor, model)
            if floor_error is None:
                floor_error = self._floor_error(belongs, model, fit)
            jackknife = self._jackknife(belongs, fit)
            from_floor = floor_error * np.sum(fit.leverage * floor, axis=1)
            scatter = np.maximum(jackknife.variance, self._variance_from_blocks(belongs, fit))
            relative_error = np.sqrt(scatter + from_floor**2) / fit.rate
            above_noise = self._above_noise(belongs, excess, floor, floor_error)
            told = above_noise & (relative_error > 0) & (relative_error < 1 / _CLEAR)
            q = np.where(told, 2 * np.pi * BLOCKS * self._block / self._attrs["period"] / fit.rate, np.nan)
        return GroupDecays(
            q, q * relative_error, fit.rate, np.diff(belongs.indptr), above_noise, floor_error, jackknife
        )

    def curve(self, traces: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For a plot of one group: each block's lag in s, its mean energy over the noise, and the fit."""
        belongs = self._membership((np.zeros(len(traces), int), traces), 1)
        excess = belongs @ self._excess
        floor = belongs @ self._floor
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            fit = fit_decay(excess, floor, self._model(belongs, floor))
        opens = np.average(self._opens[traces], weights=self._weight[traces])
        fitted = np.where(fit.rate[0] > 0, fit.energy[0], np.nan)
        return opens + self._block * (np.arange(BLOCKS) + 0.5), 1 + excess[0] / floor[0], fitted / floor[0]

    def _membership(self, members: Members, groups: int) -> sparse.csr_array:
        """On (group, trace), so that its product with any values sums them by group."""
        return sparse.csr_array((np.ones(len(members[0])), members), (groups, len(self._pair)))

    def _variance_of_noise(self, flatness: np.ndarray) -> float:
        """Of one trace's noise level, relative. It is more than the band says where the data fill less."""
        low, high = self._attrs["band"]
        # The flatness sets one fifth of the noise window against two fifths.
        measured = float(np.var(np.log(np.maximum(flatness, 1e-9)))) / (5 + 5 / 2)
        return min(max(measured, 1 / ((high - low) * self._noise_length)), 0.25)

    def _block_gain(self) -> np.ndarray:
        """One over the mean of the spreading term in each block, by Simpson's rule."""
        times = np.arange(2 * BLOCKS + 1, dtype=np.float32) * np.float32(self._block / 2)
        spreading = (1 + times / self._opens[:, None]) ** np.float32(-self._attrs["alpha"])
        return 6 / (spreading[:, :-1:2] + 4 * spreading[:, 1::2] + spreading[:, 2::2])

    def _model(self, belongs: sparse.csr_array, floor: np.ndarray, earlier: float = 0.0) -> DecayModel:
        """With the noise window moved `earlier` by so many seconds."""
        weight = (belongs @ self._weight)[:, None]
        opens = (belongs @ (self._weight * self._opens))[:, None] / weight
        ends = self._attrs["longest_lag"] - earlier
        late = ends - self._noise_length * np.arange(_NOISE_PARTS - 0.5, 0, -1) / _NOISE_PARTS
        return DecayModel(
            noise_times=(late - opens) / (BLOCKS * self._block),
            noise_spreading=(late / opens) ** -self._attrs["alpha"],
            block_gain=floor / weight,
        )

    def _floor_error(self, belongs: sparse.csr_array, model: DecayModel, fit: DecayFit) -> float:
        """Any trend in the late lags that neither the coda nor chance explains, carried back to the coda."""
        if self._late_excess is None:
            return _LEAST_FLOOR_ERROR
        step = self._noise_length / (BLOCKS * self._block)
        earlier = self._model(belongs, model.block_gain, self._noise_length)
        coda_before, coda_in_noise = (
            float(np.nan_to_num(fit.level[0] * one.in_noise_window(fit.rate[:, None]).mean()))
            for one in (earlier, model)
        )
        weight = float((belongs @ self._weight)[0])
        of_coda = (coda_before - coda_in_noise) / weight
        trend = float((belongs @ self._late_excess)[0]) / weight - of_coda
        effective_traces = weight**2 / float((belongs @ self._weight**2)[0])
        by_chance = 2 * self._noise_variance * (1 + of_coda) ** 2 / effective_traces
        unexplained = np.sqrt(max(trend**2 - _TREND**2 * by_chance, 0))
        steps_to_coda = (model.noise_times.mean() - 0.5) / step
        return float(np.hypot(unexplained * steps_to_coda, _LEAST_FLOOR_ERROR))

    def _jackknife(self, belongs: sparse.csr_array, fit: DecayFit) -> Jackknife:
        group = np.repeat(np.arange(len(fit.rate), dtype=np.int32), np.diff(belongs.indptr))
        trace = belongs.indices
        pull = np.zeros(len(trace))
        for leverage, excess in zip(fit.leverage.T, self._excess.T, strict=True):
            pull += leverage[group] * excess[trace]
        signal = self._excess.sum(axis=1)
        share = signal[trace] / (belongs @ signal)[group]
        # The two sides of a pair are added, because they may be one trace mirrored.
        places = group, self._pair[trace]
        shape = len(fit.rate), self._ends.shape[1]
        by_pair = (sparse.csr_array((values, places), shape) for values in (pull, share))
        return by_station(next(by_pair), next(by_pair), self._ends, self._stations)

    def _variance_from_blocks(self, belongs: sparse.csr_array, fit: DecayFit) -> np.ndarray:
        """Of the rate. The misfit shows what all traces share, which no jackknife can see."""
        misfit = np.sum((fit.residual / fit.energy) ** 2, axis=1) / (BLOCKS - 2)
        energy = (self._excess + self._floor).sum(axis=1)
        effective_traces = (belongs @ energy) ** 2 / (belongs @ energy**2)
        least = self._noise_variance * self._noise_length / self._block / effective_traces
        return np.maximum(misfit, least) * np.sum((fit.leverage * fit.energy) ** 2, axis=1)

    def _above_noise(
        self, belongs: sparse.csr_array, excess: np.ndarray, floor: np.ndarray, floor_error: float
    ) -> np.ndarray:
        length = (_TESTED.stop - _TESTED.start) * self._block
        of_one_trace = self._noise_variance * (1 + self._noise_length / length)
        by_chance = of_one_trace * (belongs @ self._floor[:, _TESTED].sum(axis=1) ** 2)
        from_floor = floor_error * floor[:, _TESTED].sum(axis=1)
        return excess[:, _TESTED].sum(axis=1) > _CLEAR * np.sqrt(by_chance + from_floor**2)

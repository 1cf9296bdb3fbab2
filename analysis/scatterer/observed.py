"""The band-passed correlations and their direct wave, which every step starts from.

The paper's windows are for 5 to 10 s and 2.7 km/s. They scale here with the direct wave's velocity and width.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft
from scipy.interpolate import CubicSpline

from .. import checks, defaults, filtering, geometry
from ..checks import InputError, UnsuitableError
from ..correlations import (
    is_one_sided,
    provenance,
    sample_interval,
    station_indices,
    station_ranges,
    take_pairs,
    trace_chunks,
)
from ..geometry import Place
from ..repeats import each_pair_once
from ..rounding import significant
from ..selection import between_stations
from ..threads import Progress, no_progress
from .body_wave import BodyWave, find_body_wave

PAPER_VELOCITY = 2.7  # km/s, group
PAPER_WAVELENGTH = 18.0  # km
MAX_SAMPLES = 100_000_000

_PAPER_PHASE_VELOCITY = 3.0
_DIRECT_VELOCITIES = (3.0, 2.5)
_BODY_WAVE_REACH = 1.5  # widths; at one, its tail is still as strong as a scattered wave
_SAMPLES_A_PERIOD = 5
_NOISE_FREE_SNR = 2000


class Observed:
    """Threads may share one.

    `wave` is each usable pair's analytic signal on the symmetric `lag`, scaled to a peak of 1, and `noise`
    the root mean square of its last quarter. `velocity` is the direct wave's group velocity, `frequency` its
    centre, and `width` the seconds that an arrival lasts.
    """

    def __init__(
        self,
        data: xr.Dataset,
        band: Sequence[float] | None = None,
        group_velocity: float | None = None,
        progress: Progress = no_progress,
    ) -> None:
        data, self.repeats = each_pair_once(data)
        data = between_stations(data.drop_dims("time", errors="ignore"))
        self.band, self.one_sided = defaults.resolve_band(data, band), is_one_sided(data)
        self.lag, wave = _resampled(data, self.band, progress)
        self.interval, peak = float(self.lag[1] - self.lag[0]), np.abs(wave).max(axis=1)
        if not peak.any():
            raise UnsuitableError("Every chosen trace is flat or holds NaN. Choose other pairs.")
        self.left_out, self.data = int((peak == 0).sum()), take_pairs(data, peak > 0)
        wave, peak = (wave[peak > 0], peak[peak > 0]) if self.left_out else (wave, peak)
        wave /= peak[:, None]
        self.wave, self.envelope, self.distance = wave, np.abs(wave), self.data["distance"].values
        self.ends = np.array(station_indices(self.data))
        self.noisy = np.abs(self.lag) >= defaults.NOISE_FROM * self.lag[-1]
        self.noise = np.sqrt(np.mean(self.envelope[:, self.noisy] ** 2, axis=1) / 2)
        self.noise_free = bool(np.median(self.noise) < 1 / _NOISE_FREE_SNR)
        if self.noise_free:  # a model, or tapered ends: only the traces' own scale can compare pairs
            self.noise = 1e-5 * np.median(peak) / peak
        self.noise = np.maximum(self.noise, 1e-9)
        sample = wave[:: math.ceil(len(wave) / 200)]
        turn = np.angle(np.sum(sample[:, 1:] * sample[:, :-1].conj()))
        self.frequency = significant(float(np.clip(turn / (2 * np.pi * self.interval), *self.band)), 3)
        self.width = max(1 / (self.band[1] - self.band[0]), 1.5 / self.frequency)
        self.direct_wave = None
        if group_velocity is None:
            self.direct_wave = defaults.direct_wave(data, self.band)
            group_velocity = significant(self.direct_wave.velocity, 3)
        self.velocity = checks.velocity(group_velocity)
        self.wavelength = self.velocity / self.frequency
        self._check_room_for_coda()
        self.body_wave = self._body_wave()

    @property
    def attrs(self) -> dict[str, Any]:
        return {"band": self.band, "group_velocity": self.velocity} | provenance(self.data)

    @property
    def warnings(self) -> list[str]:
        """Of the direct wave and of body waves."""
        masked = [self.body_wave.warning] if self.body_wave else []
        return self._velocity_warnings() + masked

    def _velocity_warnings(self) -> list[str]:
        if self.direct_wave is None:
            return []
        if not self.direct_wave.clear:
            return [
                f"No direct wave stands out in this band, so its velocity ({self.velocity:g} km/s) and its "
                "mask are a guess. Give the group velocity if you know it."
            ]
        return self.direct_wave.warnings

    @property
    def decimals(self) -> int:
        """Decimal places of a degree that give a place to a tenth of a wavelength."""
        return max(1, math.ceil(-math.log10(self.wavelength / 10 / geometry.KM_PER_DEGREE)))

    def scaled(self, paper_velocity: float) -> float:
        return paper_velocity * self.velocity / PAPER_VELOCITY

    @cached_property
    def direct_window(self) -> tuple[np.ndarray, np.ndarray]:
        """For each pair, the seconds from zero lag at which the direct wave starts and ends."""
        fast, slow = map(self.scaled, _DIRECT_VELOCITIES)
        return self.distance / fast - self.width, self.distance / slow + self.width

    @cached_property
    def direct_heights(self) -> np.ndarray:
        """The envelope at -distance / velocity and at +distance / velocity, on (pair, 2)."""
        return np.nan_to_num(self.envelope_at(self.distance[:, None] / self.velocity * [-1, 1]))

    def is_direct(self, lag: np.ndarray, rows: Any = slice(None)) -> np.ndarray:
        """`lag` broadcasts against (pair, 1)."""
        start, end = self.direct_window
        return (np.abs(lag) >= start[rows, None]) & (np.abs(lag) <= end[rows, None])

    def is_body_wave(self, lag: np.ndarray, rows: Any = slice(None), margin: float = 0.0) -> np.ndarray:
        """Within `margin` s of it. `lag` broadcasts against (pair, 1)."""
        if self.body_wave is None:
            return np.zeros(np.broadcast_shapes(lag.shape, self.distance[rows, None].shape), bool)
        arrival = self.body_wave.lag[rows, None]
        if self.one_sided:
            lag, arrival = np.abs(lag), np.abs(arrival)
        return np.abs(lag - arrival) < _BODY_WAVE_REACH * self.width + margin

    def arrivals(self, place: Place, velocity: float) -> tuple[np.ndarray, np.ndarray]:
        """Each pair's precursor lag, t2 - t1, and its coda's, t1 + t2."""
        first, second = station_ranges(self.data, *place)
        return (second - first) / velocity, (second + first) / velocity

    def envelope_at(self, lag: np.ndarray, rows: Any = slice(None)) -> np.ndarray:
        """Interpolated at `lag` on (pair, any), and NaN beyond the trace."""
        position = (lag - self.lag[0]) / self.interval
        index = np.clip(position, 0, len(self.lag) - 2).astype(int)
        pair, fraction = np.arange(len(self.envelope))[rows, None], position - index
        value = self.envelope[pair, index] * (1 - fraction) + self.envelope[pair, index + 1] * fraction
        return np.where(np.abs(lag) <= self.lag[-1], value, np.nan)

    def profile(self, rows: np.ndarray, turned: np.ndarray, lag: np.ndarray) -> np.ndarray:
        """The waveforms of `rows` at `lag`, reversed where `turned`, and NaN beyond the traces."""
        traces = np.real(self.wave[rows])
        spline = CubicSpline(self.lag, np.where(turned[:, None], traces[:, ::-1], traces), axis=1)
        return spline(lag, extrapolate=False)

    def positions(self, place: Place) -> np.ndarray:
        """The stations in km east and north of `place`."""
        return geometry.east_north(place, self.data["latitude"].values, self.data["longitude"].values)

    def bearings(self, place: Place) -> tuple[np.ndarray, np.ndarray]:
        """The azimuth and distance from `place` of each pair's two stations, each on (2, pair)."""
        position = self.positions(place)
        return np.degrees(np.arctan2(*position))[self.ends], np.hypot(*position)[self.ends]

    @cached_property
    def direct_spectrum(self) -> tuple[np.ndarray, np.ndarray]:
        """Frequencies and the mean amplitude of the clearest direct waves, with a peak of 1."""
        rows, side = self.clearest_direct(100)
        start, end = np.sort(side * np.array(self.direct_window)[:, rows], axis=0)
        frequency, amplitude = windowed_spectra(np.real(self.wave[rows]), self.lag, start, end, self.width)
        return frequency, filtering.unit_peak(np.sqrt(np.mean(amplitude**2, axis=0)))

    @property
    def phase_velocity(self) -> float:
        """The measured one, or else the paper's ratio to the group velocity."""
        return self._measured_phase_velocity or significant(self.scaled(_PAPER_PHASE_VELOCITY), 3)

    def resolve_phase_velocity(self, given: float | None) -> tuple[float, str]:
        """In km/s, and whether it is "given", "measured" or "assumed"."""
        if given is not None:
            return given, "given"
        return self.phase_velocity, "measured" if self._measured_phase_velocity else "assumed"

    @cached_property
    def _measured_phase_velocity(self) -> float | None:
        """At the group arrival the phase is (1/U - 1/c) 2πf d, so its slope with distance gives c.

        None where the phases do not line up.
        """
        rows, side = self.clearest_direct(1000)
        distance = self.distance[rows]
        arrival = np.minimum(distance / self.velocity, self.lag[-1])
        index = np.round((side * arrival - self.lag[0]) / self.interval).astype(int)
        value = self.wave[rows, index]
        angular = 2 * np.pi * self.frequency
        phase = side * np.angle(value) + angular * (arrival - np.abs(self.lag[index]))
        trial = self.velocity * np.linspace(0.9, 1.6, 701)
        slope = angular * (1 / self.velocity - 1 / trial)
        agreement = np.abs(np.exp(1j * (phase - slope[:, None] * distance)).mean(axis=1))
        if agreement.max() < max(0.5, 3 / math.sqrt(len(rows))) or np.ptp(distance) < 2 * self.wavelength:
            return None
        return significant(float(trial[agreement.argmax()]), 3)

    def clearest_direct(self, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Rows, and the sign of the lag of their stronger direct wave. Short pairs come last."""
        sides = self.direct_heights
        clarity = (
            sides.max(axis=1)
            * np.minimum(1 / self.noise, 50)
            * np.minimum(self.distance, 6 * self.wavelength)
        )
        rows = np.argsort(-clarity, kind="stable")[: min(most, max(len(clarity) // 2, 1))]
        return rows, 2 * sides[rows].argmax(axis=1) - 1

    def _body_wave(self) -> BodyWave | None:
        centre = geometry.centre(self.data["latitude"].values, self.data["longitude"].values)
        source, receiver = np.moveaxis(self.positions(centre)[:, self.ends], 1, 0)
        return find_body_wave(self.envelope, self.lag, receiver - source, self.velocity, self.width)

    def _check_room_for_coda(self) -> None:
        needed = float(np.quantile(self.direct_window[1], 0.25)) + 2 * self.width
        if self.lag[-1] < needed:
            raise UnsuitableError(
                f"The lags are too short to hold the coda: they end at {self.lag[-1]:.3g} s, and at "
                f"{self.velocity:g} km/s most pairs' coda would come after {needed:.3g} s. "
                "Correlate to longer lags, or choose shorter pairs."
            )


def phase_velocity_words(velocity: float, origin: str) -> str:
    if origin == "assumed":
        return f"{velocity:g} km/s, assumed: the direct waves' phases do not line up"
    return f"{velocity:g} km/s, {origin}"


def windowed_spectra(
    traces: np.ndarray, lag: np.ndarray, start: np.ndarray, end: np.ndarray, width: float
) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the amplitude spectrum of each trace between its `start` and `end` lag."""
    outside, interval = np.maximum(start[:, None] - lag, lag - end[:, None]), float(lag[1] - lag[0])
    taper = np.cos(np.pi / 2 * (outside / (0.7 * width)).clip(0, 1)) ** 2
    level = np.sum(traces * taper, axis=1, keepdims=True) / np.maximum(taper.sum(axis=1, keepdims=True), 1e-9)
    size = fft.next_fast_len(max(len(lag), math.ceil(30 * width / interval)))
    return fft.rfftfreq(size, interval), np.abs(fft.rfft((traces - level) * taper, size))


def _resampled(data: xr.Dataset, band: filtering.Band, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    """Symmetric lags, and the analytic signal on them. One-sided traces are mirrored."""
    lag, interval, one_sided = data["lag"].values, sample_interval(data), is_one_sided(data)
    reach = lag[-1] if one_sided else min(-lag[0], lag[-1])
    if reach < 1 / band[0]:
        raise UnsuitableError(
            f"The lags are too short to hold the coda: they run from {lag[0]:g} to {lag[-1]:g} s, and it "
            "comes on both sides of zero. Correlate to longer lags."
        )
    # The nearest sample is exact if zero lag is one, and otherwise close enough once they are dense.
    on_grid = abs(lag[0] / interval - round(lag[0] / interval)) < 0.01
    upsample = math.ceil((_SAMPLES_A_PERIOD if on_grid else 40) * band[1] * interval - 1e-9)
    fine = interval / upsample
    step = fine * max(1, math.floor(1 / (_SAMPLES_A_PERIOD * band[1] * fine)))
    new_lag = step * np.arange(-(half := math.floor(reach / step + 1e-6)), half + 1)
    if data.sizes["pair"] * len(new_lag) > MAX_SAMPLES:
        raise InputError(
            f"{data.sizes['pair']:,} pairs of {len(new_lag):,} lags are past the limit of {MAX_SAMPLES:,} "
            "samples. Select fewer pairs or a lower band."
        )
    index = np.round(((np.abs(new_lag) if one_sided else new_lag) - lag[0]) / fine).astype(int)
    wave = np.empty((data.sizes["pair"], len(new_lag)), np.complex64)
    for rows, traces in trace_chunks(data["ccf"]):
        progress(rows.start, len(wave))
        # A Butterworth filter's ringing after the direct wave would be as strong as the coda.
        wave[rows] = filtering.analytic(
            traces, interval, band, upsample=upsample, one_sided=one_sided, gain=filtering.gaussian_gain
        )[:, index]
    if one_sided:
        wave[:, :half] = wave[:, :half].conj()
    return new_lag, wave

"""Traces and distances prepared once, so that each velocity costs only the kernel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from .. import checks, defaults, filtering
from ..checks import InputError, UnsuitableError
from ..correlations import is_one_sided, provenance, sample_interval, station_indices, trace_chunks
from ..filtering import Band
from ..grid import Grid, distance_table, make_grid
from ..repeats import each_pair_once
from ..selection import between_stations
from ..threads import Progress, no_progress
from ..waves import NOISE_FROM
from . import kernel
from .muting import Muting
from .peaks import describe_peak

STACKS = ("envelope", "coherent")
MAX_TABLE_BYTES = 4 * 2**30

_FEWEST_PAIRS = 4  # one more than latitude, longitude and velocity

# Linear interpolation then loses under 1% of a sinusoid at the top of the band.
_SAMPLES_PER_PERIOD = {"envelope": 8, "coherent": 24}


@dataclass(frozen=True)
class Setup:
    """Everything that decides a map, but for the traces and the velocity."""

    band: Band
    grid: Grid
    stack: str
    anchor: str | None
    normalize: bool
    plain: bool = False
    muting: Muting | None = None

    @classmethod
    def resolve(
        cls,
        data: xr.Dataset,
        band: Sequence[float] | None = None,
        region: Sequence[float] | None = None,
        spacing: float | None = None,
        stack: str = "envelope",
        anchor: str | None = None,
        normalize: bool = True,
        plain: bool = False,
    ) -> "Setup":
        grid = make_grid(
            defaults.default_region(data) if region is None else region, spacing, data.sizes["station"]
        )
        stack = checks.one_of("stack", stack, STACKS)
        return cls(defaults.resolve_band(data, band), grid, stack, anchor or None, normalize, bool(plain))

    @property
    def attrs(self) -> dict[str, Any]:
        return {
            "band": self.band,
            **self.grid.attrs,
            "stack": self.stack,
            "anchor": self.anchor or "",
            "normalize": int(self.normalize),
            "plain": int(self.plain),
            "muted": self.muting.muted if self.muting else "",
        }

    @property
    def takes_modulus(self) -> bool:
        """Of the coherent stack. That needs each pair's order, and only an anchor gives a natural one."""
        return self.stack == "coherent" and (self.plain or self.anchor is not None)


class Migrator:
    """Makes maps of one dataset at any velocity from `slowest` up. Threads may share one."""

    def __init__(
        self, data: xr.Dataset, setup: Setup, slowest: float, progress: Progress = no_progress
    ) -> None:
        self.setup = setup
        self.slowest = checks.velocity(slowest)
        data, self._repeats = each_pair_once(data)
        self.data = between_stations(data, setup.anchor)
        self._source, self._receiver = station_indices(self.data)
        self._prepare_traces(progress)
        self._distances = distance_table(
            setup.grid, self.data["latitude"].values, self.data["longitude"].values
        )

    def amplitude(self, velocity: float) -> np.ndarray:
        """The map as a plain (latitude, longitude) array."""
        if checks.velocity(velocity) < self.slowest:
            raise ValueError(f"The traces were cut for {self.slowest:g} km/s and faster.")
        scale = 1 / (velocity * self._interval)
        total = kernel.sum_at_lags(
            self._table, self._distances, self._source, self._receiver, scale, self._zero
        )
        stacked = np.hypot(*total) if self.setup.takes_modulus else np.maximum(total[0], 0)
        return stacked.reshape(self.setup.grid.shape) / np.float32(self.pairs)

    def map(self, velocity: float) -> xr.DataArray:
        grid, amplitude = self.setup.grid, self.amplitude(velocity)
        attrs = {"long_name": "migration amplitude", "units": "1", "velocity": float(velocity)}
        attrs |= describe_peak(amplitude, grid, self.data) | self.attrs
        attrs["warnings"] = "\n".join(self.warnings(velocity))
        return xr.DataArray(amplitude, grid.coords, ("latitude", "longitude"), "amplitude", attrs)

    @property
    def attrs(self) -> dict[str, Any]:
        return self.setup.attrs | {"pairs": self.pairs} | provenance(self.data)

    def _prepare_traces(self, progress: Progress) -> None:
        data, setup = self.data, self.setup
        interval, one_sided, coherent = sample_interval(data), is_one_sided(data), setup.stack == "coherent"
        upsample = math.ceil(_SAMPLES_PER_PERIOD[setup.stack] * setup.band[1] * interval)
        self._interval = interval / upsample
        lag = data["lag"].values[0] + self._interval * np.arange((data.sizes["lag"] - 1) * upsample + 1)
        lag = filtering.mirrored_lags(lag) if one_sided else lag
        self._covered = min(-lag[0], lag[-1])
        # No place on Earth gives a path difference longer than the pair.
        needed = np.abs(lag) <= float(data["distance"].max()) / self.slowest + 2 * self._interval
        self._zero = -lag[needed.argmax()] / self._interval
        self._table = _empty_table(data.sizes["pair"], 1 + setup.takes_modulus, int(needed.sum()))
        self.pairs = 0
        sense = _pair_sense(data, setup.anchor)
        # A Butterworth filter's ringing would outlast the muting.
        gain = filtering.gaussian_gain if setup.muting else filtering.gain
        for rows, traces in trace_chunks(data["ccf"]):
            progress(rows.start, data.sizes["pair"])
            wave = filtering.analytic(
                traces, interval, setup.band, upsample=upsample, one_sided=one_sided, gain=gain
            )
            self.pairs += int(wave.any(axis=1).sum())
            wave = wave if coherent else np.abs(wave)
            wave = filtering.unit_peak(wave) if setup.normalize else wave
            # Reversing an analytic signal in time also conjugates it.
            wave = np.concatenate([wave[:, :0:-1].conj(), wave], axis=1) if one_sided else wave
            if setup.muting and not coherent:
                # Muted samples count as zero, so noise must too, or the map would show where least is muted.
                late = np.abs(lag) >= NOISE_FROM * np.abs(lag).max()
                wave = wave - np.median(wave[:, late], axis=1, keepdims=True)
            wave = wave[:, needed]
            if setup.muting:
                wave = wave * setup.muting.gain(data, rows, lag[needed])
            parts = [np.real(wave)]
            if setup.takes_modulus:
                parts.append(np.imag(wave) * sense[rows, None])
            self._table[rows] = kernel.interpolation_table(np.stack(parts, axis=1))
        if not self.pairs:
            raise UnsuitableError("Every chosen trace is flat or holds NaN. Choose other pairs.")

    def warnings(self, velocity: float) -> list[str]:
        warnings = self._repeats + checks.left_out(self.data.sizes["pair"] - self.pairs)
        if self.pairs < _FEWEST_PAIRS:
            warnings.append("So few pairs fit some place and velocity whether or not there is a source.")
        if short := int((self.data["distance"].values / velocity > self._covered).sum()):
            warnings.append(
                f"At {velocity:g} km/s the lags are too short for {checks.counted(short, 'pair')}; "
                "lags beyond a trace count as zero."
            )
        if is_one_sided(self.data):
            warnings.append(
                "One-sided traces have lost the sign of the lag: the map cannot tell opposite sides apart."
            )
        return warnings


def _pair_sense(data: xr.Dataset, anchor: str | None) -> np.ndarray:
    """+1 for pairs that run from the anchor or else, as in the paper, in alphabetical order; -1 for the rest.

    Turning a pair conjugates its analytic signal, so without one rule the modulus would depend on
    the order in which the pairs happen to be stored.
    """
    source, receiver = data["source"].values, data["receiver"].values
    return np.where(source == anchor if anchor else source < receiver, 1, -1)


def _empty_table(pairs: int, parts: int, samples: int) -> np.ndarray:
    shape = (pairs, parts, samples + 2 * kernel.PADDING)
    if 8 * math.prod(shape) > MAX_TABLE_BYTES:
        raise InputError(
            f"{pairs:,} pairs would take {8 * math.prod(shape) / 2**30:.1f} GiB, past the limit of "
            f"{MAX_TABLE_BYTES // 2**30} GiB. Select fewer pairs, a lower band or a higher velocity."
        )
    return np.empty(shape, np.uint64)

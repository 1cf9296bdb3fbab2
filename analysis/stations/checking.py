"""Which stations have a wrong clock, a flipped sensor, or no signal."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks
from ..checks import InputError, UnsuitableError
from ..correlations import has_signal, provenance
from ..direct_wave import DirectWave
from ..labels import described
from ..selection import matching, split_globs
from ..threads import Progress, no_progress
from ..waves import Waves, waves_in_band
from . import reasons
from .band import band_and_wave
from .clocks import Clocks, measure_clocks
from .correcting import retimed
from .dead import find_dead
from .drift import Drifts, days_from, first_epoch, measure_drifts, middle_time
from .network import Network, referred
from .polarity import measure_polarity
from .rough_clocks import direct_wave_despite_clocks
from .sampling import sample_for_stations, some_of_each_station
from .symmetry import DirectWaves, is_reciprocal

FAULTS = ("mistimed", "drifting", "flipped", "dead", "ambiguous")

_LEAST_FAULT = 0.08  # periods; uneven noise alone shifts a station by nearly as much
_DRIFT_PAIRS = 10  # of each station
_CERTAINTY = 1.8  # times the 95% error, since every station is a chance to be wrong

_LABELS = {
    "clock": ("clock error, positive if arrivals are late", "s"),
    "clock_error": ("95% error of the clock", "s"),
    "drift": ("drift of the clock", "s/day"),
    "drift_error": ("95% error of the drift", "s/day"),
    "polarity": ("polarity against most stations", "1"),
    "pairs": ("pairs behind the clock", "1"),
    "mistimed": ("the clock is wrong beyond doubt", "1"),
    "drifting": ("the clock drifts beyond doubt", "1"),
    "flipped": ("the polarity is reversed beyond doubt", "1"),
    "dead": ("its pairs hold no signal, where others do", "1"),
    "ambiguous": ("either flipped or half a period off", "1"),
    "live": ("its pairs hold a signal", "1"),
    "faulty": ("mistimed, drifting, flipped, dead or ambiguous", "1"),
    "reason": ("why a value cannot be told", "1"),
}


def check_stations(
    data: xr.Dataset,
    *,
    band: Sequence[float] | None = None,
    reference: str | Sequence[str] | None = None,
    progress: Progress = no_progress,
) -> xr.Dataset:
    """Measure each station's clock error, drift and polarity, and find the dead ones.

    A clock error moves a pair's two direct waves the same way, by the receiver's error less the source's.
    So the clocks follow from the lag about which the two mirror each other, whatever the velocity is.

    Parameters
    ----------
    data
        A correlation dataset. Clocks and polarities need both sides of its traces. Drifts need sub-stacks,
        and take most of the time: drop the `time` dimension to do without.
    band
        Corner frequencies in Hz. By default, where the direct wave is coherent, widened if it stays so.
    reference
        Globs of the stations whose clocks are trusted. By default, clocks are referred to the median one.
    progress
        Called with (done, total) between steps.

    Returns
    -------
    On `station`: `clock` (s, positive if its arrivals are late), `drift` (s a day), their 95% errors
    `clock_error` and `drift_error`, and `polarity` (1 or -1). **Each is NaN where it cannot be told**, and
    `reason` says why. The Booleans `mistimed`, `drifting`, `flipped` and `dead` are true only beyond doubt,
    as is `ambiguous`: either flipped or half a period off. `faulty` is true where any of them is.
    With sub-stacks, `clock` is that at the attribute `clock_time`, and
    `clock_change` (s) on (`epoch`, `station`) is what it has gained since. The other attributes hold `band`,
    `period` (s), `group_velocity` (km/s; NaN without a direct wave) and `warnings`.

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> report = check_stations(open_dataset("peru-scatterer"))
    >>> int(report["faulty"].sum())
    0
    """
    trusted = trusted_stations(data, reference)
    band, wave = band_and_wave(data, band)
    sample = sample_for_stations(data, band, wave)
    if not sample.sizes["pair"]:
        raise UnsuitableError("No pair joins two stations. Autocorrelations show neither clock nor polarity.")
    progress(0, 1)
    waves = waves_in_band(sample, band)
    if not len(waves.distance):
        raise UnsuitableError("Every pair of two stations is flat or holds NaN. Check the input files.")
    check = _Check(sample, waves, wave, trusted)
    if not waves.one_sided:
        check.measure_clocks()
        if "substack" in sample and sample.sizes["time"] > 1:
            check.measure_drifts(progress)
    report = check.report().assign_attrs(provenance(data))
    warnings = check.wave.warnings + reasons.warnings(report, check.network, check.clocks, trusted)
    if sample.sizes["lag"] < data.sizes["lag"]:
        warnings.append(f"To bound the memory, only lags up to {waves.lag[-1]:,.4g} s were read.")
    return report.assign_attrs(warnings="\n".join(warnings))


def trusted_stations(data: xr.Dataset, reference: str | Sequence[str] | None) -> np.ndarray:
    """A mask of the stations that the globs match."""
    ids = list(data["station"].values)
    globs = split_globs(reference or "")
    if not globs:
        return np.zeros(len(ids), bool)
    trusted = matching(ids, globs)
    if not trusted.any():
        raise InputError(
            f"The reference {' '.join(globs)!r} matches no station. The ids are {checks.some_of(ids)}."
        )
    return trusted


class _Check:
    """The measurements so far. What has not been measured cannot be told."""

    def __init__(self, data: xr.Dataset, waves: Waves, wave: DirectWave, trusted: np.ndarray) -> None:
        self.data = data
        self.waves = waves
        self.wave = wave
        self.trusted = trusted
        self.network = Network.of(waves.data, data)
        self.unknown = np.full(self.network.size, np.nan)
        self.clocks: Clocks | None = None
        self.drifts: Drifts | None = None
        self.polarity = self.unknown
        self.drifting = np.zeros(self.network.size, bool)

    def measure_clocks(self) -> None:
        if not is_reciprocal(self.data):
            return
        if not self.wave.clear:
            self.wave = direct_wave_despite_clocks(self.waves) or self.wave
        if not self.wave.clear:
            return
        direct = DirectWaves(self.waves, self.wave)
        self.clocks = measure_clocks(direct, self.network, self.trusted)
        self.polarity = measure_polarity(direct, self.network, self.clocks, self.data)

    def measure_drifts(self, progress: Progress) -> None:
        band = self.waves.band
        some = some_of_each_station(self.data, self.wave, _DRIFT_PAIRS)
        drifts = measure_drifts(
            some, band, self.wave.velocity, self._first_clocks(some), self.trusted, progress
        )
        self.drifts = drifts
        to_either_end = np.ptp(drifts.day) / 2
        self.drifting = self._beyond_doubt(drifts.rate * to_either_end, drifts.error * to_either_end)
        if self.drifting.any():
            # The drift has smeared the stack, and may even have turned its sign.
            rate = np.where(self.drifting, drifts.rate, 0)
            none = np.zeros(self.network.size)
            steady = retimed(self.data, none, none, rate, days_from(self.data, middle_time(self.data)))
            self.waves = waves_in_band(steady, band)
            self.network = Network.of(self.waves.data, self.data)
            self.measure_clocks()

    def _first_clocks(self, data: xr.Dataset) -> np.ndarray:
        """Roughly, in s. A fast drift leaves the stack without any, but not the first epoch."""
        if self.clocks is None:
            return np.zeros(self.network.size)
        clock = self.clocks.clock
        if np.isnan(clock).any() and has_signal((first := first_epoch(data))["ccf"].values).any():
            waves = waves_in_band(first, self.waves.band)
            early = measure_clocks(DirectWaves(waves, self.wave), Network.of(waves.data, data), self.trusted)
            clock = np.where(np.isnan(clock), early.clock, clock)
        return np.nan_to_num(clock)

    def report(self) -> xr.Dataset:
        drifts = self.drifts
        values = self._timing()
        dead, live = find_dead(self.waves, self.network, Network.of(self.data, self.data))
        values["live"] = live | np.isfinite(values["clock"]) | self.drifting
        values["dead"] = dead & ~values["live"]
        values["drift"] = np.where(values["dead"], np.nan, drifts.rate if drifts else np.nan)
        values["drift_error"] = np.where(values["dead"], np.nan, drifts.error if drifts else np.nan)
        values["drifting"] = self.drifting
        values["flipped"] = values["polarity"] < 0
        values["faulty"] = np.any([values[name] for name in FAULTS], axis=0)
        values["reason"] = reasons.by_station(values, self.waves, self.network, self.clocks)
        variables = {
            name: ("station", values[name].copy(), described(*label)) for name, label in _LABELS.items()
        }
        attrs = {
            "band": self.waves.band,
            "period": 1 / self.waves.frequency,
            "group_velocity": self.wave.velocity if self.wave.clear else np.nan,
            "reference": " ".join(self.data["station"].values[self.trusted]),
        }
        report = xr.Dataset(variables, self.data["station"].coords, attrs)
        return self._with_epochs(report, drifts) if drifts else report

    def _timing(self) -> dict[str, np.ndarray]:
        """The clocks and polarities, each chosen in the light of the other."""
        if (clocks := self.clocks) is None:
            unknown = dict.fromkeys(("clock", "clock_error", "polarity"), self.unknown)
            return unknown | {
                "mistimed": np.zeros(self.network.size, bool),
                "ambiguous": np.zeros(self.network.size, bool),
                "pairs": np.zeros(self.network.size, int),
            }
        chosen = clocks.cycles.choose(self.polarity, np.nan_to_num(clocks.clock))
        clock = referred(chosen.clock, clocks.groups, self.trusted)
        clock[np.isnan(clocks.clock)] = np.nan
        doubt = chosen.doubt + chosen.doubt[self.trusted].max(initial=0)
        return {
            "clock": clock,
            "mistimed": self._beyond_doubt(np.maximum(np.abs(clock) - doubt, 0), clocks.error),
            "clock_error": clocks.error + doubt,
            "polarity": chosen.polarity,
            "ambiguous": chosen.ambiguous,
            "pairs": self.network.totals(clocks.used).astype(int),
        }

    def _with_epochs(self, report: xr.Dataset, drifts: Drifts) -> xr.Dataset:
        middle = middle_time(self.data)
        epoch = middle + np.round(drifts.day * 86_400).astype("timedelta64[s]")
        report = report.assign_coords(epoch=("epoch", epoch, {"long_name": "mean time of its sub-stacks"}))
        report["clock_change"] = (("epoch", "station"), drifts.change, described("change of the clock", "s"))
        return report.assign_attrs(clock_time=str(np.datetime_as_string(middle, "s")))

    def _beyond_doubt(self, seconds: np.ndarray, error: np.ndarray) -> np.ndarray:
        return np.abs(seconds) > np.maximum(_CERTAINTY * error, _LEAST_FAULT / self.waves.frequency)

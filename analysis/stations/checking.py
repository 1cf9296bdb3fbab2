"""Which stations have a wrong clock, a flipped sensor, or no signal."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from .. import checks, defaults
from ..checks import InputError, UnsuitableError
from ..correlations import provenance
from ..direct_wave import DirectWave
from ..filtering import Band
from ..labels import described
from ..selection import matching, split_globs
from ..threads import Progress, no_progress
from ..waves import Waves, waves_in_band
from . import reasons
from .clocks import Clocks, measure_clocks
from .correcting import retimed
from .dead import find_dead
from .drift import Drifts, days_from, measure_drifts, middle_time
from .network import Network
from .polarity import measure_polarity
from .rough_clocks import direct_wave_despite_clocks
from .sampling import sample_for_stations
from .symmetry import DirectWaves

_LEAST_FAULT = 0.08  # periods; uneven noise alone shifts a station by nearly as much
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
    "live": ("its pairs hold a signal", "1"),
    "faulty": ("mistimed, drifting, flipped or dead", "1"),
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
        Corner frequencies in Hz. By default, where the direct wave is coherent.
    reference
        Globs of the stations whose clocks are trusted. By default, clocks are referred to the median one.
    progress
        Called with (done, total) between steps.

    Returns
    -------
    On `station`: `clock` (s, positive if its arrivals are late), `drift` (s a day), their 95% errors
    `clock_error` and `drift_error`, and `polarity` (1 or -1). **Each is NaN where it cannot be told**, and
    `reason` says why. The Booleans `mistimed`, `drifting`, `flipped` and `dead` are true only beyond doubt,
    and `faulty` where any of them is. With sub-stacks, `epoch_clock` and `epoch_clock_error` are on
    (`epoch`, `station`), and `clock` is that at the attribute `clock_time`. The other attributes hold `band`,
    `period` (s), `group_velocity` (km/s; NaN without a direct wave) and `warnings`.

    Examples
    --------
    >>> from noisescope.data_catalog import open_dataset
    >>> report = check_stations(open_dataset("peru-scatterer"))
    >>> int(report["faulty"].sum())
    0
    """
    band = defaults.resolve_band(data, band)
    trusted = _trusted(data, reference)
    wave = defaults.direct_wave(data, band)
    sample = sample_for_stations(data, band, wave)
    if not sample.sizes["pair"]:
        raise UnsuitableError("No pair joins two stations. Autocorrelations show neither clock nor polarity.")
    progress(0, 1)
    waves = waves_in_band(sample, band)
    if not len(waves.distance):
        raise UnsuitableError("Every pair of two stations is flat or holds NaN. Check the input files.")
    if not wave.clear and not waves.one_sided:
        wave = direct_wave_despite_clocks(waves)
    check = _Check(sample, waves, wave, trusted)
    if wave.clear and not waves.one_sided:
        check.measure_clocks()
        if sample.sizes.get("time", 0) > 1 and "substack" in sample:
            check.measure_drifts(progress)
    report = check.report()
    warnings = reasons.warnings(report, check.network, check.clocks, trusted)
    if sample.sizes["lag"] < data.sizes["lag"]:
        warnings.append(f"To bound the memory, only lags up to {waves.covered:.3g} s were read.")
    attrs = _attributes(band, waves, wave) | {"warnings": "\n".join(wave.warnings + warnings)}
    attrs["reference"] = " ".join(data["station"].values[trusted])
    return report.assign_attrs(attrs | provenance(data))


def _trusted(data: xr.Dataset, reference: str | Sequence[str] | None) -> np.ndarray:
    ids = list(data["station"].values)
    if not reference:
        return np.zeros(len(ids), bool)
    globs = split_globs(reference)
    trusted = matching(ids, globs)
    if not trusted.any():
        raise InputError(
            f"The reference {' '.join(globs)!r} matches no station. The ids are {checks.some_of(ids)}."
        )
    return trusted


def _attributes(band: Band, waves: Waves, wave: DirectWave) -> dict[str, object]:
    velocity = wave.velocity if wave.clear else np.nan
    return {"band": band, "period": 1 / waves.frequency, "group_velocity": velocity}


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
        direct = DirectWaves(self.waves, self.wave)
        self.clocks = measure_clocks(direct, self.network, self.trusted)
        self.polarity = measure_polarity(direct, self.network, self.clocks, self.data)

    def measure_drifts(self, progress: Progress) -> None:
        assert self.clocks is not None
        band = self.waves.band
        expected = np.nan_to_num(self.clocks.clock)
        self.drifts = drifts = measure_drifts(self.data, band, self.wave, self.trusted, expected, progress)
        span = np.ptp(drifts.day)
        self.drifting = self._beyond_doubt(drifts.rate * span, drifts.error * span)
        if self.drifting.any():
            # The drift has smeared the stack, and may even have turned its sign.
            rate = np.where(self.drifting, drifts.rate, 0)
            none = np.zeros(self.network.size)
            steady = retimed(self.data, none, none, rate, days_from(self.data, middle_time(self.data)))
            self.waves = waves_in_band(steady, band)
            self.network = Network.of(self.waves.data, self.data)
            self.measure_clocks()

    def report(self) -> xr.Dataset:
        clocks, drifts = self.clocks, self.drifts
        clock = clocks.clock if clocks else self.unknown
        clock_error = clocks.error if clocks else self.unknown
        dead, live = find_dead(self.waves, self.network, Network.of(self.data, self.data))
        live |= np.isfinite(clock)
        values = {
            "clock": clock,
            "clock_error": clock_error,
            "drift": drifts.rate if drifts else self.unknown,
            "drift_error": drifts.error if drifts else self.unknown,
            "polarity": self.polarity,
            "pairs": self.network.totals(clocks.used if clocks else 0 * self.waves.distance).astype(int),
            "mistimed": self._beyond_doubt(clock, clock_error),
            "drifting": self.drifting,
            "flipped": self.polarity < 0,
            "dead": dead & ~live,
            "live": live,
        }
        values["faulty"] = values["mistimed"] | values["drifting"] | values["flipped"] | values["dead"]
        values["reason"] = reasons.by_station(values, self.waves, self.wave, self.network, clocks)
        variables = {
            name: ("station", value.copy(), described(*_LABELS[name])) for name, value in values.items()
        }
        report = xr.Dataset(variables, self.data["station"].coords)
        return self._with_epochs(report, drifts) if drifts else report

    def _with_epochs(self, report: xr.Dataset, drifts: Drifts) -> xr.Dataset:
        middle = middle_time(self.data)
        epoch = middle + np.round(drifts.day * 86_400).astype("timedelta64[s]")
        report = report.assign_coords(epoch=("epoch", epoch, {"long_name": "mean time of its sub-stacks"}))
        report["epoch_clock"] = (("epoch", "station"), drifts.clock, report["clock"].attrs)
        report["epoch_clock_error"] = (("epoch", "station"), drifts.clock_error, report["clock_error"].attrs)
        return report.assign_attrs(clock_time=str(np.datetime_as_string(middle, "s")))

    def _beyond_doubt(self, seconds: np.ndarray, error: np.ndarray) -> np.ndarray:
        return np.abs(seconds) > np.maximum(_CERTAINTY * error, _LEAST_FAULT / self.waves.frequency)

"""From a dataset to its verdict and its maps. The command, the page and Python all come this way."""

import hashlib
import math
import threading
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import cachetools
import numpy as np
import xarray as xr

from .. import checks, defaults
from ..checks import UnsuitableError
from ..direct_wave import DirectWave
from ..filtering import Band
from ..selection import between_stations, well_spread
from ..threads import Progress, no_progress
from ..velocities import velocity_range
from ..waves import affordable_pairs, waves_in_band
from . import maps
from .findings import Findings
from .migrator import Migrator, Setup
from .muting import Muting
from .scouting import rough_velocity, sweep_around
from .summary import SourceSummary
from .verdict import examine

_MOST_PAIRS = 700
_MOST_STATIONS = 150


class SourceSearch:
    """The verdict on one dataset in one band, and its maps at any velocity. Threads may share one.

    `velocities` are the sweep's, in km/s. A map may be asked for at any of them, and at `velocity` or faster.
    """

    def __init__(
        self,
        data: xr.Dataset,
        setup: Setup,
        velocities: np.ndarray | None = None,
        velocity: float | None = None,
        progress: Progress = no_progress,
    ) -> None:
        self.data = data
        between_stations(data, setup.anchor)  # so that a wrong anchor is refused before the work
        asked = [] if velocity is None else [checks.velocity(velocity)]
        usual = sweep_around(rough_velocity(data, setup.band))
        self.velocities = velocity_range(*usual) if velocities is None else velocities
        asked += [] if velocities is None else list(velocities)
        self.findings = findings_of(data, setup.band, usual[:2], asked, progress)
        self.setup = setup if setup.plain else replace(setup, muting=Muting.for_findings(self.findings))
        self.migrator = Migrator(data, self.setup, min(asked or self.velocities), progress)

    @property
    def measured_velocity(self) -> float | None:
        """The velocity of the sweep nearest to the source's, or else to the direct wave's.

        Muting leaves a sweep's peaks uneven. Without it, and for phase velocities, the highest decides.
        """
        if self.setup.muting is None or self.setup.stack == "coherent":
            return None
        if sources := self.summary(None).sources:
            velocity = sources[0].velocity
        elif self.findings.direct.is_surface_wave:
            velocity = self.findings.direct.velocity
        else:
            return None
        return float(self.velocities[np.abs(self.velocities - velocity).argmin()])

    def sweep(self, progress: Progress = no_progress) -> xr.Dataset:
        return maps.sweep(self.migrator, self.velocities, progress, self.measured_velocity)

    def map(self, velocity: float, sweep: xr.Dataset | None = None) -> xr.DataArray:
        """With the verdict in its attributes. `sweep` is the one that chose the velocity, if any did."""
        source_map = self.migrator.map(velocity)
        return source_map.assign_attrs(self.summary(source_map, sweep).attrs)

    def best_map(self, progress: Progress = no_progress) -> xr.DataArray:
        if (velocity := self.measured_velocity) is not None:
            return self.map(velocity)
        sweep = self.sweep(progress)
        return self.map(sweep.attrs["best_velocity"], sweep)

    def track(self, velocity: float, progress: Progress = no_progress) -> xr.Dataset:
        return maps.track(self.data, self.setup, velocity, progress)

    def summary(self, source_map: xr.DataArray | None, sweep: xr.Dataset | None = None) -> SourceSummary:
        return SourceSummary(self.findings, self.migrator, source_map, sweep)


def findings_of(
    data: xr.Dataset, band: Band, usual: Sequence[float], asked: Sequence[float], progress: Progress
) -> Findings:
    """Over the `usual` range of velocities, and failing that over any `asked` for beyond it."""
    pairs = between_stations(data.drop_dims("time", errors="ignore"))
    sample = well_spread(pairs, affordable_pairs(data, band, _MOST_PAIRS), _MOST_STATIONS)
    if not sample.sizes["pair"]:
        raise UnsuitableError("Every chosen trace is flat or holds NaN. Choose other pairs.")
    direct = defaults.direct_wave(data, band)
    slowest, fastest = usual
    findings = _examined(sample, band, direct, (slowest, fastest), progress)
    beyond = (min(asked, default=math.inf) / 1.2, slowest), (fastest, 1.2 * max(asked, default=0))
    for first, last in beyond:
        if not findings.sources and last > 1.21 * first:
            farther = _examined(sample, band, direct, (first, last), progress)
            findings = farther if farther.sources else findings
    return findings


def _fingerprint(sample: xr.Dataset, *settings: Any) -> Hashable:
    digest = hashlib.blake2b()
    for name in ("ccf", "lag", "latitude", "longitude"):
        digest.update(sample[name].values.tobytes())
    names = tuple(tuple(sample[name].values) for name in ("station", "source", "receiver"))
    return digest.digest(), names, settings[:-1]


# A loop over velocities, regions or anchors asks the same question again and again.
@cachetools.cached(cachetools.LRUCache(8), key=_fingerprint, lock=threading.Lock())
def _examined(
    sample: xr.Dataset, band: Band, direct: DirectWave, velocities: tuple[float, float], progress: Progress
) -> Findings:
    return examine(waves_in_band(sample, band), direct, velocities, progress)

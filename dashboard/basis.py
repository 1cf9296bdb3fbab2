"""What all visitors of one dataset have in common, and none can change."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import xarray as xr

from ..analysis import check_stations, correct_stations, defaults, select
from ..analysis.filtering import Band
from ..analysis.migration.scouting import rough_velocity, sweep_around
from ..analysis.rounding import significant
from ..analysis.threads import Progress, no_progress
from ..data_catalog.raw.archive import Archive
from ..data_catalog.raw.records import Records
from .privacy import PathHider
from .sharing import SharedResults, arrays_in

T = TypeVar("T")


@dataclass(eq=False)
class Basis:
    """Making one measures the data's defaults, which takes a moment."""

    data: xr.Dataset
    origin: str | None = None
    """What a script gives to `open_dataset`."""
    event: xr.Dataset | None = None
    records: Records | None = None
    results: SharedResults | None = None
    """None keeps everything to the visitor, as for an upload."""
    hider: PathHider | None = None
    """Where the server's folders must stay unseen."""

    def __post_init__(self) -> None:
        self.default_band = defaults.resolve_band(self.data, None)
        self.rough_velocity = significant(rough_velocity(self.data, self.default_band))
        self.velocities = sweep_around(self.rough_velocity)
        self.apparent_velocity = defaults.apparent_velocity(self.data, self.default_band)

    def lag_reach(self, data: xr.Dataset, band: Band) -> float:
        """The lag to which a section of these pairs shows their direct arrivals."""
        return defaults.lag_reach(data, band, 0.75 * self.apparent_velocity)

    def shared(self, key: Hashable, work: Callable[[Progress], T], progress: Progress = no_progress) -> T:
        """`key` must hold all that `work` depends on, but for the dataset."""
        if self.results is None:
            return work(progress)
        return self.results.get((self, key), work, progress, self._size_of)

    def _size_of(self, result: object) -> dict[int, int]:
        own = arrays_in((self.data, self.event))
        return {key: size for key, size in arrays_in(result, (Basis, Archive)).items() if key not in own}


@dataclass(frozen=True)
class StationCheck:
    """The check of all of a dataset's stations. It has a band of its own, which no slider moves."""

    basis: Basis
    band: Band | None = None
    reference: str = ""
    _report: list[xr.Dataset] = field(default_factory=list, compare=False)
    _cured: dict[str, xr.Dataset] = field(default_factory=dict, compare=False)

    def report(self, progress: Progress = no_progress) -> xr.Dataset:
        if not self._report:
            self._report.append(
                self.basis.shared(("stations", self.band, self.reference), self._check, progress)
            )
        return self._report[0]

    def cured(self, faults: str) -> xr.Dataset:
        """The data after "correct" or "leave out"."""

        def cure(_: Progress) -> xr.Dataset:
            return correct_stations(self.basis.data, self.report(), leave_out=faults == "leave out")

        if faults not in self._cured:
            self._cured[faults] = self.basis.shared(("cured", self.band, self.reference, faults), cure)
        return self._cured[faults]

    def _check(self, progress: Progress) -> xr.Dataset:
        return check_stations(self.basis.data, band=self.band, reference=self.reference, progress=progress)


@dataclass(frozen=True)
class Choice:
    """A band and a choice of pairs, for work on another thread. Equal choices share their results."""

    basis: Basis
    band: Band
    filters: tuple[tuple[str, Any], ...] = ()
    cure: tuple[StationCheck, str] | None = None
    """The check, and what is done about its faulty stations. None keeps them as they are."""
    _selected: list[xr.Dataset] = field(default_factory=list, compare=False)

    @property
    def data(self) -> xr.Dataset:
        return self.basis.data

    @property
    def selected(self) -> xr.Dataset:
        # Python 3.11's cached_property would make every visitor wait on one lock.
        if not self._selected:
            key = ("selection", self.band, self.filters, self.cure)
            self._selected.append(self.basis.shared(key, self._select))
        return self._selected[0]

    def _select(self, _: Progress) -> xr.Dataset:
        defaults.resolve_band(self.data, self.band)
        data = self.cure[0].cured(self.cure[1]) if self.cure else self.data
        return select(data, band=self.band, **dict(self.filters))

"""What all visitors of one dataset have in common, and none can change."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import xarray as xr

from ..analysis import defaults, select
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
class Choice:
    """A band and a choice of pairs, for work on another thread. Equal choices share their results."""

    basis: Basis
    band: Band
    filters: tuple[tuple[str, Any], ...] = ()
    _selected: list[xr.Dataset] = field(default_factory=list, compare=False)

    @property
    def data(self) -> xr.Dataset:
        return self.basis.data

    @property
    def selected(self) -> xr.Dataset:
        # Python 3.11's cached_property would make every visitor wait on one lock.
        if not self._selected:
            self._selected.append(self.basis.shared(("selection", self.band, self.filters), self._select))
        return self._selected[0]

    def _select(self, _: Progress) -> xr.Dataset:
        defaults.resolve_band(self.data, self.band)
        return select(self.data, band=self.band, **dict(self.filters))

"""The datasets that a server offers, by the names that links use."""

import threading
from collections import defaultdict
from collections.abc import Mapping

import pandas as pd
import xarray as xr

from ..analysis.threads import Progress, no_progress
from ..data_catalog import open_dataset
from ..data_catalog.entries import DEFAULT_EXAMPLE, built_in, ready_names
from ..data_catalog.listing import Entry, table_of
from ..data_catalog.raw.records import Records
from .basis import Basis
from .sharing import SharedResults


class Library:
    """`datasets` are the user's own. `event` and `records` belong to them; `cache` is in bytes."""

    def __init__(
        self,
        datasets: Mapping[str, Entry],
        *,
        event: xr.Dataset | None = None,
        records: Records | None = None,
        cache: float = 1e9,
        hide_paths: bool = False,
    ) -> None:
        self._datasets, self._event, self._records, self._hide_paths = datasets, event, records, hide_paths
        self._served = [name for name, entry in datasets.items() if entry.data is not None]
        self.default = next(iter(self._served), DEFAULT_EXAMPLE)
        self.results = SharedResults(cache)
        self._opened: dict[str, Basis] = {}
        self._locks: dict[str, threading.Lock] = defaultdict(threading.Lock)

    def names(self) -> list[str]:
        """Those that open without a download."""
        return list(dict.fromkeys([*self._served, *ready_names()]))

    def catalog(self) -> pd.DataFrame:
        return table_of(self._datasets)

    def opened(self, name: str) -> Basis | None:
        return self._opened.get(name)

    def open(self, name: str, progress: Progress = no_progress) -> Basis:
        """Once for all visitors. An example may take seconds to make."""
        with self._locks[name]:
            if name not in self._opened:
                self._opened[name] = self._basis(name, progress)
            return self._opened[name]

    def _basis(self, name: str, progress: Progress) -> Basis:
        own = self._datasets.get(name)
        entry = own or Entry(name, open_dataset(name, progress=progress))
        assert entry.data is not None
        hidden = self._hide_paths and name not in built_in()
        records = self._records if name == self.default else None
        return Basis(
            entry.data,
            f"path/to/{name}" if hidden and entry.origin else entry.origin,
            self._event if own else None,
            records or (Records.behind(entry.origin) if entry.origin else None),
            self.results,
            hidden,
        )

"""The datasets that a server offers, by the names that links use."""

import threading
from collections import defaultdict
from collections.abc import Mapping

import pandas as pd
import xarray as xr

from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress
from ..data_catalog import open_dataset
from ..data_catalog.entries import DEFAULT_EXAMPLE, built_in, ready_names
from ..data_catalog.listing import Entry, table_of
from ..data_catalog.raw.records import Records
from ..data_catalog.raw.scanning import listed
from ..data_catalog.stored import has_changed, reopened
from .basis import Basis
from .privacy import PathHider, as_it_is
from .sharing import SharedResults


class Library:
    """`datasets` are the user's own. `event` and `records` belong to them; `cache` is in bytes.

    With a `hider`, visitors read no folder of the server.
    """

    def __init__(
        self,
        datasets: Mapping[str, Entry],
        *,
        event: xr.Dataset | None = None,
        records: Records | None = None,
        cache: float = 1e9,
        hider: PathHider | None = None,
    ) -> None:
        self._hider, self._records = hider, records
        self.for_visitors = hider or as_it_is
        self._datasets = {name: self._hidden(entry) for name, entry in datasets.items()}
        self._event = hider.in_attributes(event) if hider and event is not None else event
        self._served = [name for name, entry in datasets.items() if entry.data is not None]
        self.default = next(iter(self._served), DEFAULT_EXAMPLE)
        self.results = SharedResults(cache)
        self._opened: dict[str, Basis] = {}
        self._locks: dict[str, threading.Lock] = defaultdict(threading.Lock)

    def names(self) -> list[str]:
        """Those that open without a download."""
        return list(dict.fromkeys([*self._served, *ready_names()]))

    def catalog(self) -> pd.DataFrame:
        return table_of({name: self._as_listed(name) for name in self._datasets})

    def opened(self, name: str) -> Basis | None:
        """None also where the file has changed since."""
        basis = self._opened.get(name)
        return None if basis is None or has_changed(basis.data) else basis

    def open(self, name: str, progress: Progress = no_progress) -> Basis:
        """Once for all visitors, and again when its file changes. An example may take seconds to make."""
        with self._locks[name]:
            if not (basis := self.opened(name)):
                basis = self._opened[name] = self._basis(name, progress)
            return basis

    def _basis(self, name: str, progress: Progress) -> Basis:
        is_own = name in self._datasets
        entry = self._current(name) if is_own else Entry(name, open_dataset(name, progress=progress))
        assert entry.data is not None
        hider = None if name in built_in() else self._hider
        records = self._records if name == self.default else None
        records = records or (Records.behind(entry.origin) if entry.origin else None)
        if hider and records:
            hider = hider.including([*listed(records.paths), *records.stations])
        return Basis(
            entry.data,
            f"path/to/{name}" if hider and entry.origin else entry.origin,
            self._event if is_own else None,
            records,
            self.results,
            hider,
        )

    def _current(self, name: str) -> Entry:
        entry = self._datasets[name]
        if entry.data is not None and has_changed(entry.data):
            entry = self._datasets[name] = self._hidden(Entry(entry.origin, reopened(entry.data)))
        return entry

    def _as_listed(self, name: str) -> Entry:
        try:
            return self._current(name)
        except InputError as error:
            return self._hidden(Entry(None, None, str(error)))

    def _hidden(self, entry: Entry) -> Entry:
        if not self._hider:
            return entry
        data = None if entry.data is None else self._hider.in_attributes(entry.data)
        return Entry(entry.origin, data, self._hider(entry.problem))

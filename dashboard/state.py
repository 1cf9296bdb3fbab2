"""What all views of one dataset share: the data, the band and the choice of pairs."""

import os
from typing import Any

import param
import xarray as xr

from ..analysis import defaults, select
from ..data_catalog import open_dataset
from ..data_catalog.paths import Paths
from ..data_catalog.raw.records import Records
from ..data_catalog.validation import validated, without_repeats
from .basis import Basis, Choice
from .values import Numbers, fill_when_empty, keywords

DataSource = xr.Dataset | str | os.PathLike[str]

_QUICK_SAMPLES = 2_000_000


class State(param.Parameterized):
    """Hand one `State` to several views and they follow each other.

    `data` is a correlation dataset, or anything that `open_dataset` opens. `event` is an earthquake's
    records from `open_event`, for the scatterer's check. `records` are the files or folders that the data
    were correlated from, for the Processing view.
    """

    band = Numbers("FMIN FMAX", label="Band (Hz)", doc="Corner frequencies of the zero-phase band-pass.")
    min_snr = param.Number(
        default=0.0,
        bounds=(0, 10_000),
        label="Minimum SNR",
        doc="Peak envelope over the noise in the last quarter of the lags. 0 keeps every pair.",
    )
    distances = Numbers(
        "MIN MAX",
        label="Pair distances (km)",
        doc="Least and greatest, as in 50, 300. Empty keeps every pair.",
    )
    stations = param.String(
        default="",
        label="Stations",
        doc="Globs on whole ids, as in TA.* BK.WDC. Start one with ! to leave it out.",
    )

    def __init__(
        self,
        data: DataSource | Basis,
        *,
        event: xr.Dataset | None = None,
        records: Paths | None = None,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self.basis = basis = data if isinstance(data, Basis) else _basis(data, event, records)
        self.data = basis.data
        fill_when_empty(self, band=basis.default_band)
        self._choice = Choice(basis, basis.default_band)

    def choice(self) -> Choice:
        """The same object while nothing changes, so that views share the selection."""
        names = ("min_snr", "distances", "stations")
        filters = tuple((name, getattr(self, name)) for name in names if getattr(self, name))
        if (now := Choice(self.basis, self.band or self.basis.default_band, filters)) != self._choice:
            self._choice = now
        return self._choice

    def check(self) -> None:
        """Raise `InputError` for a value that does not suit the data. Always quick."""
        band = defaults.resolve_band(self.data, self.band)
        # On a large set the SNR takes long to measure, so the views report it instead.
        min_snr = self.min_snr if self.data["ccf"].size <= _QUICK_SAMPLES else None
        select(self.data, distances=self.distances, stations=self.stations, min_snr=min_snr, band=band)

    def script_head(self, *imports: str) -> str:
        """The lines that leave the same `data` and `band` in a script, which also needs `imports`."""
        filters = dict(self.choice().filters)
        names = sorted({*imports, "select"} if filters else imports)
        lines = [
            f"from noisescope.analysis import {', '.join(names)}",
            "from noisescope.data_catalog import open_dataset",
            "",
            f"data = open_dataset({self.basis.origin!r})"
            if self.basis.origin
            else "data = ...  # the dataset that the view was given",
            f"band = {self.band!r}",
        ]
        if filters:
            lines.append(f"data = select(data, band=band, {keywords(filters)})")
        return "\n".join(lines)


def _basis(data: DataSource, event: xr.Dataset | None, paths: Paths | None) -> Basis:
    records = None if paths is None else Records(paths)
    if isinstance(data, xr.Dataset):
        return Basis(without_repeats(validated(data, "The dataset")), None, event, records)
    return Basis(open_dataset(data), str(data), event, records or Records.behind(str(data)))

"""What all views of one dataset share: the data, the band, the choice of pairs and the stations' cure."""

import os
from typing import Any

import param
import xarray as xr

from ..analysis import defaults, select
from ..analysis.stations.checking import trusted_stations
from ..data_catalog import open_dataset
from ..data_catalog.paths import Paths
from ..data_catalog.raw.records import Records
from ..data_catalog.validation import validated, without_repeats
from .basis import Basis, Choice, StationCheck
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
    faults = param.Selector(
        default="keep",
        objects=["keep", "correct", "leave out"],
        label="Faulty stations",
        doc="What every tab does with the stations that the Data tab's step Stations finds faulty. "
        "Correct shifts clocks, turns flipped sensors and leaves out dead ones.",
    )
    check_band = Numbers(
        "FMIN FMAX",
        label="Band of the check (Hz)",
        doc="Where the direct wave is clear on both sides. Wider tells a flip from a clock error better. "
        "Empty works it out from the data.",
    )
    reference = param.String(
        default="",
        label="Trusted clocks",
        doc="Globs on whole ids. Clocks are referred to these stations, or if empty to the median one.",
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
        self._station_check = StationCheck(basis)

    def station_check(self) -> StationCheck:
        """The same object while nothing changes, so that the stations are checked once."""
        now = StationCheck(self.basis, self.check_band, self.reference)
        if now != self._station_check:
            self._station_check = now
        return self._station_check

    def choice(self) -> Choice:
        """The same object while nothing changes, so that views share the selection."""
        names = ("min_snr", "distances", "stations")
        filters = tuple((name, getattr(self, name)) for name in names if getattr(self, name))
        cure = None if self.faults == "keep" else (self.station_check(), self.faults)
        if (now := Choice(self.basis, self.band or self.basis.default_band, filters, cure)) != self._choice:
            self._choice = now
        return self._choice

    def check(self) -> None:
        """Raise `InputError` for a value that does not suit the data. Always quick."""
        band = defaults.resolve_band(self.data, self.band)
        defaults.resolve_band(self.data, self.check_band or self.basis.default_band)
        trusted_stations(self.data, self.reference)
        # On a large set the SNR takes long to measure, so the views report it instead.
        min_snr = self.min_snr if self.data["ccf"].size <= _QUICK_SAMPLES else None
        select(self.data, distances=self.distances, stations=self.stations, min_snr=min_snr, band=band)

    def script_head(self, *imports: str) -> str:
        """The lines that leave the same `data` and `band` in a script, which also needs `imports`."""
        filters = dict(self.choice().filters)
        names = set(imports)
        lines = [f"band = {self.band!r}"]
        if self.faults != "keep":
            names |= {"check_stations", "correct_stations"}
            lines.append(f"data = {self.cure_call(self.check_call())}")
        if filters:
            names.add("select")
            lines.append(f"data = select(data, band=band, {keywords(filters)})")
        return "\n".join([self.script_opening(*names), *lines])

    def script_opening(self, *imports: str) -> str:
        """The lines that leave `data` as it is stored."""
        origin = self.basis.origin
        lines = [
            f"from noisescope.analysis import {', '.join(sorted(imports))}",
            "from noisescope.data_catalog import open_dataset",
            "",
            f"data = open_dataset({origin!r})"
            if origin
            else "data = ...  # the dataset that the view was given",
        ]
        return "\n".join(lines)

    def check_call(self) -> str:
        options = {"band": self.check_band, "reference": self.reference or None}
        return f"check_stations({', '.join(filter(None, ['data', keywords(options)]))})"

    def cure_call(self, report: str) -> str:
        option = ", leave_out=True" if self.faults == "leave out" else ""
        return f"correct_stations(data, {report}{option})"


def _basis(data: DataSource, event: xr.Dataset | None, paths: Paths | None) -> Basis:
    records = None if paths is None else Records(paths)
    if isinstance(data, xr.Dataset):
        return Basis(without_repeats(validated(data, "The dataset")), None, event, records)
    return Basis(open_dataset(data), str(data), event, records or Records.behind(str(data)))

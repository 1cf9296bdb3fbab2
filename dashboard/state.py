"""What all views of one dataset share: the data, the band and the choice of pairs."""

import functools
import os
from dataclasses import dataclass
from typing import Any

import param
import xarray as xr

from ..analysis import defaults, select
from ..analysis.filtering import Band
from ..analysis.migration.scouting import rough_velocity, sweep_around
from ..analysis.rounding import significant
from ..data_catalog import open_dataset
from ..data_catalog.validation import validated
from .values import Numbers, fill_when_empty

DataSource = xr.Dataset | str | os.PathLike[str]

_QUICK_SAMPLES = 2_000_000


@dataclass(frozen=True, eq=False)
class Choice:
    """The state at one moment, for work on another thread."""

    data: xr.Dataset
    band: Band
    filters: dict[str, Any]

    @functools.cached_property
    def selected(self) -> xr.Dataset:
        defaults.resolve_band(self.data, self.band)
        return select(self.data, band=self.band, **self.filters)


def keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{key}={value!r}" for key, value in arguments.items() if value is not None)


class State(param.Parameterized):
    """Hand one `State` to several views and they follow each other.

    `data` is a correlation dataset, or anything that `open_dataset` opens. `event` is an earthquake's
    records from `open_event`, for the scatterer's check.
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

    def __init__(self, data: DataSource, *, event: xr.Dataset | None = None, **params: Any) -> None:
        super().__init__(**params)
        self.data = validated(data, "The dataset") if isinstance(data, xr.Dataset) else open_dataset(data)
        self.origin = None if isinstance(data, xr.Dataset) else str(data)
        self.event = event
        self.default_band = defaults.resolve_band(self.data, None)
        self.rough_velocity = significant(rough_velocity(self.data, self.default_band))
        self.velocities = sweep_around(self.rough_velocity)
        self.apparent_velocity = defaults.apparent_velocity(self.data, self.default_band)
        fill_when_empty(self, band=self.default_band)
        self._choice = Choice(self.data, self.default_band, {})

    def choice(self) -> Choice:
        """The same object while nothing changes, so that views share the selection."""
        filters = {
            name: getattr(self, name) for name in ("min_snr", "distances", "stations") if getattr(self, name)
        }
        band = self.band or self.default_band
        if (band, filters) != (self._choice.band, self._choice.filters):
            self._choice = Choice(self.data, band, filters)
        return self._choice

    def check(self) -> None:
        """Raise `InputError` for a value that does not suit the data. Always quick."""
        band = defaults.resolve_band(self.data, self.band)
        # On a large set the SNR takes long to measure, so the views report it instead.
        min_snr = self.min_snr if self.data["ccf"].size <= _QUICK_SAMPLES else None
        select(self.data, distances=self.distances, stations=self.stations, min_snr=min_snr, band=band)

    def script_head(self, *imports: str) -> str:
        """The lines that leave the same `data` and `band` in a script, which also needs `imports`."""
        filters = self.choice().filters
        names = sorted({*imports, "select"} if filters else imports)
        lines = [
            f"from noisescope.analysis import {', '.join(names)}",
            "from noisescope.data_catalog import open_dataset",
            "",
            f"data = open_dataset({self.origin!r})"
            if self.origin
            else "data = ...  # the dataset that the view was given",
            f"band = {self.band!r}",
        ]
        if filters:
            lines.append(f"data = select(data, band=band, {keywords(filters)})")
        return "\n".join(lines)

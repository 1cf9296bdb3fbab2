"""The answer of `coda_q` in words and as JSON, for the command and the page alike."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ..checks import counted
from ..correlations import is_synthetic
from .selecting import rejected
from .wording import periods, with_error


@dataclass(frozen=True)
class CodaSummary:
    """A result of `coda_q`, told."""

    result: xr.Dataset

    @property
    def headline(self) -> str:
        found = self.result.attrs
        band = periods(found["band"])
        if math.isnan(found["coda_q"]):
            return f"Coda-Q cannot be told at {band}: {found['untold']}"
        answer = f"Coda-Q {with_error(found['coda_q'], found['coda_q_error'])} at {band}"
        if found["estimate"] == "paper":
            return f"{answer}, by the paper's geometric mean"
        return f"{answer} (95%: {found['coda_q_low']:.0f} to {found['coda_q_high']:.0f})"

    @property
    def details(self) -> list[str]:
        """Sentences: what was averaged, and what the paper's selection kept."""
        found = self.result.attrs
        near, far = found["distances"]
        eligible = self.result["eligible"].values
        stations = len(np.unique(self.result["ends"].values[:, eligible]))
        averaged = (
            f"The averaged decay takes {found['window']:g} s of {counted(int(eligible.sum()), 'trace')} "
            f"at {counted(stations, 'station')}, {near:g} to {far:g} km apart"
        )
        if found["estimate"] == "paper" and not found["untold"]:
            averaged += f", and gives {with_error(found['averaged_q'], found['averaged_q_error'])}"
        paper = f"{self._accepted:,} of {self.result.sizes['trace']:,} traces accepted"
        if found["estimate"] == "averaged" and self._accepted and not found["untold"]:
            mean = with_error(found["mean_q"], found["mean_q_error"])
            paper += f" give {mean} by the paper's geometric mean"
        else:
            paper += " for the paper's geometric mean"
        if is_synthetic(self.result):
            paper += " (synthetic data)"
        reasons = [f"{reason} {count:,}" for reason, count in rejected(self.result).items() if count]
        return [f"{averaged}.", f"{paper}.", f"Rejected: {', '.join(reasons) or 'none'}."]

    @property
    def warnings(self) -> list[str]:
        return self.result.attrs["warnings"].splitlines()

    def of_stations(self, stations: xr.Dataset) -> str:
        """A sentence on the result of `station_coda_q`."""
        q = stations["coda_q"].dropna("station").values
        if not len(q):
            return "No station has a Q of its own."
        return f"Q is from {q.min():.0f} to {q.max():.0f} at {counted(len(q), 'station')}."

    def as_json(self, stations: xr.Dataset) -> dict[str, Any]:
        """With the result of `station_coda_q`. What cannot be told is None."""
        found = self.result.attrs
        told = stations.dropna("station", subset=["coda_q"])
        interval = [found["coda_q_low"], found["coda_q_high"]]
        return {
            "statement": self.headline,
            "estimate": found["estimate"],
            "coda_q": _number(found["coda_q"]),
            "coda_q_error": _number(found["coda_q_error"]),
            "coda_q_interval": interval if np.isfinite(interval).all() else None,
            "q": _number(found["mean_q"]),
            "q_error": _number(found["mean_q_error"]),
            "averaged_q": _number(found["averaged_q"]),
            "averaged_q_error": _number(found["averaged_q_error"]),
            "accepted": self._accepted,
            "rejected": rejected(self.result),
            "stations": told["coda_q"].to_series().to_dict(),
            "station_errors": told["coda_q_error"].to_series().to_dict(),
            **{name: found[name] for name in ("band", "window", "delay", "alpha", "distances")},
            "warnings": self.warnings,
            "synthetic": is_synthetic(self.result),
        }

    @property
    def _accepted(self) -> int:
        return int(self.result["accepted"].values.sum())


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None

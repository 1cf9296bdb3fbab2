"""The two kinds of task that workers run. They pass their results on through the work folder."""

import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...analysis.checks import InputError
from ...analysis.correlating import stacking
from ...analysis.correlating.outcomes import Outcome
from ...analysis.correlating.recipes import Recipe
from ..drafts import draft_of
from .station_days import StationDay, prepared
from .work import save_array

_MEMBERS = ["outcomes.npy", "spectra.npy", "windows.npy"]


@dataclass(frozen=True)
class Transform:
    """Turns a station's day into spectra, and returns how many windows had each `Outcome`."""

    day: StationDay
    path: Path

    def __call__(self) -> list[int]:
        if not self.path.parent.is_dir():
            raise InputError(
                f"A worker cannot see {self.path.parents[3]}. "
                "Put the records and the output on a file system that all workers share."
            )
        if not _is_sound(self.path):
            self._write()
        with np.load(self.path) as stored:
            return np.bincount(stored["outcomes"], minlength=len(Outcome)).tolist()

    def _write(self) -> None:
        windows, channels = self.day.windows, max((len(one.spans) for one in self.day.sensors), default=1)
        outcomes = np.empty(len(windows), np.uint8)
        spectra = np.zeros((len(windows), channels, 2, self.day.recipe.bins), np.float32)
        for places, done in prepared(self.day, outcomes):
            spectra[places] = stacking.planes(done.spectra)
        spectra[outcomes != Outcome.KEPT] = 0
        with draft_of(self.path, durable=False) as draft:
            np.savez(draft, windows=windows, outcomes=outcomes, spectra=spectra)


@dataclass(frozen=True)
class Correlate:
    """Sums a block of pairs over a day's windows."""

    recipe: Recipe
    windows: np.ndarray
    groups: list[slice]
    spectra: list[Path | None]
    """Of each station in the block, or None where it has no record."""
    pairs: np.ndarray
    """Rows of source and receiver, as places in `spectra`."""
    weights: tuple[np.ndarray, np.ndarray]
    path: Path

    def __call__(self, *_transformed: object) -> None:
        source = self._side(0)
        if self.weights[0].shape[1] == self.weights[1].shape[1]:
            receiver = stacking.Side(source.spectra, source.kept, self.pairs[:, 1], self.weights[1])
        else:
            receiver = self._side(1)
        save_array(self.path, stacking.summed(source, receiver, self.groups, self.recipe))

    def _side(self, side: int) -> stacking.Side:
        channels = self.weights[side].shape[1]
        # Pages of zeros that are never written take no memory.
        spectra = np.zeros((len(self.spectra), len(self.windows), channels, 2, self.recipe.bins), np.float32)
        kept = np.zeros(spectra.shape[:2], bool)
        alike = [end for end in (0, 1) if self.weights[end].shape[1] == channels]
        for station in np.unique(self.pairs[:, alike]):
            if path := self.spectra[station]:
                with np.load(path) as stored:
                    places = np.searchsorted(self.windows, stored["windows"])
                    kept[station, places] = stored["outcomes"] == Outcome.KEPT
                    spectra[station, places] = stored["spectra"]
        return stacking.Side(spectra, kept, self.pairs[:, side], self.weights[side])


def _is_sound(path: Path) -> bool:
    """By its checksums, because a loss of power can leave spectra that never reached the disk."""
    try:
        with zipfile.ZipFile(path) as stored:
            return sorted(stored.namelist()) == _MEMBERS and stored.testzip() is None
    except Exception:  # damage shows as many kinds of error
        return False

"""The work folder, which lets a run resume and take new days.

Each file is written whole or not at all, and is named by a digest of all that went into it. So a file that
exists is right, and other settings, records or metadata can never be mistaken for these.

    OUT.work/index.json                   what each file of records holds
    OUT.work/records.json                 where the last run found them
    OUT.work/SETTINGS/DAY/KEY.npy         a block's sums
    OUT.work/SETTINGS/DAY/KEY.json        the day is done: the outcomes of its windows
    OUT.work/SETTINGS/DAY/spectra/        while the day is under way
"""

import contextlib
import hashlib
import json
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from ...analysis.checks import InputError
from ...analysis.correlating.recipes import DAY, Recipe
from ..storage import draft_of, write_atomically
from .times import date_of

_METHOD = 1  # raise it when the same settings come to give other numbers


def digest(*parts: Any) -> str:
    summed = hashlib.sha256()
    for part in parts:
        summed.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return summed.hexdigest()[:24]


def save_array(path: Path, values: np.ndarray) -> None:
    with draft_of(path) as draft:
        np.save(draft, values)


@dataclass(frozen=True)
class WorkFolder:
    root: Path

    @classmethod
    def beside(cls, output: Path) -> "WorkFolder":
        return cls(output.absolute().with_name(f"{output.name}.work"))

    @property
    def index(self) -> Path:
        return self.root / "index.json"

    @property
    def origin(self) -> Path:
        return self.root / "records.json"

    def of_settings(self, recipe: Recipe) -> Path:
        return self.root / f"{recipe.recipe}-{digest(_METHOD, recipe.settings())[:12]}"

    def of_day(self, recipe: Recipe, day: int) -> Path:
        return self.of_settings(recipe) / date_of(day * DAY, "D")

    def finished_days(self, recipe: Recipe) -> set[str]:
        return {path.parent.name for path in self.of_settings(recipe).glob("*/*.json")}

    @contextlib.contextmanager
    def held(self, recipe: Recipe) -> Iterator[None]:
        """The system lets go of the lock when a run is killed."""
        try:
            self.of_settings(recipe).mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(self.root / "lock", blocking=False)
            with contextlib.suppress(NotImplementedError):  # some cluster file systems have no locks
                lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"Another run is using {self.root}. Wait for it, or choose another -o."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot make the work folder {self.root}: {error.strerror}.") from error
        try:
            write_atomically(
                self.of_settings(recipe) / "settings.json", json.dumps(recipe.settings()).encode()
            )
            yield
        finally:
            lock.release()


def keep_only(folder: Path, names: set[str]) -> None:
    """Clear a finished day of its spectra, of drafts, and of sums that newer records have replaced."""
    for path in folder.iterdir():
        if path.name not in names:
            shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(missing_ok=True)

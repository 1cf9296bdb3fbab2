"""The work folder, which lets a run resume and take new days.

Each file is written whole or not at all, and is named by a digest of all that went into it. So other
settings, records or metadata can never be mistaken for these. A file that was damaged later is made again.

    OUT.work/index.json                   what each file of records holds
    OUT.work/records.json                 where the last run found them
    OUT.work/SETTINGS/DAY/KEY.npy         a block's sums
    OUT.work/SETTINGS/DAY/KEY.json        the day is done: the outcomes of its windows
    OUT.work/SETTINGS/DAY/spectra/        while the day is under way
"""

import contextlib
import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from ...analysis.checks import InputError
from ...analysis.correlating.recipes import DAY, Recipe
from ..checksums import checksum_of
from ..drafts import clear_abandoned, draft_of, write_atomically
from .times import date_of

_METHOD = 1  # raise it when the same settings come to give other numbers
_ZEROS = bytes(512)  # what a lost block of a disk reads as


def digest(*parts: Any) -> str:
    summed = hashlib.sha256()
    for part in parts:
        summed.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
    return summed.hexdigest()[:24]


def save_array(path: Path, values: np.ndarray) -> None:
    """As `.npy` followed by its checksum, which NumPy passes over."""
    with draft_of(path) as draft:
        with draft.open("wb") as file:
            np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(values))
            file.write(values.tobytes())  # np.save would not say why a write failed
        checksum = _checksum(draft, draft.stat().st_size)
        with draft.open("ab") as file:
            file.write(checksum)


def holds_array(path: Path, size: int) -> bool:
    """Whether the file is as `save_array` left it, with `size` bytes of values."""
    try:
        with path.open("rb") as file:
            np.lib.format.read_magic(file)
            np.lib.format.read_array_header_1_0(file)
            end = file.seek(size, os.SEEK_CUR)
            checksum = file.read(5)
        if path.stat().st_size == end:
            return _ZEROS not in path.read_bytes()  # it was written with no checksum
        return checksum == _checksum(path, end)
    except Exception:  # a damaged header shows as many kinds of error
        return False


def _checksum(path: Path, size: int) -> bytes:
    return checksum_of(path, size).to_bytes(4, "little")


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
        return {path.parent.name for path in self.of_settings(recipe).glob("[0-9]*/*.json")}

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
            for day in self.root.glob("*-*/[0-9]*/"):
                clear_abandoned(day)
            yield
        finally:
            lock.release()


def keep_only(folder: Path, names: set[str]) -> None:
    """Clear a finished day of its spectra, of drafts, and of sums that newer records have replaced."""
    for path in folder.iterdir():
        if path.name not in names:
            shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(missing_ok=True)

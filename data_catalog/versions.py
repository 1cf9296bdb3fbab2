"""Noticing that a saved dataset is no longer the one that was opened."""

import os
from pathlib import Path
from typing import NamedTuple

from ..analysis.checks import InputError

# Of each Zarr array: its folder, its layout and its first chunk, in formats 2 and 3.
_TELLING = (".", ".zarray", "zarr.json", "0", "0.0", "0.0.0", "c/0", "c/0/0", "c/0/0/0")


class ChangedError(InputError):
    """The traces on disk may no longer belong to the pairs in memory."""


class Stamp(NamedTuple):
    """Differs once a file is replaced or written to."""

    inode: int
    size: int
    modified: int


def stamp_of(file: Path | int) -> Stamp | None:
    """Of a path, or of an open file's descriptor. None if there is no such file."""
    try:
        status = os.stat(file)  # noqa: PTH116
    except OSError:
        return None
    return Stamp(status.st_ino, status.st_size, status.st_mtime_ns)


class Version:
    """What is at a path at this moment. Comparing it later is quick, however large the dataset."""

    def __init__(self, path: Path) -> None:
        self.name, self.path = str(path), path.absolute()
        inside = [array / name for array in sorted(self.path.glob("[!.]*/")) for name in _TELLING]
        parts = [part for part in inside if part.exists()] or [self.path]
        self.stamps = {part: stamp_of(part) for part in parts}
        self.mark = next(iter(self.stamps.values()))
        """The same under every name of this version."""

    def is_current(self) -> bool:
        return all(stamp_of(part) == stamp for part, stamp in self.stamps.items())

    def check(self) -> None:
        if not self.is_current():
            raise self.error()

    def error(self) -> ChangedError:
        return ChangedError(f"{self.name} was changed or removed after it was opened. Open it again.")

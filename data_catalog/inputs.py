"""What this process has read, so that `save_dataset` can tell that a path is a result's own input.

A result cannot say so itself: it names no path, since it may be passed on.
"""

from collections import deque
from collections.abc import Iterable
from pathlib import Path

from .paths import PathLike
from .versions import Stamp, Version

_imports: deque[list[Path]] = deque(maxlen=100)
_saved: set[Stamp | None] = set()


def remember_import(paths: Iterable[PathLike]) -> None:
    _imports.append([Path(path).expanduser().absolute() for path in paths])


def imported() -> list[Path]:
    return [path for paths in list(_imports) for path in paths]


def remember_saved(version: Version) -> None:
    _saved.add(version.mark)


def was_analysed(path: Path) -> bool:
    """Whether traces were read from the saved dataset that is now at this path, under any of its names."""
    return path.exists() and Version(path).mark in _saved

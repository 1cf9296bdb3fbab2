"""The files that a user names."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from ..analysis.checks import InputError

PathLike = str | os.PathLike[str]


def files_under(path: Path) -> list[Path]:
    return list(walk(path, whole_arrays=False))


def walk(path: Path, whole_arrays: bool) -> Iterator[Path]:
    """With `whole_arrays`, a Zarr array is one item, though it is a folder."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if not path.is_dir():
        yield path
    visited = set()
    for name, subfolders, names in os.walk(path, followlinks=True):
        folder = Path(name)
        status = folder.stat()
        if (status.st_dev, status.st_ino) in visited:
            subfolders.clear()
            continue
        visited.add((status.st_dev, status.st_ino or name))
        if whole_arrays and ".zarray" in names:
            subfolders.clear()
            yield folder
            continue
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__MACOSX")))
        yield from (folder / name for name in sorted(names) if not name.startswith("."))


def read_within(file: BinaryIO, limit: int) -> bytes | None:
    """The rest of an open file, or None if it is past `limit` bytes. Only a pipe is read to find that out."""
    if os.fstat(file.fileno()).st_size > limit:
        return None
    content = file.read(limit + 1)
    return content if len(content) <= limit else None


Paths = PathLike | Sequence[PathLike]


def as_list(paths: Paths) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)

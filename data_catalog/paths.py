"""The files that a user names."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from ..analysis.checks import InputError, some_of

PathLike = str | os.PathLike[str]

# An id whose network is blank: .STA.LOC.CHA, or a station code in capitals that is too long for a network's.
_BLANK_NETWORK = re.compile(
    r"\.[A-Za-z0-9]{1,8}\.[\w-]{0,2}\.[A-Z0-9]{3}(?:[._]|$)|\.[A-Z0-9]{3,8}(?:[-._]|$)"
)
# What systems, Zarr and noisescope itself leave about.
_HOUSEKEEPING = re.compile(
    r"\._|\.DS_Store|__MACOSX|\.git|\.z(array|attrs|group|metadata)|\.noisescope-|.*\.json$"
)


def files_under(path: Path, hidden: list[Path] | None = None) -> list[Path]:
    return list(walk(path, whole_arrays=False, hidden=hidden))


def walk(path: Path, whole_arrays: bool, hidden: list[Path] | None = None) -> Iterator[Path]:
    """With `whole_arrays`, a Zarr array is one item, though it is a folder.

    Hidden files and folders are passed over, and join `hidden` if they might hold data.
    """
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
        passed_over = {name for name in (*subfolders, *names) if _is_hidden(name)}
        if hidden is not None:
            hidden += [folder / name for name in sorted(passed_over) if not _HOUSEKEEPING.match(name)]
        subfolders[:] = sorted(name for name in subfolders if name not in passed_over)
        yield from (folder / name for name in sorted(names) if name not in passed_over)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__MACOSX")) and not _BLANK_NETWORK.match(name)


def note_on_hidden(hidden: Sequence[Path]) -> str:
    return f"Passed over as hidden: {some_of([path.name for path in hidden])}."


def read_within(file: BinaryIO, limit: int) -> bytes | None:
    """The rest of an open file, or None if it is past `limit` bytes. Only a pipe is read to find that out."""
    if os.fstat(file.fileno()).st_size > limit:
        return None
    content = file.read(limit + 1)
    return content if len(content) <= limit else None


Paths = PathLike | Sequence[PathLike]


def as_list(paths: Paths) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)

"""Writing a file or a folder whole or not at all, and clearing what a killed write left behind."""

import contextlib
import errno
import functools
import os
import re
import shutil
import socket
import tempfile
import time
import zlib
from collections.abc import Iterator
from pathlib import Path

import psutil

from ..analysis.checks import InputError

_DRAFTS = ".noisescope-"
_PREVIOUS = "previous"
_LONGEST_PAUSE = 86_400  # s; a write that has touched nothing for so long is dead, wherever it ran
_NO_ROOM = {getattr(errno, name, None) for name in ("ENOSPC", "EDQUOT", "EFBIG")} - {None}


def write_atomically(path: Path, content: bytes) -> None:
    with draft_of(path) as draft:
        draft.write_bytes(content)


@contextlib.contextmanager
def draft_of(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """A place to write, which replaces `path`, or what it links to, only if the writing succeeds.

    Scratch files need not be `durable`, which means whole even after a loss of power.
    """
    target = Path(os.path.realpath(path))
    with writing(path):
        scratch = scratch_folder(target.parent, _DRAFTS)
        try:
            draft = scratch / f"new{path.suffix}"
            yield draft
            if draft.is_dir():
                _replace_folder(draft, target)
            else:
                if durable:
                    with draft.open("rb+") as written:
                        os.fsync(written.fileno())
                draft.replace(target)
        finally:
            _clear(scratch)


@contextlib.contextmanager
def writing(what: object) -> Iterator[None]:
    """Turns the system's refusal to write into one line."""
    try:
        yield
    except OSError as error:
        cure = "Free some room, or choose another disk." if lacks_room(error) else "Choose another place."
        raise InputError(f"Cannot write {what}: {error.strerror or error}. {cure}") from error


def lacks_room(error: OSError) -> bool:
    return error.errno in _NO_ROOM


def scratch_folder(parent: Path, prefix: str) -> Path:
    """A new folder, whose name says which process made it. Those of dead processes are cleared first."""
    clear_abandoned(parent, prefix)
    return Path(tempfile.mkdtemp(prefix=f"{prefix}{_machine()}-{os.getpid()}-", dir=parent))


def clear_abandoned(parent: Path, prefix: str = _DRAFTS) -> None:
    pattern = re.compile(rf"{re.escape(prefix)}([0-9a-f]{{8}})-(\d{{1,9}})-\w+")
    try:
        names = [found for name in os.listdir(parent) if (found := pattern.fullmatch(name))]  # noqa: PTH208
    except OSError:  # a folder may take files and yet not list them
        return
    for name in names:
        folder = parent / name[0]
        with contextlib.suppress(OSError):  # another process is clearing it, or it is another user's
            has_ended = name[1] == _machine() and not psutil.pid_exists(int(name[2]))
            if not folder.is_symlink() and (has_ended or _seconds_untouched(folder) > _LONGEST_PAUSE):
                _clear(folder)


@functools.cache
def _machine() -> str:
    """Tells apart the hosts and containers that share a disk, since each numbers its own processes."""
    processes = Path("/proc/self/ns/pid")
    place = socket.gethostname(), processes.stat().st_ino if processes.exists() else 0
    return f"{zlib.crc32(repr(place).encode()):08x}"


def _seconds_untouched(folder: Path) -> float:
    return time.time() - max(path.lstat().st_mtime for path in (folder, *folder.rglob("*")))


def _replace_folder(draft: Path, target: Path) -> None:
    """A folder cannot be renamed over another, so the old one steps aside first."""
    if target.exists():
        aside = draft.with_name(_PREVIOUS)
        aside.mkdir()
        target.rename(aside / target.name)
    draft.rename(target)
    # Renamed at once, so that an old folder that is half deleted can never come back.
    with contextlib.suppress(FileNotFoundError):
        draft.with_name(_PREVIOUS).rename(draft.with_name("replaced"))


def _clear(scratch: Path) -> None:
    """An old folder that stepped aside for a new one that never came is put back."""
    for old in scratch.glob(f"{_PREVIOUS}/*"):
        if not (place := scratch.with_name(old.name)).exists():
            old.rename(place)
    shutil.rmtree(scratch, ignore_errors=True)

"""Files from a visitor who is not trusted, kept in a folder of their own within fixed limits."""

import contextlib
import io
import os
import shutil
import stat
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import xarray as xr

from ..analysis.checks import InputError
from ..analysis.threads import Progress, no_progress
from .drafts import lacks_room, scratch_folder
from .folders import is_saved
from .importing import import_surveyed, may_be_table
from .readers import choosing, hdf5
from .readers.assembly import Settings, flipped
from .readers.records import Budget, Candidate, UnreadableError
from .readers.survey import Survey, surveyed
from .station_tables import TableRow, read_station_table
from .stored import open_stored

MAX_BYTES = 500 * 2**20
MAX_UNPACKED = 2**30
MAX_FILES = 20_000
LIMITS = f"{MAX_BYTES // 2**20} MiB, {MAX_UNPACKED // 2**30} GiB unpacked, and {MAX_FILES:,} files"

_MOST_PARTS = 30
_MOST_DIRECTORY = 1024 * MAX_FILES  # bytes in a zip's list of entries


class Outcome(NamedTuple):
    data: xr.Dataset | None
    problem: str
    """Why there is no data."""
    components: list[str]
    variants: list[str]


class Upload:
    """Takes the announced files as one run of bytes. They are deleted along with this object.

    Messages name the files as the visitor did.
    """

    def __init__(self, files: Sequence[tuple[str, int]]) -> None:
        if not files:
            raise InputError("There are no files in that. Drop correlations, their folder or a zip of them.")
        self.size, self.received = sum(size for _, size in files), 0
        _check_limits(len(files), self.size, MAX_BYTES)
        if any(size < 0 for _, size in files):
            raise InputError("The browser announced a file without a size. Drop the files again.")
        self._files = [(_inside(name), size) for name, size in files]
        first = self._files[0][0]
        self.name = Path(first[0]).stem if {parts[0] for parts, _ in self._files} == {first[0]} else "files"
        with _keeping():
            scratch = scratch_folder(Path(tempfile.gettempdir()), "noisescope-upload-")
            weakref.finalize(self, shutil.rmtree, scratch, ignore_errors=True)
            self._spool = Path(scratch, "spool")
            self._spool.touch()
        # Readers look for names in the two folders above a file, and these hold none.
        self._root = Path(scratch, "_", "_")

    def receive(self, chunk: bytes) -> None:
        if not 0 < len(chunk) <= self.size - self.received:
            raise InputError("The files changed or could not be read while they were sent. Drop them again.")
        with _keeping(), self._spool.open("ab") as spool:
            self.received += spool.write(chunk)

    def unpack(self, progress: Progress = no_progress) -> None:
        """Put each file in its place, and each zip's files in a folder of its name."""
        with _keeping():
            with self._spool.open("rb") as spool:
                for done, (parts, size) in enumerate(self._files):
                    progress(done, len(self._files))
                    with self._new_file(parts) as file:
                        for start in range(0, size, 2**20):
                            file.write(spool.read(min(2**20, size - start)))
            self._spool.unlink()
            self._unzip(progress)

    def table(self) -> list[TableRow]:
        """The stations, where the upload is one station table."""
        try:
            return read_station_table(self._root.joinpath(*self._files[0][0]))
        except InputError as error:
            raise InputError(self._as_named(str(error))) from None

    def may_be_table(self) -> bool:
        file = self._root.joinpath(*self._files[0][0])
        if len(self._files) > 1 or not may_be_table(file):
            return False
        return not surveyed([file], Budget(MAX_UNPACKED), no_progress).offers

    def read(self, settings: Settings, progress: Progress = no_progress) -> Outcome:
        survey, settings = Survey(), replace(settings, limit=MAX_UNPACKED)
        try:
            survey = surveyed([self._root], Budget(MAX_UNPACKED), progress)
            saved = [file for file in survey.others if file.suffix.lower() == ".nc" and is_saved(file)]
            if len(saved) == 1 and not survey.offers:
                data = flipped(_saved(saved[0])) if settings.flip else _saved(saved[0])
            else:
                data = import_surveyed(survey, "the upload", settings, progress)
            texts = data.attrs.keys() & {"history", "import_warnings"}
            data = data.assign_attrs({key: self._as_named(str(data.attrs[key])) for key in texts})
            problem = ""
        except InputError as error:
            data, problem = None, self._as_named(str(error))
        components = sorted({offer.component for offer in survey.offers} - {""})
        variants = [choosing.name_of(variant) for variant in choosing.variants(survey.offers)]
        return Outcome(data, problem, components, variants)

    def _as_named(self, text: str) -> str:
        return text.replace(f"{self._root}{os.sep}", "")

    def _new_file(self, parts: tuple[str, ...]) -> Any:
        path = self._root.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("xb")

    def _unzip(self, progress: Progress) -> None:
        """Every zip is checked before any is unpacked. Zips inside them stay as they are."""
        zips = [parts for parts, _ in self._files if parts[-1].lower().endswith(".zip")]
        count = len(self._files) - len(zips)
        size = sum(size for parts, size in self._files if parts not in zips)
        for parts in zips:
            with _opened_zip(self._root.joinpath(*parts)) as archive:
                for entry in _entries(archive, parts[-1]):
                    count, size = count + 1, size + entry.file_size
            _check_limits(count, size, MAX_UNPACKED)
        for parts in zips:
            folder = (*parts[:-1], *_inside(parts[-1][:-4].strip(".") or "zip"))
            with _opened_zip(self._root.joinpath(*parts)) as archive:
                for done, entry in enumerate(_entries(archive, parts[-1])):
                    progress(done, len(archive.filelist))
                    with (
                        archive.open(entry) as packed,
                        self._new_file(folder + _inside(entry.filename)) as file,
                    ):
                        shutil.copyfileobj(packed, file)  # which ends at the size that the entry states
            self._root.joinpath(*parts).unlink()


@contextlib.contextmanager
def _keeping() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = "The server's disk is full." if lacks_room(error) else "Check their names."
        raise InputError(f"The files cannot be kept: {error.strerror}. {cure}") from error


def _check_limits(count: int, size: int, most: int) -> None:
    if count > MAX_FILES or size > most:
        what = "So many files are" if count > MAX_FILES else f"{size / 2**20:,.0f} MiB of files are"
        raise InputError(
            f"{what} past the limit of an upload: {LIMITS}. Give their folder to `noisescope serve` instead."
        )


def _inside(name: str) -> tuple[str, ...]:
    """The parts of a path that stays inside its folder on any system."""
    parts = tuple(part for part in name.replace("\\", "/").split("/") if part not in ("", "."))
    leaves = name.startswith(("/", "\\")) or any(not part.strip(". ") or part[1:2] == ":" for part in parts)
    if leaves or not name.isprintable() or not 0 < len(parts) <= _MOST_PARTS:
        raise InputError(
            f"The name {name[:80]!r} is not that of a file inside the upload. Pack the files again."
        )
    return parts


class _ZipBytes(io.FileIO):
    """zipfile takes the list of entries in one read, and would spend minutes on a list of millions."""

    def read(self, size: int | None = -1) -> bytes:
        if size and size > _MOST_DIRECTORY:
            raise InputError(f"{Path(str(self.name)).name} is past the limit of {MAX_FILES:,} files.")
        return super().read(size)


@contextlib.contextmanager
def _opened_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with _ZipBytes(path) as content, zipfile.ZipFile(content) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, UnicodeError, NotImplementedError) as error:
        raise InputError(f"{path.name} is cut off or damaged ({error}). Pack the files again.") from error


def _entries(archive: zipfile.ZipFile, name: str) -> Iterator[zipfile.ZipInfo]:
    for entry in archive.infolist():
        if entry.filename.endswith(("/", "\\")) or entry.filename.startswith("__MACOSX/"):
            continue
        _inside(entry.filename)
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(f"{entry.filename} in {name} is a link. Pack the files themselves.")
        # Only these two are unpacked a piece at a time.
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} has a password or an unusual compression. Pack it as a plain zip.")
        yield entry


def _saved(path: Path) -> xr.Dataset:
    """A saved dataset, once it is sure to be small and to hold all its own values."""
    source = Candidate(path, path.parts, 1, b"", Budget(MAX_UNPACKED))
    try:
        with hdf5.opened(path) as (file, inside):
            for name in inside:
                if isinstance(item := file[name], h5py.Dataset):
                    hdf5.checked(item, source)
        with open_stored(path) as stored:
            return stored.load().drop_encoding()
    except UnreadableError as error:
        raise InputError(f"{path} {error}.") from None
    except (OSError, KeyError, RuntimeError) as error:
        raise InputError(f"{path} is cut off, damaged or not netCDF4. Save it again.") from error

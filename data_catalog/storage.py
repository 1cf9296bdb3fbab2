"""Reading and atomically writing netCDF4 and Zarr."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xarray as xr

from ..analysis.checks import InputError
from .paths import PathLike
from .validation import validated

SUFFIXES = (".nc", ".zarr")

_ZARR_MARKERS = (".zgroup", "zarr.json")


def save_dataset(data: xr.Dataset | xr.DataArray, path: PathLike) -> None:
    """Write a correlation dataset, or any result, as netCDF4 (`.nc`) or Zarr (`.zarr`).

    The new file is written beside `path` and then renamed, so a failure leaves what was there before.
    """
    path = check_output(path)
    data = data.to_dataset() if isinstance(data, xr.DataArray) else data
    data = (validated(data, "The dataset to save") if "ccf" in data else data).drop_encoding()
    with draft_of(path) as draft:
        if path.suffix.lower() == ".zarr":
            data.to_zarr(draft, zarr_format=2)
        else:
            data.to_netcdf(draft, engine="h5netcdf")


def write_atomically(path: Path, content: bytes) -> None:
    with draft_of(path) as draft:
        draft.write_bytes(content)


@contextlib.contextmanager
def draft_of(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """A place to write, which replaces `path` only if the writing succeeds.

    Scratch files need not be `durable`, which means whole even after a loss of power.
    """
    try:
        with tempfile.TemporaryDirectory(prefix=".noisescope-", dir=path.parent) as scratch:
            yield (draft := Path(scratch, path.name))
            if draft.is_dir():
                _replace_folder(draft, path)
            else:
                if durable:
                    with draft.open("rb+") as written:
                        os.fsync(written.fileno())
                draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from error


def check_output(path: PathLike) -> Path:
    """Refuse a path that `save_dataset` would, so that a caller can fail before long work."""
    path = Path(path).expanduser()
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot write {path}: the name must end in .nc or .zarr.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    replaceable = _is_zarr(path) if path.suffix.lower() == ".zarr" else path.is_file()
    if path.exists() and not replaceable:
        raise InputError(
            f"Cannot write {path}: something that is not a dataset has that name. Choose another."
        )
    return path.resolve() if path.is_symlink() else path


def to_netcdf_bytes(result: xr.Dataset | xr.DataArray) -> bytes:
    return bytes(result.drop_encoding().to_netcdf(engine="h5netcdf"))


def is_stored(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or _is_zarr(path)


def open_stored(path: Path) -> xr.Dataset:
    """Check a saved dataset and open it lazily."""
    try:
        if path.is_dir():
            stored = xr.open_dataset(path, engine="zarr", consolidated=False, decode_timedelta=False)
        else:
            stored = xr.open_dataset(path, engine="h5netcdf", phony_dims="sort", decode_timedelta=False)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(
            f"{path} is cut off, damaged, or not netCDF4 or Zarr ({error}). Copy or import it again."
        ) from error
    try:
        data = validated(stored, str(path))
    except InputError:
        stored.close()
        raise
    for variable in data.variables.values():
        variable.encoding["source"] = str(path)
    data.set_close(stored.close)
    return data


def _is_zarr(path: Path) -> bool:
    return any((path / marker).is_file() for marker in _ZARR_MARKERS)


def _replace_folder(draft: Path, path: Path) -> None:
    """A folder cannot be renamed over another, so the old one steps aside and returns on failure."""
    previous = draft.with_name("previous")
    if path.exists():
        path.rename(previous)
    try:
        draft.rename(path)
    except BaseException:
        if previous.exists():
            previous.rename(path)
        raise

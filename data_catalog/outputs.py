"""What a command or function may write over: never its input, and never another program's folder."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..analysis.checks import InputError
from ..analysis.threads import no_progress
from . import zarr_stores
from .importing import may_be_table
from .paths import PathLike, files_under
from .raw import files
from .readers.records import Budget
from .readers.survey import surveyed

SUFFIXES = (".nc", ".zarr")


def check_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> Path:
    """Refuse a place for a dataset or a result, before the long work. `inputs` are files and folders."""
    path = Path(path).expanduser()
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Cannot write {path}: the name must end in .nc or .zarr.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    check_not_input(path, inputs)
    replaceable = zarr_stores.is_zarr(path) if path.suffix.lower() == ".zarr" else path.is_file()
    if path.exists() and not replaceable:
        raise InputError(
            f"Cannot write {path}: something that is not a dataset has that name. Choose another."
        )
    if path.is_dir() and (reason := zarr_stores.why_not_ours(path)):
        raise InputError(f"Cannot write {path}: {reason}. Choose another name, or remove it yourself.")
    return path


def check_not_input(output: Path, inputs: Iterable[PathLike]) -> None:
    """Files are compared as the system knows them, so neither a spelling nor a link can hide one."""
    if not output.exists():
        return
    for given in inputs:
        source = Path(given).expanduser()
        if source.exists() and (_lies_at(source, output) or _is_read_from(source, output)):
            raise InputError(
                f"Cannot write {output}: that would destroy the input {given}. Choose another name."
            )


def may_be_read(file: Path) -> bool:
    """Whether a reader would take this file if it lay in a folder of input. None takes our own outputs."""
    file = file.resolve()
    if not file.is_file():
        return False
    if may_be_table(file):
        return True
    survey, scan = surveyed([file], Budget(), no_progress), files.scan(file)
    return bool(survey.offers or survey.faults or scan.spans or scan.is_inventory)


def _lies_at(source: Path, output: Path) -> bool:
    """Is the output, or is inside it."""
    real = Path(os.path.realpath(source))
    return any(place.samefile(output) for place in (real, *real.parents))


def _is_read_from(source: Path, output: Path) -> bool:
    if not source.is_dir():
        return False
    if zarr_stores.is_zarr(source) and _lies_at(output, source):
        return True
    return may_be_read(output) and any(
        file.exists() and file.samefile(output) for file in files_under(source)
    )

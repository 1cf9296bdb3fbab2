"""Saving datasets and results as netCDF4 or Zarr."""

from pathlib import Path

import xarray as xr

from ..analysis.checks import InputError
from . import inputs
from .drafts import draft_of
from .netcdf_writing import write_netcdf
from .outputs import check_not_input, check_output, may_be_read
from .paths import PathLike
from .validation import validated
from .zarr_stores import write_zarr


def save_dataset(data: xr.Dataset | xr.DataArray, path: PathLike) -> None:
    """Write a correlation dataset, or any result, as netCDF4 (`.nc`) or Zarr (`.zarr`).

    The new file is written beside `path` and then renamed, so a failure leaves what was there before.
    It replaces what is at `path`, and a correlation dataset may replace the saved one that it came from.
    These are refused: a file that this program has imported, a result in place of saved correlations whose
    traces it has read, and a folder that noisescope did not write.
    """
    path = check_output(path)
    check_not_imported(path)
    if "ccf" not in _as_dataset(data) and inputs.was_analysed(path):
        raise InputError(
            f"Cannot write {path}: a result would destroy the correlations that were read from it. "
            "Choose another name."
        )
    write_dataset(data, path)


def check_not_imported(path: Path) -> None:
    if may_be_read(path):
        check_not_input(path, inputs.imported())


def write_dataset(data: xr.Dataset | xr.DataArray, path: Path) -> None:
    """For a caller that knows its own inputs, and has given them to `check_output`."""
    check_output(path)  # again, since the work may have taken hours
    data = _as_dataset(data)
    data = (validated(data, "The dataset to save") if "ccf" in data else data).drop_encoding()
    write = write_zarr if path.suffix.lower() == ".zarr" else write_netcdf
    with draft_of(path) as draft:
        write(data, draft)


def to_netcdf_bytes(result: xr.Dataset | xr.DataArray) -> bytes:
    return bytes(result.drop_encoding().to_netcdf(engine="h5netcdf"))


def _as_dataset(data: xr.Dataset | xr.DataArray) -> xr.Dataset:
    return data.to_dataset() if isinstance(data, xr.DataArray) else data

"""Saving datasets and results as netCDF4 or Zarr."""

import contextlib
from pathlib import Path
from typing import Any

import xarray as xr

from ..analysis.checks import InputError
from . import inputs
from .drafts import draft_of
from .netcdf_writing import write_netcdf
from .outputs import check_not_input, check_output, may_be_read
from .paths import PathLike
from .validation import validated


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
    with draft_of(path) as draft, _in_this_process(data):
        if path.suffix.lower() == ".zarr":
            from .zarr_writing import write_zarr  # Zarr is slow to import

            write_zarr(data, draft)
        else:
            write_netcdf(data, draft)


def to_netcdf_bytes(result: xr.Dataset | xr.DataArray) -> bytes:
    return bytes(result.drop_encoding().to_netcdf(engine="h5netcdf"))


def _in_this_process(data: xr.Dataset) -> contextlib.AbstractContextManager[Any]:
    """A cluster's workers could neither share the open file nor tell of a failed write."""
    if not any(variable.chunks for variable in data.variables.values()):
        return contextlib.nullcontext()
    import dask

    return dask.config.set(scheduler="synchronous")  # type: ignore[attr-defined]


def _as_dataset(data: xr.Dataset | xr.DataArray) -> xr.Dataset:
    return data.to_dataset() if isinstance(data, xr.DataArray) else data

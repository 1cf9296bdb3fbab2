"""Writing Zarr so that a full disk is one error, after which nothing goes on writing."""

from pathlib import Path
from typing import Any

import xarray as xr
from zarr.storage import LocalStore

from .zarr_stores import mark_as_ours


def write_zarr(data: xr.Dataset, path: Path) -> None:
    store = _PatientStore(path)
    try:
        data.to_zarr(store, zarr_format=2, consolidated=True)
    finally:
        if store.failure:
            raise store.failure
    mark_as_ours(path)


class _PatientStore(LocalStore):
    """Hides a failed write from Zarr, whose other chunks would run on, each to log its own error."""

    failure: OSError | None = None

    async def set(self, key: str, value: Any) -> None:
        if not self.failure:
            try:
                await super().set(key, value)
            except OSError as error:
                self.failure = error

"""Opening a saved dataset. Its traces stay on disk, and are never read from another version of it."""

import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import h5netcdf
import h5py
import numpy as np
import xarray as xr
from xarray.backends import BackendArray, BackendEntrypoint, CachingFileManager, H5NetCDFStore
from xarray.core import indexing

from ..analysis.checks import InputError
from . import inputs
from .outputs import SUFFIXES
from .validation import validated, without_repeats
from .versions import ChangedError, Stamp, Version, stamp_of
from .zarr_stores import is_zarr

_DECODING: dict[str, Any] = {"cache": False, "decode_timedelta": False}


def is_stored(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES or is_zarr(path)


def open_stored(path: Path) -> xr.Dataset:
    """Check a saved dataset and open it lazily."""
    version = Version(path)
    try:
        stored = xr.open_dataset(path, engine=_OneVersion, version=version)
    except ChangedError:
        raise
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise InputError(
            f"{path} is cut off, damaged, or not netCDF4 or Zarr ({error}). Copy or import it again."
        ) from error
    try:
        data = without_repeats(validated(stored, str(path)))
    except InputError:
        stored.close()
        raise
    for variable in data.variables.values():
        variable.encoding["source"] = str(path)
    data.encoding["version"] = version
    data.set_close(stored.close)
    return data


def has_changed(data: xr.Dataset) -> bool:
    """Whether the dataset was opened from a path that now holds something else, or nothing."""
    return "version" in data.encoding and not data.encoding["version"].is_current()


def reopened(data: xr.Dataset) -> xr.Dataset:
    """What is now at the path of a dataset that `has_changed`."""
    return open_stored(data.encoding["version"].path)


class _OneVersion(BackendEntrypoint):
    """Reads the pairs, stations and lags at once, and checks the version at each later read of traces."""

    def open_dataset(
        self, filename_or_obj: Any, *, drop_variables: Any = None, version: Any = None
    ) -> xr.Dataset:
        if version.path.is_dir():
            inner = xr.open_dataset(version.path, engine="zarr", consolidated=False, **_DECODING)
            check = version.check
        else:
            file = _NetcdfSource(version)
            inner, check = file.dataset(), file.check
        try:
            variables = {name: _guarded(one, check, version) for name, one in inner.variables.items()}
            check()
        except BaseException:
            inner.close()
            raise
        data = xr.Dataset(variables, attrs=inner.attrs).set_coords(list(inner.coords))
        data.set_close(inner.close)
        return data


def _guarded(variable: xr.Variable, check: Callable[[], None], version: Version) -> xr.Variable:
    if variable.ndim < 2:
        return variable.load()
    lazy = indexing.LazilyIndexedArray(_Traces(variable, check, version))
    return xr.Variable(variable.dims, lazy, variable.attrs, variable.encoding)


class _Traces(BackendArray):
    def __init__(self, variable: xr.Variable, check: Callable[[], None], version: Version) -> None:
        self._variable, self._check, self._version = variable, check, version
        self.shape, self.dtype = variable.shape, variable.dtype

    def __getitem__(self, key: Any) -> np.ndarray:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple) -> np.ndarray:
        self._check()
        inputs.remember_saved(self._version)
        try:
            return self._variable[key].values
        finally:
            self._check()  # a change during the read, which also explains any error of it


class _NetcdfSource:
    """An open file stays whole when another takes its name. Only writing into it, as `cp` does, spoils it."""

    def __init__(self, version: Version) -> None:
        self._version = version
        # xarray's own manager shares one handle for each path, and reopens whatever is there.
        self._manager = CachingFileManager(_NetcdfFile, version, mode="r")

    def dataset(self) -> xr.Dataset:
        return xr.open_dataset(H5NetCDFStore(self._manager, mode="r"), engine="store", **_DECODING)

    def check(self) -> None:
        with self._manager.acquire_context() as file:
            if not file.is_as_opened():
                raise self._version.error()


class _NetcdfFile(h5netcdf.File):
    _opened: ClassVar[weakref.WeakValueDictionary[int, Any]] = weakref.WeakValueDictionary()

    def __init__(self, version: Version, mode: str) -> None:
        self._closed, self._handle = True, None  # for `close`, should the opening fail
        version.check()
        self._stamp: Stamp | None = version.stamps[version.path]
        # HDF5 would hand out what it remembers of an open file, though that has been written to since.
        for reference in self._opened.valuerefs():
            if (other := reference()) is not None and other._handle and not other.is_as_opened():
                other._handle.close()
        self._handle = h5py.File(version.path, mode)
        super().__init__(self._handle, mode, phony_dims="sort", decode_vlen_strings=True)
        self._opened[id(self)] = self

    def is_as_opened(self) -> bool:
        return bool(self._handle) and stamp_of(self._handle.id.get_vfd_handle()) == self._stamp

    def close(self) -> None:
        super().close()
        if self._handle:
            self._handle.close()

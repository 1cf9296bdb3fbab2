"""Numba kernels whose cache on disk only ever saves time: it may be full, damaged or unwritable."""

import contextlib
import pickle
import zlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core import caching, serialize


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """As `numba.njit` with `cache=True` and `nogil=True`."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel: Any = numba.njit(nogil=True, **options)(function)
        with contextlib.suppress(RuntimeError):  # there is no folder to write to
            kernel._cache = _ForgivingCache(function)
        return kernel

    return decorate


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would crash, or compute something else."""

    def reduce(self, cres: Any) -> Any:
        content = serialize.dumps(super().reduce(cres))
        return zlib.crc32(content), content

    def rebuild(self, target_context: Any, payload: Any) -> Any:
        checksum, content = payload
        if zlib.crc32(content) != checksum:
            raise ValueError("the cached kernel is damaged")
        return super().rebuild(target_context, pickle.loads(content))


class _ForgivingCache(caching.FunctionCache):
    _impl_class = _Checksummed

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle raises any kind
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            self._forget()  # or its index could name the file of an older kernel

    def _forget(self) -> None:
        with contextlib.suppress(OSError):
            self.flush()

"""Writing netCDF4 so that a full disk is an error, and not a crash."""

import io
from pathlib import Path
from typing import Any

import xarray as xr

_LARGEST_METADATA = 2**17  # bytes that HDF5 writes at once, other than samples


def write_netcdf(data: xr.Dataset, path: Path) -> None:
    with path.open("wb+", buffering=0) as disk:
        file = _PatientFile(disk)
        try:
            data.to_netcdf(file, engine="h5netcdf")
        finally:
            if file.failure:
                raise file.failure


class _PatientFile(io.RawIOBase):
    """Hides a failed write from HDF5, which crashes the process if it cannot close a file.

    From the first `failure` on, samples are dropped. Metadata stay in memory: HDF5 may read them back.
    """

    def __init__(self, disk: io.FileIO) -> None:
        self.failure: OSError | None = None
        self._disk, self._position, self._size = disk, 0, 0
        self._unwritten: list[tuple[int, bytes]] = []

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        starts = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}
        self._position = starts[whence] + offset
        return self._position

    def write(self, buffer: Any) -> int:
        content = memoryview(buffer).cast("B")
        if not self.failure:
            try:
                self._disk.seek(self._position)
                done = 0
                while done < len(content):
                    done += self._disk.write(content[done:])
            except OSError as error:
                self.failure = error.with_traceback(None)  # whose frames hold HDF5's buffer
        if self.failure and len(content) <= _LARGEST_METADATA:
            self._unwritten.append((self._position, bytes(content)))
        self._position += len(content)
        self._size = max(self._size, self._position)
        return len(content)

    def readinto(self, buffer: Any) -> int:
        wanted, start = memoryview(buffer).cast("B"), self._position
        self._disk.seek(start)
        wanted[:] = self._disk.read(len(wanted)).ljust(len(wanted), b"\0")
        for offset, content in self._unwritten:
            first, last = max(offset, start), min(offset + len(content), start + len(wanted))
            if first < last:
                wanted[first - start : last - start] = content[first - offset : last - offset]
        self._position += len(wanted)
        return len(wanted)

    def truncate(self, size: int | None = None) -> int:
        self._size = self._position if size is None else size
        try:
            self._disk.truncate(self._size)
        except OSError as error:
            self.failure = self.failure or error
        return self._size

"""Telling whether a file that only noisescope writes is still as it was written."""

import zlib
from pathlib import Path

_BLOCK = 2**20


def checksum_of(path: Path, size: int | None = None) -> int:
    """The CRC-32 of the file, or of its first `size` bytes."""
    checksum, left = 0, path.stat().st_size if size is None else size
    with path.open("rb") as file:
        while block := file.read(min(left, _BLOCK)):
            checksum = zlib.crc32(block, checksum)
            left -= len(block)
    return checksum

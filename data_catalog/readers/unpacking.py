"""Files that must be converted in memory before they are read: gzip, and alphanumeric SAC."""

import contextlib
import gzip
import io
import zlib
from pathlib import Path

from . import sac_text
from .records import UnreadableError

MAX_BYTES = 512 * 2**20
"""Of a file that is held in memory whole."""
GZIP = b"\x1f\x8b"

_CHUNK = 2**20


def is_packed(head: bytes) -> bool:
    return head.startswith(GZIP) or sac_text.is_alphanumeric(head)


def inner_head(path: Path, size: int) -> bytes:
    """The first bytes within a gzip file, as far as they can be had."""
    head = b""
    with gzip.open(path) as file, contextlib.suppress(EOFError, gzip.BadGzipFile, zlib.error):
        while len(head) < size and (chunk := file.read1(size - len(head))):
            head += chunk
    return head


def unpacked(path: Path) -> tuple[bytes, bool]:
    """The content, with SAC in binary, and whether its end is there."""
    with path.open("rb") as file:
        is_gzip = file.read(len(GZIP)) == GZIP
    check_size(path.stat().st_size)
    content, is_whole = _gunzipped(path) if is_gzip else (path.read_bytes(), True)
    if sac_text.is_alphanumeric(content[:4096]):
        content = sac_text.as_binary(content)
    return content, is_whole


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableError(
            f"is past the limit of {MAX_BYTES // 2**20} MiB for its format; split it, or give miniSEED"
        )


def _gunzipped(path: Path) -> tuple[bytes, bool]:
    content = io.BytesIO()
    try:
        with gzip.open(path) as file:
            while chunk := file.read1(_CHUNK):
                if content.tell() + len(chunk) > MAX_BYTES:
                    raise UnreadableError(
                        f"unpacks to more than the limit of {MAX_BYTES // 2**20} MiB; unpack it first"
                    )
                content.write(chunk)
    except EOFError:
        return content.getvalue(), False
    except (gzip.BadGzipFile, zlib.error) as error:
        raise UnreadableError(f"is a damaged gzip file ({error})") from None
    return content.getvalue(), True

"""The header of binary SAC, for correlations and records alike.

The few fields that matter are unpacked here, because ObsPy's reader would take most of an import's time.
"""

import calendar
import functools
import math
import struct
from collections.abc import Mapping
from typing import Any

from ..station_tables import Position
from . import fields

HEADER_BYTES = 632
FLOATS = 70
INTEGERS = 40

_VERSION_AT = 304
_BYTE_ORDERS = {struct.pack(order + "i", version): order for version in (6, 7) for order in "<>"}
_UNSET = -12345
_TIME = ("nzyear", "nzjday", "nzhour", "nzmin", "nzsec", "nzmsec")
_NUMBERS = (
    *("delta", "b", "o", "stla", "stlo", "stel", "evla", "evlo", "evel", "user0", "user1", "dist"),
    *("cmpaz", "cmpinc", *_TIME, "nvhdr", "npts", "iftype", "idep", "leven"),
)
_TEXTS = ("kstnm", "kevnm", "khole", "kuser0", "kcmpnm", "knetwk", "kinst")
_NUMBER_LAYOUT = "f 16x f 4x f 92x 3f 4x 3f 8x 2f 32x f 24x 2f 44x 7i 8x i 20x 2i 72x i"
_TEXT_LAYOUT = struct.Struct("440x 8s 16s 8s 104x 8s 16x 8s 8s 8x 8s")


def is_sac(head: bytes) -> bool:
    return len(head) >= HEADER_BYTES and head[_VERSION_AT : _VERSION_AT + 4] in _BYTE_ORDERS


def read_header(head: bytes) -> dict[str, Any]:
    """By SAC's names, without the numbers that are unset. `order` is the byte order."""
    order = _BYTE_ORDERS[head[_VERSION_AT : _VERSION_AT + 4]]
    numbers = zip(_NUMBERS, struct.unpack_from(order + _NUMBER_LAYOUT, head), strict=True)
    header: dict[str, Any] = {
        key: value for key, value in numbers if value != _UNSET and math.isfinite(value)
    }
    header.update(zip(_TEXTS, map(_text, _TEXT_LAYOUT.unpack_from(head)), strict=True), order=order)
    return header


@functools.lru_cache(maxsize=65536)
def _text(raw: bytes) -> str:
    """C programs leave whatever was in memory after the zero that ends the text."""
    raw = raw.split(b"\0")[0]
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    return text.replace(str(_UNSET), "").strip()


def is_time_series(header: Mapping[str, Any]) -> bool:
    """And evenly sampled."""
    return header.get("iftype", 1) == 1 and header.get("leven", 1) != 0 and header.get("delta", 0) > 0


def reference_time(header: Mapping[str, Any]) -> float:
    """In seconds after 1970, or NaN."""
    if not 1900 <= header.get("nzyear", 0) <= 2200:
        return math.nan
    year, day, hour, minute, second, milli = (int(header.get(key, 0)) for key in _TIME)
    return (1000 * calendar.timegm((year, 1, day, hour, minute, second)) + milli) / 1000


def position(header: Mapping[str, Any], prefix: str) -> Position | None:
    return _place(header.get(prefix + "la"), header.get(prefix + "lo"), header.get(prefix + "el"))


_place = functools.lru_cache(maxsize=65536)(fields.place)

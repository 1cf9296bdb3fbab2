"""Binary SAC files: the event fields are the source and the station fields the receiver.

The few fields that matter are unpacked here, because ObsPy's reader would take most of an import's time.
"""

import calendar
import functools
import math
import struct
from collections.abc import Mapping
from typing import Any, BinaryIO
from urllib.parse import unquote

import numpy as np

from ..station_tables import Position
from ..validation import MIN_LAGS
from . import fields, names
from .records import Candidate, Mention, Offer, Record, Span, UnreadableError

OUR_MARK = "noisescp"
"""In `kinst` of the files that noisescope exports."""
SYNTHETIC_MARK = "synthetc"

HEADER_BYTES = 632
_VERSION_AT = 304
_BYTE_ORDERS = {struct.pack(order + "i", version): order for version in (6, 7) for order in "<>"}
_UNSET = -12345
_TIME = ("nzyear", "nzjday", "nzhour", "nzmin", "nzsec", "nzmsec")
_NUMBERS = (
    *("delta", "b", "stla", "stlo", "stel", "evla", "evlo", "evel", "user0", "user1", "dist"),
    *(*_TIME, "npts", "iftype", "leven"),
)
_TEXTS = ("kstnm", "kevnm", "khole", "kuser0", "kcmpnm", "knetwk", "kinst")
_NUMBER_LAYOUT = "f 16x f 100x 3f 4x 3f 8x 2f 32x f 76x 6i 12x i 20x i 76x i"
_TEXT_LAYOUT = struct.Struct("440x 8s 16s 8s 104x 8s 16x 8s 8s 8x 8s")


def is_sac(head: bytes) -> bool:
    return len(head) >= HEADER_BYTES and head[_VERSION_AT : _VERSION_AT + 4] in _BYTE_ORDERS


def looks_like_sac(file: BinaryIO) -> bool:
    head = file.read(HEADER_BYTES)
    file.seek(0)
    return is_sac(head)


def offers(source: Candidate) -> list[Offer]:
    """The trace is read at once, since the file is open anyway."""
    if not is_sac(source.head):
        if source.parts[-1].lower().endswith(".sac"):
            raise UnreadableError("is cut off" if len(source.head) < HEADER_BYTES else "is not binary SAC")
        return []
    header = _header(source.head)
    samples = _samples(header, _content(source, header))
    source.budget.take(len(samples), source.path)
    found, component = record(source, header, samples)
    return [
        Offer(source.path, ("sac",), component, ((found.source.code, found.receiver.code),), [found].copy)
    ]


def trace(source: Candidate) -> tuple[np.ndarray, float]:
    """The samples and their interval."""
    with source.path.open("rb") as file:
        header = _header(file.read(HEADER_BYTES))
    return _samples(header, _content(source, header)), fields.interval(header["delta"])


def _content(source: Candidate, header: dict[str, Any]) -> bytes:
    """As far as the header's samples reach, once they are known to be within the limit."""
    size = HEADER_BYTES + 4 * max(header.get("npts", 0), 0)
    if len(source.head) >= size:
        return source.head
    size = min(size, source.path.stat().st_size)
    source.budget.check((size - HEADER_BYTES) // 4, source.path)
    with source.path.open("rb") as file:
        return file.read(size)


def is_from_msnoise(head: bytes) -> bool:
    return _dated_as_msnoise(_header(head))


def _header(head: bytes) -> dict[str, Any]:
    """Without the numbers that are unset."""
    order = _BYTE_ORDERS[head[_VERSION_AT : _VERSION_AT + 4]]
    numbers = zip(_NUMBERS, struct.unpack_from(order + _NUMBER_LAYOUT, head), strict=True)
    header: dict[str, Any] = {
        key: value for key, value in numbers if value != _UNSET and math.isfinite(value)
    }
    header.update(zip(_TEXTS, map(_text, _TEXT_LAYOUT.unpack_from(head)), strict=True), order=order)
    return header


@functools.lru_cache(maxsize=65536)
def _text(raw: bytes) -> str:
    return raw.split(b"\0")[0].decode("latin-1").replace(str(_UNSET), "").strip()


def _samples(header: dict[str, Any], content: bytes) -> np.ndarray:
    count, present = header.get("npts", 0), (len(content) - HEADER_BYTES) // 4
    if present < count:
        raise UnreadableError(f"is cut off ({present:,} of {count:,} samples)")
    if count < MIN_LAGS:
        raise UnreadableError(f"has fewer than {MIN_LAGS} samples")
    if header.get("iftype", 1) != 1 or header.get("leven", 1) == 0 or header.get("delta", 0) <= 0:
        raise UnreadableError("is not an evenly sampled time series")
    return np.frombuffer(content, header["order"] + "f4", count, HEADER_BYTES)


def record(source: Candidate, header: Mapping[str, Any], samples: np.ndarray) -> tuple[Record, str]:
    """The trace and its component."""
    get, interval = header.get, fields.interval(header["delta"])
    ours = get("kinst") == OUR_MARK
    first, second = names.pair_names(source.parts, get("kevnm", ""), get("kstnm", ""))
    network, span = get("knetwk", ""), _span(fields.span_in_path(source, (first, second)), header)
    if ours and not span.partial:
        span = Span(windows=get("user0", math.nan), days=get("user1", math.nan))
    found = Record(
        source.path,
        Mention(*first[:3], position(header, "ev")),
        Mention(*second[:3], position(header, "st")),
        samples,
        interval,
        get("b", 0.0) if ours else _first_lag(header, interval),
        span,
        get("dist", math.nan),
        loose_network=network,
        loose_location=get("khole", ""),
        synthetic=ours and get("kuser0") == SYNTHETIC_MARK,
    )
    if ours and (exact := _exported_names(source.parts[-1], header)):
        found = renamed(found, *exact)
    named = get("kcmpnm", "")
    return found, named if ours else names.component(source.parts, named, (first, second), network)


def renamed(record: Record, source: Mention, receiver: Mention) -> Record:
    """With names that are certain, so that the header's loose codes no longer count."""
    return record._replace(
        source=source._replace(position=record.source.position),
        receiver=receiver._replace(position=record.receiver.position),
        loose_network="",
        loose_location="",
    )


def _exported_names(name: str, header: Mapping[str, Any]) -> tuple[Mention, Mention] | None:
    """An exported file's name holds both ids in full, which the header has no room for."""
    ids = [unquote(part) for part in name.split("_")]
    if len(ids) == 3 and header_text(ids[0], 16) == header.get("kevnm"):
        return names.from_id(ids[0]), names.from_id(ids[1])
    return None


def header_text(text: str, length: int) -> str:
    return text.encode("ascii", "replace").decode()[:length].strip()


def reference_time(header: Mapping[str, Any]) -> float:
    """In seconds after 1970, or NaN."""
    if not 1900 <= header.get("nzyear", 0) <= 2200:
        return math.nan
    year, day, hour, minute, second, milli = (int(header.get(key, 0)) for key in _TIME)
    return calendar.timegm((year, 1, day, hour, minute, second)) + milli / 1000


def _span(span: Span, header: Mapping[str, Any]) -> Span:
    """The path's date, with the header's time of day. A date in the header alone may be any stack's."""
    if not 1970 < header.get("nzyear", 0) <= 2200:
        return span
    stated = reference_time(header)
    if math.isnan(span.start):
        return Span(stated)
    return Span(stated, partial=True) if span.partial and 0 < stated - span.start < span.seconds else span


def _first_lag(header: Mapping[str, Any], interval: float) -> float | None:
    if abs(begin := header.get("b", 0.0)) >= interval / 2:
        return begin
    return -(header["npts"] - 1) / 2 * interval if _dated_as_msnoise(header) else None


def _dated_as_msnoise(header: Mapping[str, Any]) -> bool:
    """MSNoise writes b = 0 for centred traces, and dates them half their length before 1970."""
    interval = header.get("delta", 0)
    return abs(reference_time(header) + (header.get("npts", 0) - 1) / 2 * interval) < interval


def position(header: Mapping[str, Any], prefix: str) -> Position | None:
    return _place(header.get(prefix + "la"), header.get(prefix + "lo"), header.get(prefix + "el"))


_place = functools.lru_cache(maxsize=65536)(fields.place)

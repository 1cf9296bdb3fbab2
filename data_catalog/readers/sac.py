"""Correlations in SAC: the event fields are the source and the station fields the receiver."""

import math
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

import numpy as np

from ..validation import MIN_LAGS
from . import fields, names, sac_text, unpacking
from .records import Candidate, Mention, Offer, Record, Span, UnreadableError
from .sac_header import HEADER_BYTES, is_sac, is_time_series, position, read_header, reference_time

OUR_MARK = "noisescp"
"""In `kinst` of the files that noisescope exports."""
SYNTHETIC_MARK = "synthetc"


def offers(source: Candidate) -> list[Offer]:
    """The trace is read at once, since the file is open anyway."""
    if is_sac(source.head):
        header = read_header(source.head)
        content = _content(source, header)
    elif _is_packed_sac(source):
        content, _ = unpacking.unpacked(source.path)
        header = read_header(content)
        source = source._replace(parts=(*source.parts[:-1], source.parts[-1].removesuffix(".gz")))
    elif source.parts[-1].lower().endswith((".sac", ".sac.gz")):
        raise UnreadableError("is cut off" if len(source.head) < HEADER_BYTES else "is not SAC")
    else:
        return []
    samples = _samples(header, content)
    source.budget.take(len(samples), source.path)
    found, component = record(source, header, samples)
    return [
        Offer(source.path, ("sac",), component, ((found.source.code, found.receiver.code),), [found].copy)
    ]


def _is_packed_sac(source: Candidate) -> bool:
    if not source.head.startswith(unpacking.GZIP):
        return sac_text.is_alphanumeric(source.head)
    head = unpacking.inner_head(source.path, 4096)
    return is_sac(head) or sac_text.is_alphanumeric(head)


def trace(source: Candidate) -> tuple[np.ndarray, float]:
    """The samples and their interval."""
    with source.path.open("rb") as file:
        header = read_header(file.read(HEADER_BYTES))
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
    return _dated_as_msnoise(read_header(head))


def _samples(header: dict[str, Any], content: bytes) -> np.ndarray:
    count, present = header.get("npts", 0), (len(content) - HEADER_BYTES) // 4
    if present < count:
        raise UnreadableError(f"is cut off ({present:,} of {count:,} samples)")
    if count < MIN_LAGS:
        raise UnreadableError(f"has fewer than {MIN_LAGS} samples")
    if not is_time_series(header):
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

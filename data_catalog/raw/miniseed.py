"""Continuous records in miniSEED 2 and 3."""

import re
from collections.abc import Iterator

import numpy as np

from ...analysis.correlating.recipes import DAY
from ...analysis.correlating.segments import Interval, Segment, same_rate
from .miniseed_headers import Headers, byte_order, headers
from .spans import Span

GLIMPSE = 2**18
"""Bytes within which a file's first record must start."""

_HEADER = 48
_FRAME = 64  # bytes of Steim's compression
_STEIM_1 = 10
_STEIM_2 = 11
_START = re.compile(rb"[\d \0]{6}[DRQM]|MS\x03")


def starts_like(head: bytes) -> bool:
    """A quick test, which needs no whole record."""
    return bool(_START.match(head))


def looks_like(content: np.ndarray) -> bool:
    return len(headers(content, within=GLIMPSE).offset) > 0


def spans(content: np.ndarray) -> tuple[list[Span], int]:
    """Each unbroken stretch of a channel, cut at midnight, and the bytes that belong to no record."""
    found, result = headers(content), []
    for channel, code in enumerate(found.codes):
        for run in _runs(found, np.flatnonzero(found.channel == channel)):
            for rows in np.split(run, np.flatnonzero(np.diff(found.start[run] // DAY)) + 1):
                first, last = rows[0], rows[-1]
                times = float(found.start[first]), float(_ends(found, last))
                place = int(found.offset[first]), int(found.offset[last] + found.length[last])
                # Marked, so that a stored day which dropped such records as damaged is done again.
                mark = "mended" if found.overflows[rows].any() else ""
                result.append(Span(code, *times, float(found.rate[first]), *place, mark))
    return result, found.stray_bytes


def read(
    content: np.ndarray, wanted: list[Span], start: float, end: float
) -> tuple[list[Segment], list[Interval]]:
    """One file's records that reach into these times, and the times of those that are damaged."""
    content = content[min(span.first_byte for span in wanted) : max(span.stop_byte for span in wanted)]
    found, segments, damaged = headers(content), [], []
    ours = np.array([code == wanted[0].code for code in found.codes], bool)[found.channel]
    rows = np.flatnonzero(ours & (found.start < end) & (_ends(found, slice(None)) > start))
    for run in _runs(found, rows):
        samples, sound = _decoded(content, found, run)
        if sound and samples is not None:
            segments.append(_segment(samples, found, run))
            continue
        singles = [_decoded(content, found, run[[n]]) for n in range(len(run))]
        # Some loggers get the check value of every record wrong, and their samples are good.
        careless = len(run) > 4 and not any(sound for _, sound in singles)
        for n, (samples, sound) in enumerate(singles):
            if samples is not None and (sound or careless):
                segments.append(_segment(samples, found, run[[n]]))
            else:
                damaged.append((float(found.start[run[n]]), float(_ends(found, run[n]))))
    return segments, damaged


def _ends(found: Headers, rows: np.ndarray | slice) -> np.ndarray:
    return found.start[rows] + found.count[rows] / found.rate[rows]


def _runs(found: Headers, rows: np.ndarray) -> Iterator[np.ndarray]:
    rate = found.rate[rows]
    tear = np.abs(found.start[rows[1:]] - _ends(found, rows[:-1])) * rate[1:]
    breaks = np.flatnonzero((tear > 0.49) | ~same_rate(rate[1:], rate[:-1])) + 1
    yield from np.split(rows, breaks) if len(rows) else ()


def _segment(samples: np.ndarray, found: Headers, run: np.ndarray) -> Segment:
    marks = np.r_[0, np.cumsum(found.count[run[:-1]])]
    return Segment(samples, float(found.rate[run[0]]), marks, found.start[run])


def _decoded(content: np.ndarray, found: Headers, run: np.ndarray) -> tuple[np.ndarray | None, bool]:
    """The samples of consecutive records, if they can be had, and whether they passed their checks."""
    count = int(found.count[run].sum())
    firsts, stops = found.offset[run], found.offset[run] + found.length[run]
    is_regular = not (found.is_bare[run].any() or found.overflows[run].any())
    if is_regular and (firsts[1:] == stops[:-1]).all():
        return _unpacked(content[firsts[0] : stops[-1]], count)
    records = [content[first:stop] for first, stop in zip(firsts, stops, strict=True)]
    for place in np.flatnonzero(found.overflows[run]):
        records[place] = _with_legal_fraction(records[place])
    if found.is_bare[run].any():
        return _decoded_bare(records, count)
    return _unpacked(np.concatenate(records), count)


def _with_legal_fraction(record: np.ndarray) -> np.ndarray:
    """Some loggers write a whole second as 10000 ten-thousandths, which libmseed refuses.

    The times that count are those in `Headers`, so 9999 does no harm.
    """
    mended = record.copy()
    mended[28:30] = tuple((9999).to_bytes(2, byte_order(record)))
    return mended


def _decoded_bare(records: list[np.ndarray], count: int) -> tuple[np.ndarray | None, bool]:
    """Records that state no encoding are used only if Steim's own check confirms the guess."""
    for encoding in (_STEIM_1, _STEIM_2):
        completed = b"".join(_with_blockette_1000(record, encoding) for record in records)
        samples, sound = _unpacked(np.frombuffer(completed, np.uint8), count)
        if sound:
            return samples, True
    return None, False


def _with_blockette_1000(record: np.ndarray, encoding: int) -> bytes:
    """Twice as long, since the samples may begin right after the fixed header."""
    order = byte_order(record)
    header = bytearray(record[:_HEADER])
    data = record[max(int.from_bytes(header[44:46], order), _HEADER) :].tobytes()
    header[39] = 1  # the count of blockettes, and then where the samples and the first blockette are
    header[44:48] = _FRAME.to_bytes(2, order) + _HEADER.to_bytes(2, order)
    power = len(record).bit_length()
    blockette = (1000).to_bytes(2, order) + bytes([0, 0, encoding, order == "big", power, 0])
    return (bytes(header + blockette).ljust(_FRAME, b"\0") + data).ljust(2**power, b"\0")


def _unpacked(packed: np.ndarray, count: int) -> tuple[np.ndarray | None, bool]:
    import pymseed  # whose decoder, unlike ObsPy's, may run on several threads

    pymseed.clear_error_messages()
    try:
        traces = pymseed.MS3TraceList.from_buffer(packed, unpack_data=True)
    except pymseed.PymseedError:
        return None, False
    parts = [part.take_np_datasamples() for trace in traces for part in trace]
    if len(parts) != 1 or len(parts[0]) != count or parts[0].dtype.kind not in "if":
        return None, False
    return parts[0], not any("integrity" in message for message in pymseed.get_error_messages())

"""The place, time and channel of every record in miniSEED.

ObsPy and libmseed join records that are up to half a sample out and forget their own times, so a drifting
clock adds up. Asking them record by record takes longer than all the rest of the processing.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...analysis.compiling import compiled
from .spans import Code, is_plausible

_HEADER = 48
_COLUMNS = 9
_SHORTEST = 6  # a record's length is two to a power
_LONGEST = 24
_LONGEST_UNSTATED = 16
_VERSION_3 = b"MS\x03"
_SEARCHED_AT_ONCE = 4096


@dataclass(frozen=True)
class Headers:
    """One element for each record that holds samples."""

    offset: np.ndarray
    length: np.ndarray
    start: np.ndarray
    count: np.ndarray
    rate: np.ndarray
    channel: np.ndarray
    """Its place in `codes`."""
    is_bare: np.ndarray
    """It has no blockette 1000, and so states neither its length nor its encoding."""
    overflows: np.ndarray
    """Its fraction of a second is past 9999 ten-thousandths."""
    codes: list[Code]
    stray_bytes: int
    """Those that belong to no whole record."""


def is_version_3(content: np.ndarray) -> bool:
    return content[:3].tobytes() == _VERSION_3


def headers(content: np.ndarray, within: int | None = None) -> Headers:
    """`within` leaves out the records that start after so many bytes."""
    stop = len(content) if within is None else min(within, len(content))
    if is_version_3(content):
        return _version_3(content, stop)
    (content := content.view()).flags.writeable = False  # one type, so that Numba compiles once
    table, stray = _walk(content, stop)
    offset, length, micros, count, factor, multiplier, exact_bits, is_bare, fraction = table.T
    nominal = np.prod([np.abs(part) ** np.sign(part).astype(float) for part in (factor, multiplier)], axis=0)
    with np.errstate(invalid="ignore"):  # the bits may be a signalling NaN
        exact = exact_bits.astype(np.uint32).view(np.float32).astype(float)
    # A rate such as 0.1 Hz is exact as a fraction, but not in single precision.
    rate = np.where((exact > 0) & (exact != nominal.astype(np.float32)), exact, nominal * (factor != 0))
    sampled = (count > 0) & (rate > 0)  # as opposed to logs and the like
    keep = sampled & is_plausible(micros / 1e6, count, rate)
    stray += int(length[sampled & ~keep].sum())
    names = np.ascontiguousarray(content[offset[keep, None] + np.arange(8, 20)]).view("V12").ravel()
    changes = np.flatnonzero(np.r_[True, names[1:] != names[:-1]][: len(names)])
    codes, channel = _numbered([_code(name.tobytes()) for name in names[changes]])
    channel = np.repeat(channel, np.diff(np.r_[changes, len(names)]))
    columns = (offset, length, micros / 1e6, count, rate, is_bare > 0, fraction > 9999)
    offset, length, start, count, rate, is_bare, overflows = (column[keep] for column in columns)
    return Headers(offset, length, start, count, rate, channel, is_bare, overflows, codes, stray)


def byte_order(record: np.ndarray) -> Literal["big", "little"]:
    """Of a header of version 2."""
    (record := record.view()).flags.writeable = False
    return "big" if _is_big_endian(record, 0) else "little"


def _code(name: bytes) -> Code:
    text = name.decode("latin-1").replace("\0", " ")
    return Code(text[10:].strip(), text[:5].strip(), text[5:7].strip(" -"), text[7:10].strip().upper())


def _numbered(codes: list[Code]) -> tuple[list[Code], np.ndarray]:
    places = {code: place for place, code in enumerate(dict.fromkeys(codes))}
    return list(places), np.array([places[code] for code in codes], int)


def _version_3(content: np.ndarray, stop: int) -> Headers:
    import pymseed

    rows, codes, offset, stray = [], [], 0, 0
    while offset < stop:
        try:
            record = pymseed.MS3Record.parse(content[offset:], validate_crc=False)
            code = Code(*pymseed.sourceid2nslc(record.sourceid))
        except (pymseed.PymseedError, ValueError):
            following = _next_version_3(content, offset + 1, stop)
            stray += int(np.count_nonzero(content[offset:following]))
            offset = following
            continue
        start, count, rate = record.starttime / 1e9, record.samplecnt, record.samprate
        # No encoding packs two samples into a byte, and the decoder sets aside room for all that are claimed.
        if 0 < count <= 2 * record.reclen and is_plausible(start, count, rate):
            rows.append((offset, record.reclen, start, count, rate))
            codes.append(code)
        elif count and rate:
            stray += record.reclen
        offset += record.reclen
    place, length, start, count, rate = np.reshape(rows, (-1, 5)).T
    names, channel = _numbered(codes)
    never = np.zeros(len(rows), bool)
    return Headers(
        place.astype(int),
        length.astype(int),
        start,
        count.astype(int),
        rate,
        channel,
        never,
        never,
        names,
        stray,
    )


def _next_version_3(content: np.ndarray, first: int, stop: int) -> int:
    for at in range(first, stop, _SEARCHED_AT_ONCE):
        found = content[at : at + _SEARCHED_AT_ONCE + len(_VERSION_3)].tobytes().find(_VERSION_3)
        if found >= 0:
            return at + found
    return stop


@compiled()
def _number(content: np.ndarray, at: int, size: int, big: bool, signed: bool) -> int:
    value = 0
    for byte in range(size):
        value = value * 256 + np.int64(content[at + (byte if big else size - 1 - byte)])
    return int(value - (1 << 8 * size) if signed and value >> (8 * size - 1) else value)


@compiled()
def _walk(content: np.ndarray, stop: int) -> tuple[np.ndarray, int]:
    """A row for each record of SEED 2.4, stepping over whatever lies between them."""
    table, rows, at, stray = np.empty((1024, _COLUMNS), np.int64), 0, 0, 0
    while at < stop:
        if rows == len(table):
            table = np.concatenate((table, table))
        if at + _HEADER <= len(content) and _parse(content, at, table[rows]):
            at, rows = at + table[rows, 1], rows + 1
        elif _is_noise_record(content, at):
            at += _HEADER
        else:
            stray += content[at] != 0 and content[at] != 32
            at += 1
    return table[:rows], stray


@compiled()
def _is_noise_record(content: np.ndarray, at: int) -> bool:
    """SEED pads with records that hold a sequence number and then blanks."""
    if at + _HEADER > len(content):
        return False
    for place in range(_HEADER):
        byte = content[at + place]
        if not (48 <= byte <= 57 if place < 6 else byte == 32):
            return False
    return True


@compiled()
def _is_big_endian(content: np.ndarray, at: int) -> bool:
    return bool(1900 <= _number(content, at + 20, 2, True, False) <= 2100 and content[at + 22] <= 1)


@compiled()
def _is_header(content: np.ndarray, at: int) -> bool:
    quality = content[at + 6]
    if quality != 68 and quality != 77 and quality != 81 and quality != 82:  # D, M, Q, R
        return False
    for byte in content[at : at + 6]:
        if not (48 <= byte <= 57 or byte == 32 or byte == 0):
            return False
    big = _is_big_endian(content, at)
    year, day = _number(content, at + 20, 2, big, False), _number(content, at + 22, 2, big, False)
    hour, minute, second = content[at + 24], content[at + 25], content[at + 26]
    return bool(1900 <= year <= 2100 and 1 <= day <= 366 and hour < 24 and minute < 60 and second <= 60)


@compiled()
def _unstated_length(content: np.ndarray, at: int) -> int:
    """The first power of two that leads to another record or to the end, or 0."""
    for power in range(_SHORTEST, _LONGEST_UNSTATED + 1):
        following = at + (1 << power)
        if following + _HEADER > len(content):
            return 1 << power if following <= len(content) else 0
        if _is_header(content, following) or _is_noise_record(content, following):
            return 1 << power
    return 0


@compiled()
def _parse(content: np.ndarray, at: int, row: np.ndarray) -> bool:
    if not _is_header(content, at):
        return False
    big = _is_big_endian(content, at)
    year, day = _number(content, at + 20, 2, big, False), _number(content, at + 22, 2, big, False)
    hour, minute, second = content[at + 24], content[at + 25], content[at + 26]
    days = 365 * (year - 1970) + (year - 1969) // 4 - (year - 1901) // 100 + (year - 1601) // 400 + day - 1
    micros = (((days * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000
    row[8] = _number(content, at + 28, 2, big, False)
    micros += 100 * row[8]
    if not content[at + 36] & 2:  # the time correction has not been applied
        micros += 100 * _number(content, at + 40, 4, big, True)
    length, row[6] = 0, 0
    blockette, previous = _number(content, at + 46, 2, big, False), _HEADER - 1
    while previous < blockette <= len(content) - at - 8:
        kind = _number(content, at + blockette, 2, big, False)
        if kind == 1000 and _SHORTEST <= content[at + blockette + 6] <= _LONGEST:
            length = 1 << np.int64(content[at + blockette + 6])
        elif kind == 1001:
            micros += _number(content, at + blockette + 5, 1, big, True)
        elif kind == 100:
            row[6] = _number(content, at + blockette + 4, 4, big, False)
        blockette, previous = _number(content, at + blockette + 2, 2, big, False), blockette
    row[7] = length == 0
    if length == 0:
        length = _unstated_length(content, at)
    row[0], row[1], row[2], row[3] = at, length, micros, _number(content, at + 30, 2, big, False)
    row[4], row[5] = _number(content, at + 32, 2, big, True), _number(content, at + 34, 2, big, True)
    return bool(0 < length <= len(content) - at)

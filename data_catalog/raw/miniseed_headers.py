"""The place, time and channel of every record in miniSEED.

ObsPy and libmseed join records that are up to half a sample out and forget their own times, so a drifting
clock adds up. Asking them record by record takes longer than all the rest of the processing.
"""

from dataclasses import dataclass

import numpy as np

from ...analysis.compiling import compiled
from .spans import Code

_HEADER = 48
_COLUMNS = 7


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
    codes: list[Code]
    stray_bytes: int
    """Those that belong to no whole record."""


def is_version_3(content: np.ndarray) -> bool:
    return content[:3].tobytes() == b"MS\x03"


def headers(content: np.ndarray) -> Headers:
    if is_version_3(content):
        return _version_3(content)
    (content := content.view()).flags.writeable = False  # one type, so that Numba compiles once
    table, stray = _walk(content)
    offset, length, micros, count, factor, multiplier, exact_bits = table.T
    nominal = np.prod([np.abs(part) ** np.sign(part).astype(float) for part in (factor, multiplier)], axis=0)
    exact = exact_bits.astype(np.uint32).view(np.float32).astype(float)
    # A rate such as 0.1 Hz is exact as a fraction, but not in single precision.
    rate = np.where((exact > 0) & (exact != nominal.astype(np.float32)), exact, nominal * (factor != 0))
    keep = (count > 0) & (rate > 0) & np.isfinite(rate)
    names = np.ascontiguousarray(content[offset[keep, None] + np.arange(8, 20)]).view("V12").ravel()
    changes = np.flatnonzero(np.r_[True, names[1:] != names[:-1]][: len(names)])
    codes, channel = _numbered([_code(name.tobytes()) for name in names[changes]])
    channel = np.repeat(channel, np.diff(np.r_[changes, len(names)]))
    return Headers(
        offset[keep], length[keep], micros[keep] / 1e6, count[keep], rate[keep], channel, codes, stray
    )


def _code(name: bytes) -> Code:
    text = name.decode("latin-1").replace("\0", " ")
    return Code(text[10:].strip(), text[:5].strip(), text[5:7].strip(" -"), text[7:10].strip().upper())


def _numbered(codes: list[Code]) -> tuple[list[Code], np.ndarray]:
    places = {code: place for place, code in enumerate(dict.fromkeys(codes))}
    return list(places), np.array([places[code] for code in codes], int)


def _version_3(content: np.ndarray) -> Headers:
    import pymseed

    rows, codes, offset, stray = [], [], 0, 0
    while offset < len(content):
        try:
            record = pymseed.MS3Record.parse(content[offset:], validate_crc=False)
            code = Code(*pymseed.sourceid2nslc(record.sourceid))
        except (pymseed.PymseedError, ValueError):
            skip = content[offset + 1 : offset + 2**20].tobytes().find(b"MS\x03") + 1 or 2**20 - 3
            offset, stray = offset + skip, stray + min(skip, len(content) - offset)
            continue
        if record.samplecnt and record.samprate > 0:
            rows.append((offset, record.reclen, record.starttime / 1e9, record.samplecnt, record.samprate))
            codes.append(code)
        offset += record.reclen
    place, length, start, count, rate = np.reshape(rows, (-1, 5)).T
    names, channel = _numbered(codes)
    return Headers(
        place.astype(int), length.astype(int), start, count.astype(int), rate, channel, names, stray
    )


@compiled()
def _number(content: np.ndarray, at: int, size: int, big: bool, signed: bool) -> int:
    value = 0
    for byte in range(size):
        value = value * 256 + np.int64(content[at + (byte if big else size - 1 - byte)])
    return int(value - (1 << 8 * size) if signed and value >> (8 * size - 1) else value)


@compiled()
def _walk(content: np.ndarray) -> tuple[np.ndarray, int]:
    """A row for each record of SEED 2.4, stepping over whatever lies between them."""
    table, rows, at, stray = np.empty((1024, _COLUMNS), np.int64), 0, 0, 0
    while at < len(content):
        if rows == len(table):
            table = np.concatenate((table, table))
        if at + _HEADER <= len(content) and _parse(content, at, table[rows]):
            at, rows = at + table[rows, 1], rows + 1
        else:
            stray += content[at] != 0 and content[at] != 32
            at += 1
    return table[:rows], stray


@compiled()
def _parse(content: np.ndarray, at: int, row: np.ndarray) -> bool:
    quality = content[at + 6]
    if quality != 68 and quality != 77 and quality != 81 and quality != 82:  # D, M, Q, R
        return False
    for byte in content[at : at + 6]:
        if not (48 <= byte <= 57 or byte == 32 or byte == 0):
            return False
    big = 1900 <= _number(content, at + 20, 2, True, False) <= 2100 and content[at + 22] <= 1
    year, day = _number(content, at + 20, 2, big, False), _number(content, at + 22, 2, big, False)
    hour, minute, second = content[at + 24], content[at + 25], content[at + 26]
    if not (1900 <= year <= 2100 and 1 <= day <= 366 and hour < 24 and minute < 60 and second <= 60):
        return False
    days = 365 * (year - 1970) + (year - 1969) // 4 - (year - 1901) // 100 + (year - 1601) // 400 + day - 1
    micros = (((days * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000
    micros += 100 * _number(content, at + 28, 2, big, False)
    if not content[at + 36] & 2:  # the time correction has not been applied
        micros += 100 * _number(content, at + 40, 4, big, True)
    length, row[6] = 0, 0
    blockette, previous = _number(content, at + 46, 2, big, False), _HEADER - 1
    while previous < blockette <= len(content) - at - 8:
        kind = _number(content, at + blockette, 2, big, False)
        if kind == 1000 and 6 <= content[at + blockette + 6] <= 24:
            length = 1 << np.int64(content[at + blockette + 6])
        elif kind == 1001:
            micros += _number(content, at + blockette + 5, 1, big, True)
        elif kind == 100:
            row[6] = _number(content, at + blockette + 4, 4, big, False)
        blockette, previous = _number(content, at + blockette + 2, 2, big, False), blockette
    row[0], row[1], row[2], row[3] = at, length, micros, _number(content, at + 30, 2, big, False)
    row[4], row[5] = _number(content, at + 32, 2, big, True), _number(content, at + 34, 2, big, True)
    return bool(0 < length <= len(content) - at)

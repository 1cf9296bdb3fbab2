"""Records in GSE2, alone or within a GSE or IMS message."""

import io
import math
import re
from typing import Any, BinaryIO

from ..readers.records import UnreadableError
from .pieces import Piece, piece_of, read_with_obspy
from .spans import Code

_START = re.compile(rb"^(?=WID2 \d{4}/)", re.MULTILINE)
_END = re.compile(rb"^CHK2 .*", re.MULTILINE)
_LINE = 80


def recognises(head: bytes) -> bool:
    return bool(_START.search(head))


def pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    found = []
    for section in _START.split(file.read())[1:]:
        (trace,) = read_with_obspy(io.BytesIO(_checked(section)), "GSE2", remarks)
        stats = trace.stats
        code = Code(stats.network, stats.station, "", stats.channel.upper())
        found.append(piece_of(trace, code)._replace(sensor=_sensor(stats.gse2)))
    return found


def _checked(section: bytes) -> bytes:
    """ObsPy's decoder trusts the count of samples, and overruns its buffer on a line past 80 letters."""
    end = _END.search(section)
    if not end or int(section[48:56]) > len(section):
        raise UnreadableError("is cut off")
    first, *lines = (line.rstrip() for line in section[: end.end()].split(b"\n"))
    if first[44:47] != b"CM6":
        return b"\n".join([first, *lines, b""])
    data = lines.index(b"DAT2")
    station = [line for line in lines[:1] if line.startswith(b"STA2")]
    packed = b"".join(lines[data + 1 : -1])
    wrapped = [packed[at : at + _LINE] for at in range(0, len(packed), _LINE)]
    return b"\n".join([first, *station, b"DAT2", *wrapped, lines[-1][:_LINE], b""])


def _sensor(header: Any) -> dict[str, Any]:
    """`vang` is measured from the upward vertical, as SAC's `cmpinc` is. Both angles are -1 if unknown."""
    stated = (header.get(key) for key in ("lat", "lon", "elev"))
    latitude, longitude, kilometres = (math.nan if value is None else value for value in stated)
    elevation = 1000 * kilometres if kilometres != -0.999 else math.nan
    is_placed = abs(latitude) <= 90 and abs(longitude) <= 360
    azimuth = header.hang if header.hang >= 0 else None
    incidence = header.vang if header.vang >= 0 else None
    return {
        "position": (latitude, longitude, elevation) if is_placed else None,
        "azimuth": azimuth,
        "dip": None if incidence is None else incidence - 90,
        "idep": None,
        "cmpinc": incidence,
        "cmpaz": azimuth,
    }

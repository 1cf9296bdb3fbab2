"""Records in the packets of the Reftek 130."""

import io
import re
from typing import BinaryIO

from .pieces import Piece, band_code, piece_of, read_with_obspy
from .spans import Code

_PACKET = 1024
# The kind of packet, the experiment, the year, the unit and the time. All but the unit are decimal digits.
_PACKET_START = re.compile(rb"(AD|CD|DS|DT|EH|ET|FD|OM|SC|SH)(..)..(.{6})", re.DOTALL)
_WITH_SAMPLES = (b"EH", b"DT")


def recognises(head: bytes) -> bool:
    """Files of the logger's state of health hold no samples."""
    starts = [_PACKET_START.match(head, at) for at in range(0, len(head) - _PACKET + 1, _PACKET)]
    kinds = [found[1] if found and (found[2] + found[3]).hex().isdigit() else None for found in starts]
    return all(kinds[:2]) and any(kind in _WITH_SAMPLES for kind in kinds)


def pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    content = file.read()
    if spare := len(content) % _PACKET:
        remarks.append("the end is cut off, and the whole packets were used")
        content = content[:-spare]
    said: list[str] = []
    stream = read_with_obspy(io.BytesIO(content), "REFTEK130", said, sort_permuted_package_sequence=True)
    remarks += [text for text in said if "No channel code" not in text]  # which is answered below
    found = []
    for trace in stream:
        stats = trace.stats
        number = int(stats.reftek130.channel_number)
        code = Code("", stats.station, "", stats.channel.strip().upper())
        if stats.reftek130.channel_code[number] is None:
            remarks.append("the channels have no codes, so each sensor's three are taken as Z, N and E")
            sensor, axis = divmod(number, 3)
            location = f"{sensor + 1:02}" if sensor else ""
            code = Code("", stats.station, location, f"{band_code(stats.sampling_rate)}H{'ZNE'[axis]}")
        found.append(piece_of(trace, code))
    return found

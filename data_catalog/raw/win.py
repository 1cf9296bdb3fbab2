"""Records in WIN: a block for each second, which holds a packet for each channel. It names no station.

ObsPy joins a channel's packets across any gap, and is slow. So the times are read here, and it is given only
the packets that are wanted.
"""

import io
import itertools
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import BinaryIO, NamedTuple

from ..readers.unpacking import check_size
from .pieces import UNNAMED, Piece, read_with_obspy

_BLOCK_HEADER = 10
_PACKET_HEADER = 8  # with the first sample


class _Packet(NamedTuple):
    """One second of one channel."""

    label: str
    time: float
    rate: int
    block: int
    first_byte: int
    stop_byte: int


def recognises(head: bytes) -> bool:
    return bool(_block(head, 0))


def pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    check_size(file.seek(0, io.SEEK_END))
    file.seek(0)
    content = file.read()
    packets = list(_packets(content))
    remarks.append("the times may be local, as JST is usual, and are taken as UTC")
    if content[packets[-1].stop_byte :].strip(b"\0"):
        remarks.append("the end is cut off or damaged, and the whole seconds before it were used")
    return [_piece(run) for run in _runs(packets)]


def selected(file: BinaryIO, labels: set[str], start: float, end: float) -> list[Piece]:
    content = file.read()
    wanted = [one for one in _packets(content) if one.label in labels and start - 1 < one.time < end]
    found = []
    for run in _runs(wanted):
        blocks = b"".join(_alone(content, packet) for packet in run)
        (trace,) = read_with_obspy(io.BytesIO(blocks), "WIN", [])
        found.append(_piece(run)._replace(samples=trace.data))
    return found


def _piece(run: list[_Packet]) -> Piece:
    return Piece(run[0].label, UNNAMED, run[0].time, float(run[0].rate), run[0].rate * len(run))


def _alone(content: bytes, packet: _Packet) -> bytes:
    """A block of this packet only."""
    body = content[packet.first_byte : packet.stop_byte]
    time = content[packet.block + 4 : packet.block + _BLOCK_HEADER]
    return (_BLOCK_HEADER + len(body)).to_bytes(4, "big") + time + body


def _runs(packets: list[_Packet]) -> Iterator[list[_Packet]]:
    by_label = defaultdict(list)
    for packet in packets:
        by_label[packet.label].append(packet)
    for own in by_label.values():
        # Time less place is constant for as long as no second is missing.
        for _, run in itertools.groupby(enumerate(own), lambda one: (one[1].time - one[0], one[1].rate)):
            yield [packet for _, packet in run]


def _packets(content: bytes) -> Iterator[_Packet]:
    at = 0
    while packets := _block(content, at):
        yield from packets
        at = packets[-1].stop_byte


def _block(content: bytes, block: int) -> list[_Packet]:
    """None unless it has a date and its packets fill it exactly."""
    stop = block + int.from_bytes(content[block : block + 4], "big")
    if not block + _BLOCK_HEADER < stop <= len(content):
        return []
    try:
        time = datetime.strptime(content[block + 4 : block + _BLOCK_HEADER].hex(" "), "%y %m %d %H %M %S")
    except ValueError:
        return []
    seconds = time.replace(tzinfo=UTC).timestamp()
    packets = []
    at = block + _BLOCK_HEADER
    while at + _PACKET_HEADER <= stop:
        width, rate = divmod(int.from_bytes(content[at + 2 : at + 4], "big"), 4096)
        if width > 4 or not rate:
            return []
        size = _PACKET_HEADER + ((rate - 1) * width if width else rate // 2)  # 0 stands for half a byte
        packets.append(_Packet(content[at : at + 2].hex(), seconds, rate, block, at, at + size))
        at += size
    return packets if at == stop else []

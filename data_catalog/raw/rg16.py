"""Records of Fairfield's nodes, in RG16. A file may hold a month, so only the wanted times are decoded."""

import io
from typing import Any, BinaryIO, cast

from ..readers.records import UnreadableError
from .pieces import Piece, piece_of, read_with_obspy
from .spans import Code

# SEG-D's sensor types. The in-line and cross-line geophones point wherever the node was turned.
_VERTICAL = "2"
_IN_LINE = "3"
_CHANNELS = {"1": "DH", _VERTICAL: "PZ", _IN_LINE: "P1", "4": "P2"}


class _StrictFile(io.BufferedIOBase):
    """Fails at its end, past which ObsPy would go on making as many traces as the header claims."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int | None = -1) -> bytes:
        content = self._file.read(-1 if size is None else size)
        if len(content) < (size or 0):
            raise UnreadableError("is cut off")
        return content


def _strict(file: BinaryIO) -> BinaryIO:
    return cast(BinaryIO, _StrictFile(file))


def recognises(head: bytes) -> bool:
    """By the sample format, the maker and the version."""
    return head[2:4] == b"\x80\x58" and head[16:17] == b"\x20" and head[42:44] == b"\x01\x06"


def pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    stream = read_with_obspy(_strict(file), "RG16", remarks, headonly=True)
    vertical = _vertical(stream)
    if vertical != _VERTICAL:
        remarks.append("the only geophone is taken to be vertical")
    return [_piece(trace, vertical) for trace in stream]


def selected(file: BinaryIO, labels: set[str], start: float, end: float) -> list[Piece]:
    from obspy import UTCDateTime

    stream = read_with_obspy(
        _strict(file), "RG16", [], starttime=UTCDateTime(start), endtime=UTCDateTime(end)
    )
    vertical = _vertical(stream)
    found = (_piece(trace, vertical) for trace in stream)
    return [piece for piece in found if piece.label in labels]


def _vertical(stream: Any) -> str:
    """The sensor type of the vertical. Nodes with one geophone call it in-line."""
    kinds = {trace.stats.channel[2:] for trace in stream}
    return _IN_LINE if kinds == {_IN_LINE} else _VERTICAL


def _piece(trace: Any, vertical: str) -> Piece:
    """The network is the receiver line, the station its point, and the location the point's index."""
    stats = trace.stats
    band, kind = stats.channel[0], stats.channel[2:]
    if kind == vertical:
        kind = _VERTICAL
        if len(trace.data):
            trace.data = -trace.data  # SEG counts downward motion as positive
    channel = band + _CHANNELS.get(kind, f"Y{kind}")
    return piece_of(trace, Code(stats.network, stats.station, stats.location, channel))

"""Records of exploration seismographs, in SEG-2 and SEG-Y. Both number their traces and name no station."""

import io
import struct
from datetime import UTC, datetime
from typing import Any, BinaryIO

from ..readers.records import UnreadableError
from .pieces import UNNAMED, Piece, piece_of, read_with_obspy

_SEG2_ORDERS = {b"\x55\x3a\x01\x00": "<", b"\x3a\x55\x00\x01": ">"}
_SEG2_SAMPLE_BYTES = {1: 2, 2: 4, 3: 2.5, 4: 4, 5: 8}
_SEGY_HEADER_BYTES = 3600
_SEGY_SAMPLE_TYPES = (1, 2, 3, 5)  # IBM floats, integers of 4 and 2 bytes, IEEE floats
_UNDATED = "no date is given, so the traces are taken to start in 1970"
_LOCAL_TIME = "the times may be local, and are taken as UTC"


def is_seg2(head: bytes) -> bool:
    return head[:4] in _SEG2_ORDERS


def seg2_pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    _check_seg2_sizes(content := file.read())
    # ObsPy always warns that makers add fields of their own, and of the DELAY that is applied below.
    stream = read_with_obspy(io.BytesIO(content), "SEG2", [])
    found = []
    for trace in stream:
        header = trace.stats.seg2
        trace.data = trace.data * trace.stats.calib  # the gain differs from trace to trace
        start = _seg2_trigger(trace, remarks) + float(header.get("DELAY", 0))
        found.append(piece_of(trace, UNNAMED, header.get("CHANNEL_NUMBER", "0"))._replace(start=start))
    return _numbered(found)


def _check_seg2_sizes(content: bytes) -> None:
    """ObsPy would shorten a cut-off trace without a word, and read one block for any number of pointers."""
    order = _SEG2_ORDERS[content[:4]]
    (traces,) = struct.unpack_from(order + "H", content, 6)
    total = 0
    for pointer in struct.unpack_from(f"{order}{traces}I", content, 32):
        header_bytes, samples, kind = struct.unpack_from(order + "2xH4xIB", content, pointer)
        size = header_bytes + samples * _SEG2_SAMPLE_BYTES[kind]
        total += size
        if header_bytes < 32 or max(pointer + size, total) > len(content):
            raise UnreadableError("is cut off or damaged")


def _seg2_trigger(trace: Any, remarks: list[str]) -> float:
    """The standard has only local time, to the second. Some makers add UTC and microseconds."""
    header = trace.stats.seg2
    fraction = float(header.get("ACQUISITION_TIME_MICROSECONDS", 0)) / 1e6
    if "ACQUISITION_DATE_UTC" in header and "ACQUISITION_TIME_UTC" in header:
        text = f"{header.ACQUISITION_DATE_UTC} {header.ACQUISITION_TIME_UTC}"
        return datetime.strptime(text, "%d/%b/%Y %H:%M:%S").replace(tzinfo=UTC).timestamp() + fraction
    stated = trace.stats.starttime.timestamp
    remarks.append(_LOCAL_TIME if stated else _UNDATED)
    return stated + fraction


def is_segy(head: bytes) -> bool:
    """It has no signature, so its file header must be plausible and agree with the first trace's."""
    if len(head) < _SEGY_HEADER_BYTES + 240:
        return False
    for order in "><":
        samples, sample_type = struct.unpack_from(order + "H2xh", head, 3220)
        (in_trace,) = struct.unpack_from(order + "H", head, _SEGY_HEADER_BYTES + 114)
        if sample_type in _SEGY_SAMPLE_TYPES and samples == in_trace > sample_type:
            return True
    return False


def segy_pieces(file: BinaryIO, remarks: list[str]) -> list[Piece]:
    stream = read_with_obspy(file, "SEGY", remarks)
    usual_microseconds = stream.stats.binary_file_header.sample_interval_in_microseconds
    found = []
    for trace in stream:
        header = trace.stats.segy.trace_header
        # It is in microseconds, despite the name. Where it is 0, ObsPy takes 1 s.
        microseconds = header.sample_interval_in_ms_for_this_trace or usual_microseconds
        if microseconds <= 0:
            raise UnreadableError("gives no sampling interval")
        if header.year_data_recorded <= 0:
            remarks.append(_UNDATED)
        elif header.time_basis_code in (1, 3):
            remarks.append(_LOCAL_TIME)
        piece = piece_of(trace, UNNAMED, str(header.trace_number_within_the_original_field_record))
        found.append(piece._replace(start=piece.start + _segy_delay(header), rate=1e6 / microseconds))
    return _numbered(found)


def _segy_delay(header: Any) -> float:
    """In seconds. A negative scalar is a divisor."""
    scalar = header.scalar_to_be_applied_to_times
    if abs(scalar) not in (10, 100, 1000, 10000):  # before revision 1 these bytes were anyone's
        scalar = 1
    milliseconds = header.delay_recording_time * (scalar if scalar > 0 else -1 / scalar)
    return milliseconds / 1000


def _numbered(found: list[Piece]) -> list[Piece]:
    """By their place in the file, unless each has a channel number that tells it from the others."""
    distinct = {(piece.label, piece.start) for piece in found}
    if len(distinct) == len(found) and all(piece.label != "0" for piece in found):
        return found
    return [piece._replace(label=str(place)) for place, piece in enumerate(found, 1)]

"""The formats of records that ObsPy decodes. It is never asked to guess one, since it would try pickle."""

import math
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...analysis.correlating.segments import Segment
from ..readers.records import UnreadableError
from . import gcf, gse2, reftek, rg16, seg, win
from .pieces import Piece
from .spans import Span, is_plausible


class RecordFormat(NamedTuple):
    """How one format is told from a file's first bytes, and read."""

    recognises: Callable[[bytes], bool]
    pieces: Callable[[BinaryIO, list[str]], list[Piece]]
    """All that a file holds. What was assumed or left out joins the list."""
    selected: Callable[[BinaryIO, set[str], float, float], list[Piece]] | None = None
    """Some labels between two times, for a format whose `pieces` leaves the samples out."""


# Those with the surest marks come first.
FORMATS = {
    "SEG-2": RecordFormat(seg.is_seg2, seg.seg2_pieces),
    "RG16": RecordFormat(rg16.recognises, rg16.pieces, rg16.selected),
    "Reftek": RecordFormat(reftek.recognises, reftek.pieces),
    "WIN": RecordFormat(win.recognises, win.pieces, win.selected),
    "GSE2": RecordFormat(gse2.recognises, gse2.pieces),
    "SEG-Y": RecordFormat(seg.is_segy, seg.segy_pieces),
    "GCF": RecordFormat(gcf.recognises, gcf.pieces),
}


def format_of(head: bytes) -> str:
    """Its key in `FORMATS`, or empty."""
    return next((name for name, known in FORMATS.items() if known.recognises(head)), "")


def all_pieces(name: str, file: BinaryIO, remarks: list[str]) -> list[Piece]:
    found = _guarded(name, FORMATS[name].pieces, file, remarks)
    found = [piece for piece in found if piece.length]
    if not found:
        raise UnreadableError(f"is {name} without samples")
    if not all(piece.rate > 0 and is_plausible(piece.start, piece.length, piece.rate) for piece in found):
        raise UnreadableError(f"is {name} with an impossible time or sampling rate")
    return found


def selected_pieces(name: str, file: BinaryIO, labels: set[str], start: float, end: float) -> list[Piece]:
    selected = FORMATS[name].selected
    assert selected
    return _guarded(name, selected, file, labels, start, end)


def _guarded(name: str, read: Callable[..., list[Piece]], *arguments: Any) -> list[Piece]:
    try:
        return read(*arguments)
    except UnreadableError:
        raise
    except Exception as error:  # ObsPy's parsers raise many kinds
        if isinstance(error, OSError) and error.errno:
            raise  # the disk's fault, not the file's
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise UnreadableError(f"is not readable as {name} ({cause})") from None


def spans(name: str, found: Sequence[Piece]) -> list[Span]:
    """Pieces that follow one another make one span."""
    result: list[Span] = []
    for piece in sorted(found, key=lambda piece: (piece.label, piece.start)):
        end = piece.start + piece.length / piece.rate
        span = Span(piece.code, piece.start, end, piece.rate, 0, 0, f"{name}:{piece.label}")
        if result and _follows(result[-1], span):
            result[-1] = result[-1]._replace(end=end)
        else:
            result.append(span)
    return result


def _follows(first: Span, second: Span) -> bool:
    is_alike = first.sample_type == second.sample_type and first.rate == second.rate
    return is_alike and abs(second.start - first.end) * first.rate < 0.5


def sensor(found: Sequence[Piece]) -> dict[str, Any] | None:
    """What holds for the whole file: all of it for one channel, and the position for one station."""
    first = found[0].sensor
    if not first or all(repr(piece.sensor) == repr(first) for piece in found):
        return first
    if len({piece.code[:2] for piece in found}) == 1:
        return dict.fromkeys(first) | {"position": first["position"]}
    return None


def segments(found: Sequence[Piece], labels: set[str], start: float, end: float) -> list[Segment]:
    result = []
    for piece in found:
        if piece.label in labels and piece.samples is not None:
            first = max(math.floor((start - piece.start) * piece.rate), 0)
            stop = max(math.ceil((end - piece.start) * piece.rate), 0)
            times = np.array([piece.start + first / piece.rate])
            with np.errstate(invalid="ignore"):  # a signalling NaN
                samples = piece.samples[first:stop].astype(float)  # which holds 32-bit counts exactly
            result.append(Segment(samples, piece.rate, np.zeros(1, int), times))
    return result

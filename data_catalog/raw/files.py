"""Telling what a file is from its content, and reading samples from the files of one channel."""

import io
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...analysis.checks import InputError, counted, some_of
from ...analysis.correlating.segments import Interval, Segment
from ..readers import sac_text, unpacking
from ..readers.records import UnreadableError
from ..readers.sac_header import HEADER_BYTES, is_sac, read_header
from ..station_tables import inventories
from . import miniseed, obspy_formats, sac
from .pieces import Piece
from .recent import RecentResults
from .spans import Code, Span

EDITION = 3
"""Raised when a scan of the same file would say more, so that stored scans are made again."""

_RECORD_NAME = re.compile(
    r"\.(m(ini)?seed\d?|msd?|sac|gse2?|se?g[2y]|gcf|rt130|fcnt|D\.\d{4}\.\d{3})(\.gz)?$", re.IGNORECASE
)
_OTHER_PACKING = (b"BZh", b"\xfd7zXZ")
_HEAD_BYTES = 65536
_KNOWN = f"miniSEED or SAC, nor {', '.join(sorted(obspy_formats.FORMATS))}"

_recent = RecentResults(256 * 2**20)


@dataclass
class Scan:
    """What one file holds."""

    stamp: str
    spans: list[Span] = field(default_factory=list)
    sensor: dict[str, Any] | None = None
    """A SAC header's position, azimuth and dip, and its `idep`, `cmpinc` and `cmpaz`. Unset ones are None."""
    is_inventory: bool = False
    fault: str = ""
    """Follows the file's name."""
    remarks: list[str] = field(default_factory=list)
    """What its reader assumed or left out."""
    spans_as_found: list[Span] | None = None
    """Before the user's names were applied, which a later run may change."""
    edition: int = EDITION

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Scan":
        spans = [Span(Code(*code), *rest) for code, *rest in plain.get("spans_as_found") or plain["spans"]]
        return replace(cls(**plain), spans=spans, spans_as_found=None, edition=plain.get("edition", 1))


def stamp_of(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size}-{status.st_mtime_ns}"


def scan(path: Path) -> Scan:
    result = Scan(stamp_of(path))
    try:
        if not path.is_file():
            raise UnreadableError("is a broken link or not an ordinary file")
        _recognise(path, result)
    except UnreadableError as error:
        result.fault = str(error)
    except OSError as error:
        # No stamp, so that it is tried again.
        return Scan("", fault=f"cannot be opened ({error.strerror})")
    return result


def why_no_records(scans: Mapping[Path, Scan], request: str) -> str:
    """`request` asks for the names of traces, if any lack one."""
    if request:
        return request[0].lower() + request[1:]
    if faults := [f"{path.name} {scan.fault}" for path, scan in scans.items() if scan.fault]:
        return f"{some_of(faults, 3)}."
    return f"none of its {counted(len(scans), 'file')} is {_KNOWN}."


def remarks_on(scans: Mapping[Path, Scan]) -> list[str]:
    """A sentence for each distinct remark, which names its files."""
    names = defaultdict(list)
    for path, scan in scans.items():
        for remark in scan.remarks:
            names[remark].append(path.name)
    return [f"In {some_of(own)}, {remark}." for remark, own in names.items()]


def read(spans: Sequence[Span], start: float, end: float) -> tuple[list[Segment], list[Interval]]:
    """One channel's samples from about `start` to `end`, and the times that are damaged."""
    by_file, segments, damaged = defaultdict(list), [], []
    for span in spans:
        if span.start < end and span.end > start:
            by_file[span.path].append(span)
    for path, wanted in by_file.items():
        try:
            found, lost = _read_file(Path(path), wanted, start, end)
        except OSError as error:  # Not dropped, because a passing fault of a disk would be stored as a gap.
            raise InputError(
                f"Cannot read {path} any more ({error.strerror}). Run again to resume."
            ) from error
        except UnreadableError:
            found, lost = [], [(span.start, span.end) for span in wanted]
        segments += found
        damaged += lost
    return [segment for segment in segments if len(segment.samples)], damaged


def sac_header_of(path: Path) -> dict[str, Any]:
    return read_header(_content(path)[:HEADER_BYTES].tobytes())


def _read_file(
    path: Path, wanted: list[Span], start: float, end: float
) -> tuple[list[Segment], list[Interval]]:
    name, is_obspys, _ = wanted[0].sample_type.partition(":")
    if is_obspys:
        labels = {span.label for span in wanted}
        return obspy_formats.segments(_pieces(path, name, labels, start, end), labels, start, end), []
    content = _content(path)
    if len(content) < max(span.stop_byte for span in wanted):
        raise OSError(0, "it has become shorter")
    if wanted[0].is_sac:
        return [sac.read(content, wanted[0], start, end)], []
    return miniseed.read(content, wanted, start, end)


def _pieces(path: Path, name: str, labels: set[str], start: float, end: float) -> list[Piece]:
    with _opened(path, _content(path)) as file:
        if obspy_formats.FORMATS[name].selected:
            return obspy_formats.selected_pieces(name, file, labels, start, end)
        return _recent.get(
            (path, stamp_of(path), name),
            lambda: obspy_formats.all_pieces(name, file, []),
            lambda found: sum(piece.samples.nbytes for piece in found if piece.samples is not None),
        )


def _mapped(path: Path) -> np.ndarray:
    """Because one file may hold every station for a month."""
    if not path.stat().st_size:
        return np.frombuffer(b"", np.uint8)
    return np.asarray(np.memmap(path, np.uint8, "r"))


def _content(path: Path) -> np.ndarray:
    content = _mapped(path)
    if not _is_packed(content[:4096].tobytes(), len(content)):
        return content
    unpacked = _recent.get((path, stamp_of(path)), lambda: unpacking.unpacked(path)[0], len)
    return np.frombuffer(unpacked, np.uint8)


def _is_packed(head: bytes, size: int) -> bool:
    """SAC's first bytes are those of `delta`, and may be gzip's two by chance."""
    return unpacking.is_packed(head) and not _is_whole_sac(head, size)


def _is_whole_sac(head: bytes, size: int) -> bool:
    return is_sac(head) and sac.is_whole(head, size)


def _opened(path: Path, content: np.ndarray) -> BinaryIO:
    """The content as a file, without a copy of it."""
    return io.BytesIO(content.base) if isinstance(content.base, bytes) else path.open("rb")


def _recognise(path: Path, result: Scan) -> None:
    content = _mapped(path)
    head = content[:4096].tobytes()
    is_whole = True
    is_packed = _is_packed(head, len(content))
    if is_packed and _unpacks_to_records(path, head):
        unpacked, is_whole = unpacking.unpacked(path)
        content = np.frombuffer(unpacked, np.uint8)
    kind = _kind(content)
    if not is_packed and (not kind or inventories.SEED_VOLUME.match(head)):
        result.is_inventory = bool(inventories.kind_of(content[: inventories.HEAD_BYTES].tobytes()))
    if kind:
        _describe(path, content, kind, result)
    elif head.startswith(_OTHER_PACKING) and _RECORD_NAME.search(path.stem):
        raise UnreadableError("is compressed by other than gzip, and must be unpacked first")
    elif _RECORD_NAME.search(path.name) and not result.is_inventory:
        raise UnreadableError(f"is not readable as {_KNOWN}" if head else "is empty")
    if not is_whole and not result.fault:
        result.fault = "is cut off; the rest was used"


def _unpacks_to_records(path: Path, head: bytes) -> bool:
    """Judged by the first bytes within, so that other archives are not unpacked."""
    if not head.startswith(unpacking.GZIP):
        return True
    inner = unpacking.inner_head(path, miniseed.GLIMPSE)
    if miniseed.starts_like(inner) or sac_text.is_alphanumeric(inner):
        return True
    return bool(_kind(np.frombuffer(inner, np.uint8)))


def _kind(content: np.ndarray) -> str:
    """`SAC`, `miniSEED`, one of ObsPy's formats, or empty. Sure signs are asked for before weak ones."""
    head = content[:_HEAD_BYTES].tobytes()
    if _is_whole_sac(head, len(content)):
        return "SAC"
    if inventories.SEED_VOLUME.match(head) or miniseed.looks_like(content):
        return "miniSEED"
    return obspy_formats.format_of(head) or ("SAC" if is_sac(head) else "")


def _describe(path: Path, content: np.ndarray, kind: str, result: Scan) -> None:
    if kind == "miniSEED":
        result.spans, stray = miniseed.spans(content)
        if stray > 8 and not inventories.SEED_VOLUME.match(content[:8].tobytes()):
            result.fault = "is cut off or damaged in part; its whole records were used"
    elif kind == "SAC":
        whole, result.sensor, missing = sac.span(content)
        result.spans = [whole]
        result.fault = f"is cut off by {missing:,} samples; the rest was used" if missing else ""
    else:
        if not obspy_formats.FORMATS[kind].selected:
            unpacking.check_size(len(content))
        remarks: list[str] = []
        with _opened(path, content) as file:
            pieces = obspy_formats.all_pieces(kind, file, remarks)
        result.spans = obspy_formats.spans(kind, pieces)
        result.sensor = obspy_formats.sensor(pieces)
        result.remarks = list(dict.fromkeys(remarks))

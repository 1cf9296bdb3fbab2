"""Telling what a file is from its content, and reading samples from the files of one channel."""

import io
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.checks import InputError
from ...analysis.correlating.segments import Interval, Segment
from ..readers.sac import looks_like_sac
from ..station_tables.reading import SEED_VOLUME
from ..text import decoded
from . import miniseed, sac
from .spans import Code, DamagedError, Span

EDITION = 2
"""Raised when a scan of the same file would say more, so that stored scans are made again."""

_INVENTORY = re.compile(r"<(\w+:)?FDSNStationXML|^ *# *network *\| *station", re.IGNORECASE | re.MULTILINE)
_RECORD_NAME = re.compile(r"\.(m(ini)?seed\d?|msd?|sac|D\.\d{4}\.\d{3})$", re.IGNORECASE)
_PACKED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ")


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
    edition: int = EDITION

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Scan":
        spans = [Span(Code(*code), *rest) for code, *rest in plain["spans"]]
        return replace(cls(**plain), spans=spans, edition=plain.get("edition", 1))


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
            raise DamagedError("is a broken link or not an ordinary file")
        _recognise(path, _content(path), result)
    except DamagedError as error:
        result.fault = str(error)
    except OSError as error:
        # No stamp, so that it is tried again.
        return Scan("", fault=f"cannot be opened ({error.strerror})")
    return result


def read(spans: Sequence[Span], start: float, end: float) -> tuple[list[Segment], list[Interval]]:
    """One channel's samples from about `start` to `end`, and the times that are damaged."""
    by_file, segments, damaged = defaultdict(list), [], []
    for span in spans:
        if span.start < end and span.end > start:
            by_file[span.path].append(span)
    for path, wanted in by_file.items():
        try:
            content = _content(Path(path))
            if len(content) < max(span.stop_byte for span in wanted):
                raise OSError(0, "it has become shorter")
        except OSError as error:  # Not dropped, because a passing fault of a disk would be stored as a gap.
            raise InputError(
                f"Cannot read {path} any more ({error.strerror}). Run again to resume."
            ) from error
        if wanted[0].sample_type:
            segments.append(sac.read(content, wanted[0], start, end))
        else:
            found, lost = miniseed.read(content, wanted, start, end)
            segments, damaged = segments + found, damaged + lost
    return [segment for segment in segments if len(segment.samples)], damaged


def _content(path: Path) -> np.ndarray:
    """Mapped, because one file may hold every station for a month."""
    if not path.stat().st_size:
        return np.frombuffer(b"", np.uint8)
    return np.asarray(np.memmap(path, np.uint8, "r"))


def _recognise(path: Path, content: np.ndarray, result: Scan) -> None:
    head = content[:4096].tobytes()
    is_volume = bool(SEED_VOLUME.match(head))
    result.is_inventory = is_volume or bool(_INVENTORY.search(decoded(head)))
    if is_volume or miniseed.looks_like(content):
        result.spans, stray = miniseed.spans(content)
        if stray > 8 and not is_volume:
            result.fault = "is cut off or damaged in part; its whole records were used"
    elif looks_like_sac(io.BytesIO(head)):
        whole, result.sensor, missing = sac.span(content)
        result.spans = [whole]
        result.fault = f"is cut off by {missing:,} samples; the rest was used" if missing else ""
    elif head.startswith(_PACKED) and _RECORD_NAME.search(path.stem):
        raise DamagedError("is compressed, and must be unpacked first")
    elif _RECORD_NAME.search(path.name):
        raise DamagedError("is not readable as miniSEED or binary SAC" if head else "is empty")

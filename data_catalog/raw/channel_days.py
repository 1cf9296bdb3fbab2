"""One day of one channel in an SDS archive, fetched unless it is there already."""

import json
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...analysis.correlating.recipes import DAY
from ..drafts import write_atomically, writing
from .data_centre import Answer, DataCentre, RequestError, RestrictedError, between
from .miniseed_headers import headers
from .spans import Code

_SETTLED = 2 * DAY  # records younger than this may still be on their way to the data centre
_STREAM_ERROR = b"#STREAMERROR"  # ends an answer that EarthScope's software could not finish


@dataclass(frozen=True)
class ChannelDay:
    """The part of a day that is wanted, and its place in the archive at `root`."""

    code: Code
    start: float
    end: float
    root: Path

    @property
    def path(self) -> Path:
        network, station, _, channel = self.code
        moment = time.gmtime(self.start)
        name = f"{self.code}.D.{moment.tm_year}.{moment.tm_yday:03d}"
        return self.root / str(moment.tm_year) / network / station / f"{channel}.D" / name

    @property
    def query(self) -> dict[str, str]:
        return self.code._replace(location=self.code.location or "--")._asdict()

    @property
    def receipt(self) -> Path:
        """Beside a day that is empty or not whole: what was asked for, and of whom."""
        return self.path.with_name(f".{self.path.name}.json")


class Fetched(NamedTuple):
    """How a request ended: downloaded, present, empty, restricted or failed."""

    status: str
    detail: str = ""


class _Records(NamedTuple):
    """An answer in pieces, each from the start of one record to the next."""

    pieces: list[bytes]
    stray_bytes: int = 0
    is_cut: bool = False


def fetch_day(centre: DataCentre, day: ChannelDay) -> Fetched:
    asked = _receipt(day)
    asker = [centre.address, centre.login.name]
    whole = (day.start // DAY * DAY, (day.start // DAY + 1) * DAY)
    start, end = asked.get("times", whole if day.path.exists() else (day.start, day.end))
    known = day.path.exists() or asked.get("asked") == asker
    if known and start <= day.start and end >= day.end and asked.get("settled", True):
        return Fetched("present" if day.path.exists() else "empty")
    # A wider request replaces a narrower one, so that nothing fetched before is lost.
    times = min(start, day.start), max(end, day.end)
    try:
        parts = centre.ask_in_parts("waveforms", _records, *times, **day.query)
    except RestrictedError as error:
        return Fetched("restricted", str(error))
    except RequestError as error:
        return Fetched("failed", str(error))
    # A record across the border of two parts comes with both.
    content = b"".join(dict.fromkeys(piece for part in parts for piece in part.pieces))
    settled = times[1] < time.time() - _SETTLED and not any(part.is_cut for part in parts)
    _save(day, content, {"times": times, "asked": asker, "settled": settled}, times == whole)
    if not content:
        return Fetched("present" if day.path.exists() else "empty")
    if stray_bytes := sum(part.stray_bytes for part in parts):
        return Fetched("downloaded", f"{stray_bytes:,} bytes were no whole record")
    return Fetched("downloaded")


def is_served(centre: DataCentre, day: ChannelDay) -> bool:
    """Whether a request for one second of it gets a proper answer. Nothing is saved."""
    try:
        centre.ask("waveforms", _records, **day.query, **between(day.start, day.start + 1))
    except RequestError as error:
        return isinstance(error, RestrictedError)
    return True


def _records(answer: Answer) -> _Records:
    """A damaged record costs only itself. An answer that broke off is asked for again."""
    content = answer.content
    if not content:
        return _Records([])
    found = headers(np.frombuffer(content, np.uint8))
    if not len(found.offset):
        raise RequestError("the answer held no miniSEED record")
    tail = content[found.offset[-1] + found.length[-1] :]
    is_cut = bool(found.stray_bytes and len(tail) % found.length[-1])
    if _STREAM_ERROR in tail or (is_cut and not answer.has_length):
        raise RequestError("the answer was cut off")
    # What lies between the records is kept, since another program may be able to read it.
    borders = [0, *found.offset[1:], len(content) - len(tail) if is_cut else len(content)]
    pieces = [content[start:end] for start, end in pairwise(borders)]
    stray_bytes = len(content) - int(found.length.sum()) if found.stray_bytes else 0
    return _Records(pieces, stray_bytes, is_cut)


def _save(day: ChannelDay, content: bytes, receipt: dict[str, Any], is_whole_day: bool) -> None:
    with writing(day.path):
        day.path.parent.mkdir(parents=True, exist_ok=True)
    if content:
        # Until the file is in place, the day must not count as done.
        write_atomically(day.receipt, json.dumps(receipt | {"settled": False}).encode())
        write_atomically(day.path, content)
    if content and receipt["settled"] and is_whole_day:
        day.receipt.unlink()
    else:
        write_atomically(day.receipt, json.dumps(receipt | {"empty": not content}).encode())


def _receipt(day: ChannelDay) -> dict[str, Any]:
    try:
        receipt = json.loads(day.receipt.read_bytes())
    except OSError:
        return {}
    except ValueError:  # it is damaged, and there would be none for a day that is known to be whole
        return {"settled": False}
    return receipt if receipt.get("empty") or day.path.exists() else {}

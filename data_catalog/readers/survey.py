"""Finding out what the given files hold, and reading the part of it that is chosen."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...analysis.checks import InputError
from ...analysis.threads import Progress
from ..paths import walk
from ..validation import MIN_LAGS
from .formats import offers_in
from .records import Budget, Candidate, Offer, Record, UnreadableError

_HEAD_BYTES = 65536


@dataclass
class Survey:
    """What the given files hold, before their traces are chosen."""

    offers: list[Offer] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    """Files of no known format."""
    faults: list[tuple[Path, str]] = field(default_factory=list)
    hidden: list[Path] = field(default_factory=list)
    files: int = 0
    done: int = 0
    """Files that need no second look."""


def surveyed(given: Sequence[Path], budget: Budget, progress: Progress) -> Survey:
    found: dict[tuple[str, ...], Path] = {}
    hidden: list[Path] = []
    for path in given:
        root, depth = Path(os.path.normpath(path.absolute())).parts, len(path.parts)
        for file in walk(path, whole_arrays=True, hidden=hidden):
            found.setdefault(root + file.parts[depth:], file)
    shared = _shared_parts([parts[:-1] for parts in found])
    survey = Survey(hidden=hidden, files=len(found))
    for parts, file in found.items():
        progress(survey.done, survey.files)
        try:
            offers = offers_in(Candidate(file, parts, len(parts) - shared, _head(file), budget))
        except InputError:
            raise
        except Exception as error:
            survey.faults.append((file, _fault(error)))
            offers = []
        else:
            survey.offers += offers
            if not offers:
                survey.others.append(file)
        survey.done += not offers or offers[0].variant == ("sac",)
    return survey


def _shared_parts(folders: list[tuple[str, ...]]) -> int:
    """A shared year or month is not counted, since it is only the start of each file's own date."""
    ends = zip(min(folders, default=()), max(folders, default=()), strict=False)
    shared = [first for first, _ in itertools.takewhile(lambda pair: pair[0] == pair[1], ends)]
    while shared and shared[-1].isdigit() and len(shared[-1]) in (2, 4):
        shared.pop()
    return len(shared)


def read_offers(offers: list[Offer], survey: Survey, progress: Progress) -> list[Record]:
    """A file that cannot be read costs only itself, and joins the survey's faults."""
    records, left = [], survey.files - survey.done
    for count, offer in enumerate(offers):
        if left:
            progress(survey.done + left * count // len(offers), survey.files)
        try:
            records += [checked(record) for record in offer.read()]
        except InputError:
            raise
        except Exception as error:
            survey.faults.append((offer.path, _fault(error)))
    return records


def checked(record: Record) -> Record:
    if record.samples.ndim != 1 or len(record.samples) < MIN_LAGS:
        raise UnreadableError(f"has a trace that is not a row of {MIN_LAGS} or more samples")
    if not (1e-9 < record.interval < 1e9 and abs(record.first_lag or 0) < 1e12):
        raise UnreadableError("has no usable sampling interval or first lag")
    return record


def _head(file: Path) -> bytes:
    if file.is_file():
        with file.open("rb", buffering=0) as opened:
            return opened.read(_HEAD_BYTES)
    if not file.is_dir():
        raise UnreadableError("is a broken link or not an ordinary file")
    return b""


def _fault(error: Exception) -> str:
    """Damage shows as any kind of error from h5py, Zarr, ObsPy or a field that is missing."""
    if isinstance(error, UnreadableError):
        return str(error)
    if isinstance(error, PermissionError):
        return f"cannot be opened ({error.strerror})"
    return f"is cut off or damaged ({type(error).__name__}: {' '.join(str(error).split())[:100]})"

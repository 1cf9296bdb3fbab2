"""What a reader hands over, and the report of an import."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...analysis.checks import InputError
from ..station_tables import Position

MAX_BYTES = 4 * 2**30


class UnreadableError(Exception):
    """A file of a known format that cannot be used. The text follows the file's name."""


class Mention(NamedTuple):
    """One file's word on one station. Whatever it does not say is empty."""

    code: str = ""
    network: str = ""
    location: str = ""
    position: Position | None = None


class Span(NamedTuple):
    """What went into a trace. Whatever the file does not say is NaN."""

    start: float = math.nan
    """Seconds after 1970."""
    seconds: float = math.nan
    windows: float = math.nan
    partial: bool = False
    """An hour or a day, and not the producer's finished stack."""
    days: float = math.nan


class Record(NamedTuple):
    """One trace, already turned so that a wave from the source to the receiver is at positive lag."""

    path: Path
    source: Mention
    receiver: Mention
    samples: np.ndarray
    interval: float
    first_lag: float | None
    """None where the file does not say."""
    span: Span = Span()
    distance: float = math.nan
    """As the file states it, in any unit."""
    channels: str = ""
    """Tells apart two instruments at one location."""
    loose_network: str = ""
    """A network code that may be either station's."""
    loose_location: str = ""
    synthetic: bool = False


Variant = tuple[str, ...]
"""The producer, and then whatever sets one version of the traces apart: filter, stack method, file format."""


class Offer(NamedTuple):
    """The traces of one variant and component in one file, which are read only if they are chosen."""

    path: Path
    variant: Variant
    component: str
    pairs: tuple[tuple[str, str], ...]
    """Station codes, as far as they are known before reading."""
    read: Callable[[], Iterable[Record]]


class Budget:
    """Counts samples before they are read, because a small compressed file can hold any number."""

    def __init__(self, limit: int = MAX_BYTES) -> None:
        self.limit = self.left = limit

    def take(self, samples: int, path: Path) -> None:
        self.check(samples, path)
        self.left -= 4 * samples

    def check(self, samples: int, path: Path) -> None:
        if 4 * samples > self.left:
            raise InputError(
                f"At {path} the traces pass the limit of {self.limit / 2**30:g} GiB. "
                "Give fewer pairs or dates, or only the finished stacks."
            )


class Candidate(NamedTuple):
    """A file, as each reader is shown it."""

    path: Path
    parts: tuple[str, ...]
    """Of the absolute path."""
    own_parts: int
    """How many of the last parts it does not share with all the other files."""
    head: bytes
    """Its first bytes; none for a folder."""
    budget: Budget


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)


def centred(samples: np.ndarray, interval: float) -> float:
    """The first lag of traces whose middle is zero lag."""
    return -(samples.shape[-1] - 1) / 2 * interval

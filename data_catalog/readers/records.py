"""What a reader hands over for each trace, and the report of an import."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..station_tables import Position


class UnreadableError(Exception):
    """A file of a known format that cannot be used. The text follows the file's name."""


@dataclass(frozen=True)
class Mention:
    """One file's word on one station. Whatever it does not say is empty."""

    code: str = ""
    network: str = ""
    location: str = ""
    position: Position | None = None


@dataclass(frozen=True)
class Record:
    path: Path
    source: Mention
    receiver: Mention
    samples: np.ndarray
    interval: float
    first_lag: float | None
    """None where the file does not say."""
    component: str
    distance: float
    """As the file states it, in any unit, or NaN."""
    loose_network: str = ""
    """A network code that may be either station's."""
    loose_location: str = ""


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

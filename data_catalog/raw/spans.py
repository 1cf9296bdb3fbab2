"""Where in which file a stretch of one channel lies."""

from typing import NamedTuple


class Code(NamedTuple):
    network: str
    station: str
    location: str
    channel: str

    def __str__(self) -> str:
        return ".".join(self)


class Span(NamedTuple):
    """Times are in seconds from 1970, and `end` is when the next sample would be taken."""

    code: Code
    start: float
    end: float
    rate: float
    first_byte: int
    stop_byte: int
    sample_type: str = ""
    """NumPy's name for it in SAC, and empty in miniSEED."""
    path: str = ""
    stamp: str = ""
    """Changes whenever the file does."""


class DamagedError(Exception):
    """A file of a known format that cannot be used. The text follows the file's name."""

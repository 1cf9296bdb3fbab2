"""Where in which file a stretch of one channel lies."""

from typing import Any, NamedTuple

import numpy as np

_FIRST_TIME = -2.3e9  # s after 1970: the years 1897 to 2201
_LAST_TIME = 7.3e9
_LONGEST = 3.2e8  # s: ten years
_FASTEST = 1e8  # Hz


class Code(NamedTuple):
    """A channel's id."""

    network: str
    station: str
    location: str
    channel: str

    def __str__(self) -> str:
        return ".".join(self)


class Span(NamedTuple):
    """Times are in seconds from 1970, and `end` is when the next sample would be taken.

    A work folder files its days under the text of their spans, so a new field would void every one.
    """

    code: Code
    start: float
    end: float
    rate: float
    first_byte: int
    stop_byte: int
    sample_type: str = ""
    """NumPy's name for it in SAC, `FORMAT:LABEL` in what ObsPy decodes, and empty or `mended` in miniSEED."""
    path: str = ""
    stamp: str = ""
    """Changes whenever the file does."""

    @property
    def is_sac(self) -> bool:
        return self.sample_type in ("<f4", ">f4")

    @property
    def label(self) -> str:
        """What a user may give a name to. A SAC file that has no station is one trace, 1."""
        if self.is_sac and not self.code.station:
            return "1"
        return self.sample_type.partition(":")[2]


def is_plausible(start: float | np.ndarray, count: int | np.ndarray, rate: float | np.ndarray) -> Any:
    """A damaged header can claim millions of years, and a run plans every day that a span touches."""
    return (start > _FIRST_TIME) & (start < _LAST_TIME) & (count < _LONGEST * rate) & (rate < _FASTEST)

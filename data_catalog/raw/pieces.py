"""What the readers of record formats hand over, and the one way in which they call ObsPy."""

import warnings
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ..station_tables.inventories import obspy_lock
from .spans import Code

_BANDS = ((1000, "F"), (250, "C"), (80, "H"), (10, "B"), (1.5, "M"), (0.5, "L"), (0, "V"))


class Piece(NamedTuple):
    """Samples of one channel without a gap."""

    label: str
    """What the file calls the channel."""
    code: Code
    """Without a station where the file names none."""
    start: float
    rate: float
    length: int
    samples: np.ndarray | None = None
    """None where only headers were read."""
    sensor: dict[str, Any] | None = None


UNNAMED = Code("", "", "", "")


def piece_of(trace: Any, code: Code, label: str = "") -> Piece:
    """The label is the code, unless one is given."""
    stats = trace.stats
    samples = trace.data if len(trace.data) else None
    return Piece(
        label or str(code), code, stats.starttime.timestamp, stats.sampling_rate, stats.npts, samples
    )


def read_with_obspy(file: BinaryIO, kind: str, remarks: list[str], **options: Any) -> Any:
    """The format is named and the file is open, so ObsPy neither guesses, unpickles, globs nor downloads.

    Its warnings join `remarks`.
    """
    from obspy import read

    with obspy_lock, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        stream = read(file, format=kind, check_compression=False, **options)
    said = (" ".join(str(one.message).split()) for one in caught if one.category is UserWarning)
    remarks += [f"ObsPy says: {text[:120].rstrip('.')}" for text in dict.fromkeys(said)]
    return stream


def band_code(rate: float) -> str:
    """SEED's letter for a broadband sensor at this rate."""
    return next(letter for slowest, letter in _BANDS if rate >= slowest)

"""Continuous records in binary SAC."""

import math
from typing import Any

import numpy as np

from ...analysis.correlating.segments import Segment
from ..readers.records import UnreadableError
from ..readers.sac_header import HEADER_BYTES, is_time_series, position, read_header, reference_time
from .spans import Code, Span, is_plausible

_FOOTER = 22  # numbers that version 7 repeats in double precision; the first two are delta and b


def span(content: np.ndarray) -> tuple[Span, dict[str, Any], int]:
    """The record, what its header says of the sensor, and how many samples are missing from the end."""
    header = read_header(content[:HEADER_BYTES].tobytes())
    stated = header.get("npts", 0)
    count = min(stated, (len(content) - HEADER_BYTES) // 4)
    if not is_time_series(header):
        raise UnreadableError("is not an evenly sampled time series")
    if count < 2:
        raise UnreadableError("holds no samples")
    stop = HEADER_BYTES + 4 * count
    rate = _rate(header["delta"])
    begin = float(str(np.float32(header.get("b", 0))))
    if header["nvhdr"] == 7 and len(content) >= stop + 8 * _FOOTER:
        delta, begin = np.frombuffer(content[stop : stop + 16], header["order"] + "f8").tolist()
        rate = rate if delta == header["delta"] or not delta > 0 else 1 / delta
    start = _reference_time(header) + begin
    if not is_plausible(start, count, rate):
        raise UnreadableError(f"has an impossible time or rate (b is {begin:g} s, at {rate:g} Hz)")
    names = (header.get(key, "") for key in ("knetwk", "kstnm", "khole", "kcmpnm"))
    code = Code(*names)
    code = code._replace(location=code.location.strip("-"), channel=code.channel.upper())
    sensor = {
        "position": position(header, "st"),
        "azimuth": header.get("cmpaz"),
        "dip": header["cmpinc"] - 90 if "cmpinc" in header else None,
        "idep": header.get("idep"),
        "cmpinc": header.get("cmpinc"),
        "cmpaz": header.get("cmpaz"),
    }
    whole = Span(code, start, start + count / rate, rate, HEADER_BYTES, stop, header["order"] + "f4")
    return whole, sensor, stated - count


def is_whole(head: bytes, size: int) -> bool:
    """Whether a file is as long as its header says. Other formats can have SAC's version number by chance."""
    return size - HEADER_BYTES - 4 * read_header(head).get("npts", 0) in (0, 8 * _FOOTER)


def read(content: np.ndarray, whole: Span, start: float, end: float) -> Segment:
    samples = np.frombuffer(content[whole.first_byte : whole.stop_byte], whole.sample_type)
    first = max(math.floor((start - whole.start) * whole.rate), 0)
    stop = max(math.ceil((end - whole.start) * whole.rate), first + 1)
    times = np.array([whole.start + first / whole.rate])
    return Segment(samples[first:stop].astype(np.float32), whole.rate, np.zeros(1, int), times)


def _rate(delta: float) -> float:
    """The rate that was meant. In single precision, 0.01 s is a fifth of a sample out after a day."""
    stored = np.float32(delta)
    for meant in (float(f"{1 / delta:.4g}"), 1 / float(f"{delta:.4g}")):
        if abs(1 / meant - float(stored)) <= np.spacing(stored):
            return meant
    return 1 / float(str(stored))


def _reference_time(header: dict[str, Any]) -> float:
    """Old files give the year in two digits, and synthetic ones give none."""
    year = header.get("nzyear", 1970)
    if 0 <= year < 100:
        year += 1900
    time = reference_time({"nzjday": 1} | header | {"nzyear": year})
    if math.isnan(time):
        raise UnreadableError(f"is dated to the year {year}")
    return time

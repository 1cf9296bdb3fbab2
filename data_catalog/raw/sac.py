"""Continuous records in binary SAC."""

import io
import math
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from ...analysis.correlating.segments import Segment
from ..readers.sac import HEADER_BYTES, position
from .spans import Code, DamagedError, Span

_FOOTER = 22  # numbers that version 7 repeats in double precision; the first two are delta and b


def span(content: np.ndarray) -> tuple[Span, dict[str, Any], int]:
    """The record, what its header says of the sensor, and how many samples are missing from the end."""
    from obspy.io.sac import arrayio

    floats, integers, strings, _ = arrayio.read_sac(
        io.BytesIO(content[:HEADER_BYTES].tobytes()), headonly=True
    )
    assert floats is not None
    header = _without_unset(arrayio.header_arrays_to_dict(floats, integers, strings))
    stated = int(header.get("npts", 0))
    count = min(stated, (len(content) - HEADER_BYTES) // 4)
    if header.get("iftype", 1) != 1 or header.get("leven", 1) == 0 or not header.get("delta", 0) > 0:
        raise DamagedError("is not an evenly sampled time series")
    if count < 2:
        raise DamagedError("holds no samples")
    if not header.get("kstnm"):
        raise DamagedError("names no station in kstnm")
    stop = HEADER_BYTES + 4 * count
    rate, begin = _rate(header["delta"]), float(str(np.float32(header.get("b", 0))))
    if header.get("nvhdr") == 7 and len(content) >= stop + 8 * _FOOTER:
        delta, begin = np.frombuffer(content[stop : stop + 16], floats.dtype.str[0] + "f8").tolist()
        rate = rate if delta == header["delta"] or not delta > 0 else 1 / delta
    start = _reference_time(header) + begin
    names = (header.get(key, "") for key in ("knetwk", "kstnm", "khole", "kcmpnm"))
    code = Code(*names)
    code = code._replace(location=code.location.strip("-"), channel=code.channel.upper())
    sensor = {
        "position": position(header, "st"),
        "azimuth": header.get("cmpaz"),
        "dip": header["cmpinc"] - 90 if "cmpinc" in header else None,
        "idep": int(header["idep"]) if "idep" in header else None,
        "cmpinc": header.get("cmpinc"),
        "cmpaz": header.get("cmpaz"),
    }
    whole = Span(code, start, start + count / rate, rate, HEADER_BYTES, stop, floats.dtype.str)
    return whole, sensor, stated - count


def read(content: np.ndarray, whole: Span, start: float, end: float) -> Segment:
    samples = np.frombuffer(content[whole.first_byte : whole.stop_byte], whole.sample_type)
    first = max(math.floor((start - whole.start) * whole.rate), 0)
    stop = max(math.ceil((end - whole.start) * whole.rate), first + 1)
    times = np.array([whole.start + first / whole.rate])
    return Segment(samples[first:stop].astype(np.float32), whole.rate, np.zeros(1, int), times)


def _without_unset(header: dict[str, Any]) -> dict[str, Any]:
    cleaned = {
        key: value.split("\0")[0].replace("-12345", "").strip() if isinstance(value, str) else float(value)
        for key, value in header.items()
    }
    return {key: value for key, value in cleaned.items() if isinstance(value, str) or math.isfinite(value)}


def _rate(delta: float) -> float:
    """The rate that was meant. In single precision, 0.01 s is a fifth of a sample out after a day."""
    stored = np.float32(delta)
    for meant in (float(f"{1 / delta:.4g}"), 1 / float(f"{delta:.4g}")):
        if abs(1 / meant - float(stored)) <= np.spacing(stored):
            return meant
    return 1 / float(str(stored))


def _reference_time(header: dict[str, Any]) -> float:
    year, day, hour, minute, second, milli = (
        int(header.get(f"nz{key}", unset))
        for key, unset in (("year", 1970), ("jday", 1), ("hour", 0), ("min", 0), ("sec", 0), ("msec", 0))
    )
    within = timedelta(days=day - 1, hours=hour, minutes=minute, seconds=second, milliseconds=milli)
    try:
        return (datetime(year + 1900 * (year < 100), 1, 1, tzinfo=UTC) + within).timestamp()
    except (ValueError, OverflowError):
        raise DamagedError(f"is dated to day {day} of the year {year}") from None

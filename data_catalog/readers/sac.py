"""Binary SAC files: the event fields are the source and the station fields the receiver."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..station_tables import Position
from ..validation import MIN_LAGS
from . import names
from .records import Record, UnreadableError

_HEADER_BYTES = 632
_VERSION_AT = 304
_UNSET = -12345


def read(path: Path) -> Record | None:
    """None for a file that is not SAC by either its content or its name."""
    try:
        if not path.is_file():
            raise UnreadableError("is a broken link or not an ordinary file")
        with path.open("rb") as file:
            if looks_like_sac(file):
                return _record(path, *_parse(file, path.stat().st_size))
        if path.suffix.lower() == ".sac":
            raise UnreadableError(
                "is cut off" if path.stat().st_size < _HEADER_BYTES else "is not binary SAC"
            )
    except OSError as error:
        raise UnreadableError(f"cannot be opened ({error.strerror})") from error
    return None


def looks_like_sac(file: BinaryIO) -> bool:
    head = file.read(_HEADER_BYTES)
    version = head[_VERSION_AT : _VERSION_AT + 4]
    file.seek(0)
    return len(head) == _HEADER_BYTES and any(
        int.from_bytes(version, order) in (6, 7) for order in ("little", "big")
    )


def _parse(file: BinaryIO, size: int) -> tuple[dict[str, Any], np.ndarray]:
    """The header without its unset fields, and the samples."""
    from obspy.io.sac import arrayio
    from obspy.io.sac.header import FLOATHDRS, INTHDRS, STRHDRS

    floats, integers, strings, _ = arrayio.read_sac(file, headonly=True)
    assert floats is not None and integers is not None and strings is not None
    numbers = zip((*FLOATHDRS, *INTHDRS), (*floats.tolist(), *integers.tolist()), strict=True)
    header: dict[str, Any] = {
        key: value for key, value in numbers if value != _UNSET and math.isfinite(value)
    }
    texts = dict(zip(STRHDRS, strings.tolist(), strict=True))
    texts["kevnm"] = texts["kevnm"].ljust(8, b"\0") + texts.pop("kevnm2")
    for key, raw in texts.items():
        header[key] = raw.split(b"\0")[0].decode("latin-1").replace(str(_UNSET), "").strip()
    count, present = header.get("npts", 0), (size - _HEADER_BYTES) // 4
    if present < count:
        raise UnreadableError(f"is cut off ({present:,} of {count:,} samples)")
    if count < MIN_LAGS:
        raise UnreadableError(f"has fewer than {MIN_LAGS} samples")
    if header.get("iftype", 1) != 1 or header.get("leven", 1) == 0 or header.get("delta", 0) <= 0:
        raise UnreadableError("is not an evenly sampled time series")
    return header, np.frombuffer(file.read(4 * count), floats.dtype).astype(np.float32)


def _record(path: Path, header: dict[str, Any], samples: np.ndarray) -> Record:
    interval = _interval(header["delta"])
    source, receiver = names.pair_names(path, header["kevnm"], header["kstnm"])
    return Record(
        path,
        replace(source, position=position(header, "ev")),
        replace(receiver, position=position(header, "st")),
        samples,
        interval,
        _first_lag(header, interval),
        names.component(path, header["kcmpnm"], (source, receiver), header["knetwk"]),
        header.get("dist", math.nan),
        header["knetwk"],
        header["khole"],
    )


def _decimal(value: float) -> float:
    """The number that was meant before it became float32: 0.1, not 0.100000001."""
    return float(str(np.float32(value)))


def _interval(delta: float) -> float:
    rate = round(1 / delta)
    return 1 / rate if rate and math.isclose(rate * delta, 1, rel_tol=2e-7) else _decimal(delta)


def _first_lag(header: dict[str, Any], interval: float) -> float | None:
    begin, half = header.get("b", 0.0), (header["npts"] - 1) / 2 * interval
    if abs(begin) >= interval / 2:
        return begin
    # MSNoise writes b = 0 for centred traces, and dates them half their length before 1970.
    year, day, hour, minute, second, milli = (
        header.get(f"nz{key}", 0) for key in ("year", "jday", "hour", "min", "sec", "msec")
    )
    before_1970 = 86400 - (3600 * hour + 60 * minute + second + milli / 1000)
    return -half if (year, day) == (1969, 365) and abs(before_1970 - half) < interval else None


def position(header: dict[str, Any], prefix: str) -> Position | None:
    if f"{prefix}la" not in header or f"{prefix}lo" not in header:
        return None
    latitude, longitude = _decimal(header[f"{prefix}la"]), _decimal(header[f"{prefix}lo"])
    longitude = round(longitude - 360, 8) if 180 < longitude <= 360 else longitude
    return latitude, longitude, header.get(f"{prefix}el", math.nan)

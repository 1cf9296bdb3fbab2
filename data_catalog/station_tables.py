"""Station coordinates from StationXML, FDSN text or dataless SEED."""

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..analysis.checks import InputError

Position = tuple[float, float, float]
"""Latitude and longitude in degrees, and elevation in metres or NaN."""

_EXPECTED = {
    "STATIONXML": "valid StationXML",
    "STATIONTXT": "valid FDSN station text, whose columns are "
    "Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime, with ISO dates",
    "SEED": "readable as StationXML, FDSN station text or dataless SEED. Give one of those",
}


@dataclass(frozen=True)
class TableRow:
    network: str
    code: str
    position: Position


def read_station_table(path: str | os.PathLike[str]) -> list[TableRow]:
    """One row for each station epoch."""
    try:
        content = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the station file {path}: {error.strerror}.") from error
    kind, content = _recognised(content)
    try:
        inventory = _inventory(content, kind)
        rows = [TableRow(net.code, station.code, _position(station)) for net in inventory for station in net]
    except Exception as error:  # ObsPy's parsers raise many kinds
        detail = "" if kind == "SEED" else f" ({str(error)[:150]})"
        raise InputError(f"{path} is not {_EXPECTED[kind]}{detail}.") from error
    if not rows:
        raise InputError(f"{path} lists no stations. Ask the data centre for level=station or deeper.")
    return rows


def _recognised(content: bytes) -> tuple[str, bytes]:
    """ObsPy's name for the format, and the content without what editors add to text."""
    text = _decoded(content).strip()
    if text.startswith("<"):
        return "STATIONXML", content
    if text.startswith("#"):
        lines = ("|".join(cell.strip() for cell in line.split("|")) for line in text.splitlines())
        return "STATIONTXT", "\n".join(line for line in lines if line.strip("|")).encode()
    return "SEED", content


def _inventory(content: bytes, kind: str) -> Any:
    from obspy import read_inventory

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about responses, which are not used
        # The format is named and the bytes are handed over, so ObsPy neither guesses, globs nor downloads.
        return read_inventory(io.BytesIO(content), format=kind)


def _decoded(content: bytes) -> str:
    """Codes and numbers are ASCII, so a legacy code page can spoil only site names, which are not used."""
    wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _position(station: Any) -> Position:
    return float(station.latitude), float(station.longitude), float(station.elevation)

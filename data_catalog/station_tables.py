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
    try:
        rows = [
            TableRow(network.code, station.code, _position(station))
            for network in _inventory(content)
            for station in network
        ]
    except Exception as error:  # ObsPy's parsers raise many kinds
        raise InputError(
            f"{path} is not readable as StationXML, FDSN station text or dataless SEED. Give one of those."
        ) from error
    if not rows:
        raise InputError(f"{path} lists no stations. Ask the data centre for level=station or deeper.")
    return rows


def _inventory(content: bytes) -> Any:
    from obspy import read_inventory

    text = _decoded(content).strip()
    # The format is named and the bytes are handed over, so ObsPy neither guesses, globs nor downloads.
    if text.startswith("<"):
        kind = "STATIONXML"
    elif text.startswith("#"):
        lines = ("|".join(cell.strip() for cell in line.split("|")) for line in text.splitlines())
        kind, content = "STATIONTXT", "\n".join(line for line in lines if line.strip("|")).encode()
    else:
        kind = "SEED"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about responses, which are not used
        return read_inventory(io.BytesIO(content), format=kind)


def _decoded(content: bytes) -> str:
    """Codes and numbers are ASCII, so a legacy code page can spoil only site names, which are not used."""
    wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _position(station: Any) -> Position:
    return float(station.latitude), float(station.longitude), float(station.elevation)

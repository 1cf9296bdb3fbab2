"""Telling the kinds of station file apart, and reading those that ObsPy knows."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...analysis.checks import InputError
from ..paths import PathLike, read_within
from ..text import as_xml, decoded
from . import grids
from .plain import rows_in
from .rows import Position, TableRow

if TYPE_CHECKING:
    from obspy import Inventory

MAX_BYTES = 512 * 2**20

_HEAD_BYTES = 65536
_NAMES = {"STATIONXML": "StationXML", "STATIONTXT": "FDSN station text", "SEED": "dataless SEED"}
SEED_VOLUME = re.compile(rb"\d{6}V[ *]")
_FDSN_HEADER = re.compile(r"^ *# *network *\| *station *\|.*\| *endtime[ |]*$", re.IGNORECASE | re.MULTILINE)


def read_station_table(path: PathLike) -> list[TableRow]:
    """One row for each station epoch, and one for each location code that the file places on its own."""
    content = _content(path)
    kind, cleaned = _recognised(content)
    if kind in ("STATIONXML", "SEED"):
        rows = list(rows_of(_inventory(cleaned, kind, path)))
    else:
        try:
            rows = rows_in(grids.readings(content))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    if not rows:
        raise InputError(f"{path} lists no stations. Give a file with each station's code and coordinates.")
    return list({repr(row): row for row in rows}.values())  # NaN is equal to itself only as text


def read_inventory(path: PathLike) -> "Inventory | None":
    """All that StationXML, FDSN text or dataless SEED holds, responses included. None for a plain table."""
    kind, content = _recognised(_content(path))
    return _inventory(content, kind, path) if kind else None


def rows_of(inventory: Any) -> Iterator[TableRow]:
    for network in inventory:
        for station in network:
            yield TableRow(network.code, station.code, _position(station))
            for channel in station:
                if channel.location_code and _position(channel)[:2] not in (_position(station)[:2], (0, 0)):
                    yield TableRow(network.code, station.code, _position(channel), channel.location_code)


def _content(path: PathLike) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            head = file.read(_HEAD_BYTES)
            is_inventory = _recognised(head.removeprefix(codecs.BOM_UTF8))[0]
            limit = MAX_BYTES if is_inventory else grids.MAX_BYTES
            rest = read_within(file, limit)
    except OSError as error:
        raise InputError(f"Cannot read the station file {path}: {error.strerror}.") from error
    if rest is None:
        raise InputError(
            f"{path} is past the limit of {limit // 2**20} MiB for a station "
            f"{'file' if is_inventory else 'table'}. Keep only the stations that you need."
        )
    return head + rest


def _recognised(content: bytes) -> tuple[str, bytes]:
    """ObsPy's name for the format, or none, and the content without what editors add to text."""
    if SEED_VOLUME.match(content):
        return "SEED", content
    text = decoded(content).strip()
    if text.startswith("<"):
        return "STATIONXML", text.encode()
    if header := _FDSN_HEADER.search(text[:10_000]):
        lines = (
            "|".join(cell.strip() for cell in line.split("|")) for line in text[header.start() :].split("\n")
        )
        return "STATIONTXT", "\n".join(line for line in lines if line.strip("|")).encode()
    return "", content


def _inventory(content: bytes, kind: str, path: PathLike) -> Any:
    import obspy

    try:
        content = as_xml(content.decode()) if kind == "STATIONXML" else content
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the details of responses
            # The format is named and the bytes handed over, so ObsPy neither guesses, globs nor downloads.
            return obspy.read_inventory(io.BytesIO(content), format=kind)
    except Exception as error:  # ObsPy's parsers raise many kinds
        raise InputError(
            f"{path} is not valid {_NAMES[kind]} ({str(error)[:150]}). "
            "Fetch it again, or give a table of station, latitude and longitude."
        ) from error


def _position(place: Any) -> Position:
    return float(place.latitude), float(place.longitude), float(place.elevation)

"""Reading a station file of any kind."""

import codecs
import contextlib
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...analysis.checks import InputError
from ..paths import PathLike, read_within
from ..text import decoded
from . import fdsn_text, grids, inventories
from .channel_lists import UNSET_ELEVATION, inventory_of
from .inventories import HEAD_BYTES, kind_of
from .inventories import SEED_VOLUME as SEED_VOLUME
from .matching import loosely
from .places import is_plausible
from .plain import rows_in
from .rows import Position, TableRow
from .salvaging import Remark

if TYPE_CHECKING:
    from obspy import Inventory

MAX_BYTES = 512 * 2**20

_WORKBOOK = b"PK\x03\x04"
_MENTIONED_WITHIN = 2**16  # bytes
_RESPONSES_ONLY = ("RESP", "SACPZ")


@dataclass
class StationFile:
    """All that one file says."""

    inventory: "Inventory | None" = None
    rows: list[TableRow] = field(default_factory=list)
    """Of a plain table."""
    remarks: list[Remark] = field(default_factory=list)


def read_station_table(path: PathLike) -> list[TableRow]:
    """One row for each station epoch, and one for each location code that the file places on its own."""
    content = _content(path)
    kind = _kind(content)
    if kind in ("", "STATIONTXT"):
        return _plain_rows(content, path)
    rows = list(rows_of(_inventory(content, kind, path, [])))
    if kind in _RESPONSES_ONLY and not (rows := [row for row in rows if is_plausible(row.position)]):
        raise InputError(
            f"{path} is {inventories.NAMES[kind]}, with responses but no coordinates. "
            "Give a file with each station's code and coordinates."
        )
    return _distinct(rows, path)


def read_inventory(path: PathLike) -> "Inventory | None":
    """All that a file in one of `inventories.NAMES` holds, responses included. None for a plain table."""
    content = _content(path)
    kind = _kind(content)
    return _inventory(content, kind, path, []) if kind else None


def read_station_file(path: PathLike) -> StationFile:
    """As an inventory where the file describes channels, and otherwise as a table."""
    content = _content(path)
    kind = _kind(content)
    result = StationFile()
    if kind not in ("", "STATIONTXT"):
        result.inventory = _inventory(content, kind, path, result.remarks)
        return result
    with contextlib.suppress(InputError):  # FDSN text that was edited may still be a table
        if kind:
            result.inventory = _inventory(content, kind, path, result.remarks)
        elif content.startswith(_WORKBOOK) and (channels := fdsn_text.channels_in(content, result.remarks)):
            result.inventory = inventory_of(channels, result.remarks)
    if result.inventory is None:
        result.rows = _plain_rows(content, path)
        if fdsn_text.may_list_channels(decoded(content[:HEAD_BYTES])):
            result.remarks.append(Remark("", "Only coordinates could be read, and no orientations"))
    elif not all(is_plausible(row.position) for row in rows_of(result.inventory)):
        try:
            result.rows = _plain_rows(content, path)
        except InputError as error:
            result.remarks.append(Remark("", f"Not all its coordinates can be read ({error})"))
    return result


def mentions_any(path: Path, codes: Collection[str]) -> bool:
    """Whether a file that could not be read as a table was meant as one of these stations."""
    if "sta" in path.name.lower():
        return True
    with contextlib.suppress(InputError, OSError), path.open("rb") as file:
        words = re.findall(r"[^\W_]+", decoded(file.read(_MENTIONED_WITHIN)))
        return not {loosely(code) for code in codes}.isdisjoint(map(loosely, words))
    return False


def rows_of(inventory: Any) -> Iterator[TableRow]:
    for network in inventory:
        for station in network:
            whole = position_of(station)
            placed = [channel for channel in station if is_plausible(position_of(channel))]
            if placed and not is_plausible(whole):
                whole = position_of(placed[0])
            yield TableRow(network.code, station.code, whole)
            for channel in placed:
                if channel.location_code and position_of(channel)[:2] != whole[:2]:
                    yield TableRow(network.code, station.code, position_of(channel), channel.location_code)


def position_of(place: Any) -> Position:
    """Of an ObsPy station or channel."""
    elevation = math.nan if place.elevation == UNSET_ELEVATION else float(place.elevation)
    return float(place.latitude), float(place.longitude), elevation


def _content(path: PathLike) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            head = file.read(HEAD_BYTES)
            is_inventory = _kind(head.removeprefix(codecs.BOM_UTF8))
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


def _kind(content: bytes) -> str:
    """XML of an unknown kind is no table, so it is refused as StationXML."""
    kind = kind_of(content)
    if not kind and decoded(content[:HEAD_BYTES]).lstrip().startswith("<"):
        return "STATIONXML"
    return kind


def _plain_rows(content: bytes, path: PathLike) -> list[TableRow]:
    try:
        rows = rows_in(grids.readings(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return _distinct(rows, path)


def _distinct(rows: list[TableRow], path: PathLike) -> list[TableRow]:
    if not rows:
        raise InputError(f"{path} lists no stations. Give a file with each station's code and coordinates.")
    return list({repr(row): row for row in rows}.values())  # NaN is equal to itself only as text


def _inventory(content: bytes, kind: str, path: PathLike, remarks: list[Remark]) -> Any:
    try:
        return inventories.parsed(content, kind, Path(path).name, remarks)
    except Exception as error:  # ObsPy's parsers raise many kinds
        fault = inventories.in_brief(error)
        if kind == "SACPZ":
            raise InputError(f"{path} is a SAC pole-zero file, but {fault}.") from error
        cure = "Fetch it again, or give a table of station, latitude and longitude."
        if not kind_of(content):
            cure = "The kinds of XML that are read are StationXML, SeisComP inventories and XML-SEED."
        raise InputError(f"{path} is not valid {inventories.NAMES[kind]} ({fault}). {cure}") from error

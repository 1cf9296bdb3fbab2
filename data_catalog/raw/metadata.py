"""What inventories, station tables and SAC headers say of each channel, epoch by epoch."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...analysis.checks import InputError, counted, some_of
from ..station_tables import Position, TableRow
from ..station_tables.inventories import kind_of
from ..station_tables.matching import StationIndex, loosely, preferring, same_network
from ..station_tables.places import is_plausible
from ..station_tables.reading import StationFile, mentions_any, position_of, read_station_file
from ..station_tables.salvaging import Remark
from .spans import Code

HEADERS = "the records' headers"

_TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xlsx", ".dat", ".lst", ".list")
_MOST_GUESSES, _LARGEST_GUESS = 20, 2**21
_HEAD_BYTES = 16384


@dataclass(frozen=True, eq=False)
class Epoch:
    """Whatever is not known is None."""

    start: float
    end: float
    position: Position | None
    """As it is stated, which may be implausible."""
    azimuth: float | None = None
    dip: float | None = None
    response: Any = None
    origin: str = ""
    """The name of the file that gives the position, or `HEADERS`."""
    rate: float | None = None
    idep: int | None = None
    """SAC's code for the quantity that the samples are."""

    @property
    def is_oriented(self) -> bool:
        return self.azimuth is not None or self.dip is not None

    def overlaps(self, start: float, end: float) -> bool:
        return self.start < end and self.end > start


class Metadata:
    """The station files of one rank: those that the user named, or those found among the records."""

    def __init__(self) -> None:
        self.files: list[Path] = []
        self.refused_tables: list[str] = []
        """Why each file that is named like a station table could not be read as one."""
        self._channels: dict[str, list[tuple[Code, Epoch]]] = defaultdict(list)
        self._stations: dict[str, list[tuple[Code, Epoch]]] = defaultdict(list)
        self._table = StationIndex()
        self._origins: dict[int, str] = {}
        self._remarks: list[tuple[str, Remark]] = []
        self._faults: list[str] = []

    def add(self, path: Path) -> None:
        self._take(path, read_station_file(path))

    def add_rows(self, rows: Sequence[TableRow], origin: str) -> None:
        self._table.add(rows)
        self._origins |= {id(row): origin for row in rows}

    def guess_tables(self, others: Sequence[Path], stations: set[str]) -> None:
        """Take up any file that describes channels, and any small one that is a table of these stations."""
        likely = []
        for path in others:
            if describes_channels(path):
                try:
                    self.add(path)
                except InputError as error:
                    self._faults.append(str(error))
            elif path.suffix.lower() in _TABLE_SUFFIXES:
                likely.append(path)
        codes = {loosely(code) for code in stations}
        for path in sorted(likely, key=lambda path: "sta" not in path.name.lower())[:_MOST_GUESSES]:
            self._guess_table(path, codes)

    def warnings(self, stations: Collection[str]) -> list[str]:
        """What was amiss in the files, starting with what concerns these station codes."""
        codes = {"", *map(loosely, stations)}
        by_file: dict[str, dict[str, None]] = defaultdict(dict)
        for name, remark in sorted(self._remarks, key=lambda entry: loosely(entry[1].station) not in codes):
            by_file[name][remark.text] = None
        lines = [f"In {name}: {_first_few(list(texts))}" for name, texts in by_file.items()]
        if len(lines) > 5:
            lines[4:] = [f"There are such faults in {some_of(list(by_file)[4:])} too."]
        if self._faults:
            lines.append(_first_few([fault.removesuffix(".") for fault in self._faults]))
        return lines

    def epochs(self, code: Code) -> list[Epoch]:
        listed = [
            (own, epoch)
            for own, epoch in self._listed(self._channels, code)
            if loosely(own.location) == loosely(code.location) and own.channel == code.channel
        ]
        return [epoch for _, epoch in preferring(listed, lambda entry: entry[0].location == code.location)]

    def channels(self, code: Code) -> list[tuple[Code, Epoch]]:
        """Every epoch of every channel of this code's station."""
        return self._listed(self._channels, code)

    def station_epochs(self, code: Code) -> list[Epoch]:
        return [epoch for _, epoch in self._listed(self._stations, code)]

    def tabled(self, code: Code) -> list[Epoch]:
        """From a plain table, which has no dates and so stands for all times."""
        row = self._table.row_for(*code[:3])
        return [Epoch(-math.inf, math.inf, row.position, origin=self._origins[id(row)])] if row else []

    def _take(self, path: Path, file: StationFile) -> None:
        self.add_rows(file.rows, path.name)
        self._remarks += [(path.name, remark) for remark in file.remarks]
        if not file.rows and not any(network.stations for network in file.inventory or ()):
            self._faults.append(f"{path.name} lists no stations.")
        for network in file.inventory or ():
            for station in network:
                key = loosely(station.code)
                whole = Code(network.code, station.code, "", "")
                self._stations[key].append((whole, _epoch(station, path.name)))
                for channel in station:
                    location = channel.location_code.strip(" -")
                    code = whole._replace(location=location, channel=channel.code.upper())
                    self._channels[key].append((code, _epoch(channel, path.name)))
        self.files.append(path)

    def _guess_table(self, path: Path, codes: set[str]) -> None:
        try:
            if path.stat().st_size > _LARGEST_GUESS:
                return
            file = read_station_file(path)
        except (InputError, OSError) as error:
            if mentions_any(path, codes):
                self.refused_tables.append(str(error))
            return
        listed = [row.code for row in file.rows]
        listed += [station.code for network in file.inventory or () for station in network]
        # A table may give NET_STA as the code.
        if any(loosely(code) in codes or loosely(code.partition("_")[2]) in codes for code in listed):
            self._take(path, file)

    @staticmethod
    def _listed(by_station: dict[str, list[tuple[Code, Epoch]]], code: Code) -> list[tuple[Code, Epoch]]:
        listed = by_station.get(loosely(code.station), [])
        listed = [entry for entry in listed if same_network(entry[0].network, code.network)]
        return preferring(listed, lambda entry: entry[0].station == code.station)


def describes_channels(path: Path) -> bool:
    """Whether it starts like one of the formats of inventories and responses."""
    try:
        with path.open("rb") as file:
            return bool(kind_of(file.read(_HEAD_BYTES)))
    except OSError:
        return False


def _first_few(sentences: Sequence[str]) -> str:
    shown = ". ".join(sentences[:3])
    if len(sentences) > 3:
        return f"{shown}. And {counted(len(sentences) - 3, 'more fault')}."
    return f"{shown}."


def _epoch(item: Any, origin: str) -> Epoch:
    azimuth, dip, rate = (getattr(item, name, None) for name in ("azimuth", "dip", "sample_rate"))
    position = position_of(item)
    # ObsPy gives 0, 0 and no elevation where the format holds no position at all.
    is_stated = is_plausible(position) or not math.isnan(position[2])
    return Epoch(
        item.start_date.timestamp if item.start_date else -math.inf,
        item.end_date.timestamp if item.end_date else math.inf,
        position if is_stated else None,
        None if azimuth is None else float(azimuth),
        None if dip is None else float(dip),
        getattr(item, "response", None),
        origin,
        None if rate is None else float(rate),
    )

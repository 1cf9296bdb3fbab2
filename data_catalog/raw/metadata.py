"""What inventories, station tables and SAC headers say of each channel, epoch by epoch."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.checks import InputError
from ..station_tables import Position, TableRow, read_inventory, read_station_table
from ..station_tables.rows import apart
from .spans import Code

SAME_PLACE = 0.05  # km

_TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xlsx", ".dat", ".lst", ".list")
_MOST_GUESSES, _LARGEST_GUESS = 20, 2**21


@dataclass(frozen=True, eq=False)
class Epoch:
    """Whatever is not known is None."""

    start: float
    end: float
    position: Position | None
    azimuth: float | None = None
    dip: float | None = None
    response: Any = None


class Metadata:
    """The station files of one rank: those that the user named, or those found among the records."""

    def __init__(self) -> None:
        self.files: list[Path] = []
        self._channels: dict[str, list[tuple[Code, Epoch]]] = defaultdict(list)
        self._stations: dict[str, list[tuple[Code, Epoch]]] = defaultdict(list)
        self._rows: dict[str, list[TableRow]] = defaultdict(list)

    def add(self, path: Path) -> None:
        try:
            inventory = read_inventory(path)
        except InputError:
            inventory = None  # FDSN text that was edited may still be a table, and otherwise fails below
        for row in read_station_table(path) if inventory is None else ():
            self._rows[row.code.upper()].append(row)
        for network in inventory or ():
            for station in network:
                key = station.code.upper()
                self._stations[key].append((Code(network.code, key, "", ""), _epoch(station)))
                for channel in station:
                    code = Code(network.code, key, channel.location_code.strip(" -"), channel.code.upper())
                    self._channels[key].append((code, _epoch(channel)))
        self.files.append(path)

    def guess_tables(self, others: Sequence[Path], stations: set[str]) -> None:
        """Take up any small text file that turns out to be a table of these stations."""
        likely = [path for path in others if path.suffix.lower() in _TABLE_SUFFIXES]
        for path in sorted(likely, key=lambda path: "sta" not in path.name.lower())[:_MOST_GUESSES]:
            with contextlib.suppress(InputError, OSError):
                rows = read_station_table(path) if path.stat().st_size <= _LARGEST_GUESS else []
                if {row.code.upper() for row in rows} & {code.upper() for code in stations}:
                    self.add(path)

    def epochs(self, code: Code) -> list[Epoch]:
        return [
            epoch
            for listed, epoch in self._channels.get(code.station.upper(), [])
            if _same_network(listed.network, code.network) and listed[2:] == code[2:]
        ]

    def tabled(self, code: Code) -> Position | None:
        """From a plain table. A row with the network or the location code wins over one without."""
        rows = [
            row
            for row in self._rows.get(code.station.upper(), [])
            if _same_network(row.network, code.network) and row.location in ("", code.location)
        ]
        rank = [(bool(row.location), bool(row.network)) for row in rows]
        best = [row.position for row, own in zip(rows, rank, strict=True) if own == max(rank)]
        if best and any(apart(best[0], other) > SAME_PLACE for other in best):
            raise InputError(
                f"The station table puts {code.station} at several positions. "
                "Keep only the right network and epoch."
            )
        return best[0] if best else None

    def station_epochs(self, code: Code) -> list[Epoch]:
        listed = self._stations.get(code.station.upper(), [])
        return [epoch for own, epoch in listed if _same_network(own.network, code.network)]


def on_earth(position: Sequence[float] | None) -> Position | None:
    """None also for 0, 0, which stands for unset."""
    if position is None or not (abs(position[0]) <= 90 and abs(position[1]) <= 360) or not any(position[:2]):
        return None
    return position[0], position[1], position[2]


def _same_network(first: str, second: str) -> bool:
    return not first or not second or first.upper() == second.upper()


def _epoch(item: Any) -> Epoch:
    azimuth, dip = (getattr(item, name, None) for name in ("azimuth", "dip"))
    return Epoch(
        item.start_date.timestamp if item.start_date else -math.inf,
        item.end_date.timestamp if item.end_date else math.inf,
        on_earth(np.array([item.latitude, item.longitude, item.elevation], float).tolist()),
        None if azimuth is None else float(azimuth),
        None if dip is None else float(dip),
        getattr(item, "response", None),
    )

"""Scanned files and their metadata, as stations."""

import functools
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...analysis.checks import InputError, some_of
from ...analysis.correlating.windows import Coverage
from ...analysis.selection import matching, split_globs
from ..station_tables import Position
from ..station_tables.places import is_plausible
from . import files
from .channel_choice import ChannelChoice, senses_other_quantity
from .findings import added_to_errors
from .locating import Locator
from .metadata import Epoch, Metadata
from .sensors import Channel
from .sites import described, header_epochs
from .spans import Code, Span

INDEX_VERSION = 1


@dataclass(frozen=True, eq=False)
class Station:
    """The chosen channels at one location code."""

    id: str
    position: Position
    channels: list[Channel]

    def coverage(self, bridge: float = 0.0) -> Coverage:
        return Coverage(np.concatenate([channel.times for channel in self.channels]), bridge)


class ChosenStations(NamedTuple):
    """Those that have coordinates, in the order of their ids, and what there is to say of the choice."""

    stations: list[Station]
    notes: list[str]
    warnings: list[str]


@dataclass(eq=False)
class Archive:
    """What every file holds, and the station metadata that go with them."""

    paths: list[Path]
    station_files: list[Path]
    scans: dict[Path, files.Scan]
    ranks: tuple[Metadata, Metadata]
    """From the files that were named, and from those that were found."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.stations = functools.lru_cache(maxsize=4)(self._stations)  # their responses are slow to sample

    def _stations(self, select: str | None, channels: str | None) -> ChosenStations:
        choice = ChannelChoice(channels)
        sites = self._sites(choice, channels)
        ids = _ids(list(sites))
        if select and not (chosen := matching(list(ids.values()), split_globs(select))).all():
            if not chosen.any():
                raise InputError(
                    f"--select {select!r} matches no station. "
                    f"A glob matches whole ids, such as {some_of(list(ids.values()), 3)}."
                )
            sites = {site: sites[site] for site, keep in zip(ids, chosen, strict=True) if keep}
        codes = {station for _, station, _ in sites}
        warnings = [warning for rank in self.ranks for warning in rank.warnings(codes)]
        locator = Locator(self.ranks)
        with added_to_errors(warnings):
            found = [self._station(ids[site], spans, choice, locator) for site, spans in sites.items()]
            locator.finish(warnings)
        notes = []
        if others := [code for code in self._spans if choice.matches(code) and not choice.admits(code)]:
            notes.append(f"Passed over {some_of(sorted(others), 6)}: not ground motion, by their letters.")
        return ChosenStations(sorted(filter(None, found), key=lambda station: station.id), notes, warnings)

    def index(self) -> bytes:
        """What `open_archive` can take to skip the files that have not changed."""
        scans = {
            str(path): asdict(scan)
            for path, scan in self.scans.items()
            if scan.stamp and not scan.is_inventory
        }
        return json.dumps(
            {"version": INDEX_VERSION, "files": scans, "checksum": index_checksum(scans)}
        ).encode()

    @functools.cached_property
    def _spans(self) -> dict[Code, list[Span]]:
        by_code: dict[Code, list[Span]] = defaultdict(list)
        for path, scan in self.scans.items():
            for span in scan.spans:
                by_code[span.code].append(span._replace(path=str(path), stamp=scan.stamp))
        return {
            code: sorted(by_code[code], key=lambda span: (span.start, span.end, span.stamp))
            for code in sorted(by_code)
        }

    @functools.cached_property
    def _sensors(self) -> dict[str, dict[str, Any]]:
        """What the headers say, by `Span.path`."""
        return {str(path): scan.sensor for path, scan in self.scans.items() if scan.sensor}

    def _sites(
        self, choice: ChannelChoice, channels: str | None
    ) -> dict[tuple[str, ...], dict[Code, list[Span]]]:
        """Every channel of each location that has a chosen one."""
        sites: dict[tuple[str, ...], dict[Code, list[Span]]] = defaultdict(dict)
        for code, spans in self._spans.items():
            sites[code[:3]][code] = spans
        if chosen := {site: spans for site, spans in sites.items() if any(map(choice.admits, spans))}:
            return chosen
        listed = some_of(list(self._spans), 6)
        if others := [code.channel for code in self._spans if choice.matches(code)]:
            which = f"that matches --channels {channels!r} " if channels else ""
            raise InputError(
                f"No channel {which}records ground motion. Choose --channels from {listed}, "
                f"and spell out the letters of any other kind, as in --channels {others[0]}."
            )
        raise InputError(f"No channel matches --channels {channels!r}. Choose --channels from {listed}.")

    def _station(
        self, name: str, spans: Mapping[Code, list[Span]], choice: ChannelChoice, locator: Locator
    ) -> Station | None:
        times = {code: (own[0].start, max(span.end for span in own)) for code, own in spans.items()}
        headers = {
            code: header_epochs((span.start, span.end, self._sensors.get(span.path)) for span in own)
            for code, own in spans.items()
        }
        site = described(times, headers, self.ranks, choice)
        coverage = Coverage([(span.start, span.end) for code in site for span in spans[code]])
        placed = locator.locate(name, list(site), [one for code in site for one in headers[code]], coverage)
        if not placed:
            return None
        position, origins = placed
        channels = []
        for code, direction in site.items():
            direction.epochs = [_placed_only_by(origins, epoch) for epoch in direction.epochs]
            channels.append(Channel(code, spans[code], direction, senses_other_quantity(code, direction)))
        return Station(name, position, channels)


def index_checksum(scans: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps(scans).encode())


def _ids(sites: list[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    locations = defaultdict(set)
    for network, station, location in sites:
        locations[network, station].add(location)
    return {site: ".".join(filter(None, site[: 2 + (len(locations[site[:2]]) > 1)])) for site in sites}


def _placed_only_by(origins: set[str], epoch: Epoch) -> Epoch:
    """Only the source of the station's position may say that it moved."""
    if epoch.position and epoch.origin in origins and is_plausible(epoch.position):
        return epoch
    return replace(epoch, position=None)

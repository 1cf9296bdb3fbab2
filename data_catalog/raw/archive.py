"""Scanned files and their metadata, as stations."""

import functools
import json
import math
import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis.checks import InputError, some_of
from ...analysis.correlating.windows import Coverage
from ...analysis.selection import matching, split_globs
from ..station_tables import Position
from . import files
from .metadata import Epoch, Metadata, on_earth
from .sensors import Channel
from .spans import Code, Span

_GROUND_MOTION = "HLNPXG"  # SEED's instrument codes
INDEX_VERSION = 1


@dataclass(frozen=True, eq=False)
class Station:
    id: str
    position: Position
    channels: list[Channel]

    def coverage(self, bridge: float = 0.0) -> Coverage:
        return Coverage(np.concatenate([channel.times for channel in self.channels]), bridge)


@dataclass(eq=False)
class Archive:
    paths: list[Path]
    station_files: list[Path]
    scans: dict[Path, files.Scan]
    ranks: tuple[Metadata, Metadata]
    """From the files that were named, and from those that were found."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.stations = functools.lru_cache(maxsize=4)(self._stations)  # their responses are slow to sample

    def _stations(self, select: str | None, channels: str | None) -> tuple[list[Station], list[str]]:
        """Those that have coordinates, in the order of their ids, and a warning about the others."""
        sites = self._sites(channels)
        ids = _ids(list(sites))
        if select and not (chosen := matching(list(ids.values()), split_globs(select))).all():
            if not chosen.any():
                raise InputError(
                    f"--select {select!r} matches no station. "
                    f"A glob matches whole ids, such as {some_of(list(ids.values()), 3)}."
                )
            sites = {site: sites[site] for site, keep in zip(ids, chosen, strict=True) if keep}
        found = {ids[site]: self._station(ids[site], spans, bool(channels)) for site, spans in sites.items()}
        lost = sorted(name for name, station in found.items() if not station)
        if len(lost) == len(found):
            read = [path for rank in self.ranks for path in rank.files]
            raise InputError(
                f"There are no coordinates for {some_of(lost)}{f' in {some_of(read)}' if read else ''}. "
                "Give StationXML, dataless SEED or a table of these stations with --stations."
            )
        warnings = [f"Left out {some_of(lost, 10)}, for want of coordinates."] if lost else []
        return [station for _, station in sorted(found.items()) if station], warnings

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

    def _sites(self, channels: str | None) -> dict[tuple[str, ...], dict[Code, list[Span]]]:
        by_code: dict[Code, list[Span]] = defaultdict(list)
        for path, scan in self.scans.items():
            for span in scan.spans:
                by_code[span.code].append(span._replace(path=str(path), stamp=scan.stamp))
        sites: dict[tuple[str, ...], dict[Code, list[Span]]] = defaultdict(dict)
        for code in sorted(filter(_channel_test(channels), by_code)):
            sites[code[:3]][code] = sorted(by_code[code], key=lambda span: (span.start, span.end, span.stamp))
        if not sites:
            wanted = f"matches --channels {channels!r}" if channels else "records ground motion"
            raise InputError(f"No channel {wanted}. Choose --channels from {some_of(sorted(by_code), 6)}.")
        return sites

    def _station(self, name: str, spans: Mapping[Code, list[Span]], named: bool) -> Station | None:
        channels = [self._channel(code, own, named) for code, own in spans.items()]
        code, coverage = channels[0].code, Coverage(np.concatenate([channel.times for channel in channels]))
        sources: list[list[Epoch]] = []
        for rank in self.ranks:
            # A table has no dates, so it stands for all times.
            sources.append([Epoch(-math.inf, math.inf, rank.tabled(code))])
            sources += [[one for own in spans for one in rank.epochs(own)], rank.station_epochs(code)]
        sources.append([epoch for channel in channels for epoch in channel.epochs])
        for source in sources:
            if place := _main_position(source, coverage):
                # Only the source of the position may say that the station moved.
                for channel in channels:
                    channel.epochs = [
                        one if one in source else replace(one, position=None) for one in channel.epochs
                    ]
                return Station(name, place, channels)
        return None

    def _channel(self, code: Code, spans: list[Span], named: bool) -> Channel:
        start, end = spans[0].start, max(span.end for span in spans)
        listed = [rank.epochs(code) for rank in self.ranks]
        reached = [
            [epoch for epoch in epochs if epoch.start < end and epoch.end > start] for epochs in listed
        ]
        with_response = [epochs for epochs in reached if any(epoch.response for epoch in epochs)]
        if epochs := next(filter(None, with_response + reached), None):
            return Channel(code, spans, epochs, named)
        if epochs := listed[0] or listed[1]:
            nearest = min(epochs, key=lambda epoch: max(epoch.start - end, start - epoch.end))
            return Channel(code, spans, [replace(nearest, response=None, position=None)], named)
        return Channel(code, spans, self._header_epochs(spans), named)

    def _header_epochs(self, spans: list[Span]) -> list[Epoch]:
        """One for each run of SAC files that say the same."""
        epochs: list[Epoch] = []
        said = None
        for span in spans:
            if (sensor := self.scans[Path(span.path)].sensor) and repr(sensor) == said:
                epochs[-1] = replace(epochs[-1], end=max(span.end, epochs[-1].end))
            elif sensor:
                said, place = repr(sensor), on_earth(sensor["position"])
                epochs.append(Epoch(span.start, span.end, place, sensor["azimuth"], sensor["dip"]))
        return epochs


def index_checksum(scans: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps(scans).encode())


def _channel_test(channels: str | None) -> Callable[[Code], bool]:
    if not channels:
        return lambda code: len(code.channel) != 3 or code.channel[1] in _GROUND_MOTION
    globs = [glob.upper() for glob in split_globs(channels)]
    # As many fields from the end of NET.STA.LOC.CHA as the glob has.
    return lambda code: any(
        fnmatchcase(".".join(code[-1 - glob.count(".") :]).upper(), glob) for glob in globs
    )


def _ids(sites: list[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    locations = defaultdict(set)
    for network, station, location in sites:
        locations[network, station].add(location)
    return {site: ".".join(filter(None, site[: 2 + (len(locations[site[:2]]) > 1)])) for site in sites}


def _main_position(epochs: Sequence[Epoch], coverage: Coverage) -> Position | None:
    """Where the station was for most of its records, or else nearest to them in time."""
    held: dict[tuple[float, float], list[float]] = defaultdict(list)
    positions = {}
    for epoch in sorted(epochs, key=lambda epoch: -epoch.start):
        if epoch.position:
            start, end = max(epoch.start, coverage.starts[0]), min(epoch.end, coverage.ends[-1])
            seconds = coverage.seconds_within(start, end - start) if end > start else end - start
            held[epoch.position[:2]].append(float(seconds))
            positions.setdefault(epoch.position[:2], epoch.position)
    best = max(held, key=lambda place: (sum(np.maximum(held[place], 0)), max(held[place])), default=None)
    return positions.get(best)
